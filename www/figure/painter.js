// The page's side of the worker that paints figures, studio.js.

import { PAGE_MODULE, compile, scriptOf } from "../work/compile.js";

/** @import { Description } from "./types.js" */
/** @import { Frame, View } from "../types.js" */

/**
 * Brings a figure's canvases up to date.
 * @typedef {object} Painting
 * @property {number} figure
 * @property {View} view
 * @property {number} density Pixels of a canvas to one of the page.
 * @property {("still" | "moving")[]} layers With none, the worker empties the canvases and forgets the description.
 * @property {Description} [description] Needed unless the worker has the last one.
 * @property {Record<"still" | "moving", OffscreenCanvas>} [canvases] Handed over with the figure's first order.
 */

/** @typedef {{ description: Description, view: View, density: number, format: "svg" | "png" }} Printing */
/** @typedef {{ height: number, frames: Frame[] }} Picture */

/** @type {Map<number, { resolve: (value: never) => void, reject: (error: Error) => void }>} */
const waiting = new Map();
let lastId = 0;

/** @param {string} cause */
const failure = (cause) => new Error(`A figure could not be drawn (${cause}). Reload the page.`);

/** Why the worker takes no orders. @type {Error | undefined} */
let breakage;

/** @param {string} cause */
function fail(cause) {
  const error = (breakage = failure(cause));
  waiting.forEach(({ reject }) => reject(error));
  waiting.clear();
}

const worker = new Worker(new URL("./studio.js", import.meta.url), { type: "module", name: "painter" });
compile(PAGE_MODULE).then(
  (compiled) => worker.postMessage({ script: scriptOf(PAGE_MODULE), compiled }),
  (error) => fail(error.message),
);
worker.addEventListener("error", (event) => fail(event.message ?? "its worker did not load"));
worker.addEventListener("message", ({ data: { id, value, error } }) => {
  if (error) waiting.get(id)?.reject(failure(error));
  else waiting.get(id)?.resolve(/** @type {never} */ (value));
  waiting.delete(id);
});

/** @type {<Result>(order: Painting | Printing, transfer?: Transferable[]) => Promise<Result>} */
const send = (order, transfer = []) =>
  new Promise((resolve, reject) => {
    if (breakage) throw breakage;
    worker.postMessage({ id: ++lastId, order }, transfer);
    waiting.set(lastId, { resolve, reject });
  });

/**
 * What the painter draws of a description, with this small print.
 * @type {(description: Description, footnote?: string) => Description}
 */
export const drawable = ({ data: _, moment: __, ...rest }, footnote = "") => ({ ...rest, footnote });

/** @type {(order: Painting) => Promise<Picture>} */
export const paint = (order) => send(order, Object.values(order.canvases ?? {}));

/** @type {(order: Printing) => Promise<Blob>} */
export const paintFile = (order) => send(order);
