// Figures for paper. A browser prints at once, without waiting for a worker, so these are drawn on the page's thread.

import { Plot } from "../page/module.js";
import { pack } from "./pack.js";
import { drawable } from "./painter.js";

/** @import { Description } from "./types.js" */
/** @import { View } from "../types.js" */

/** The width of a journal's page: 183 mm at 96 pixels an inch. */
export const PAPER_WIDTH = 692;

/**
 * Only a figure of one moment keeps its cursor.
 * @param {{ description: Description } & Pick<View, "cursor" | "turn">} subject
 * @param {number} width
 * @param {string | null} words Its text alternative.
 */
export function picture({ description, cursor, turn }, width, words) {
  const plot = new Plot(pack(drawable(description)));
  const text = plot.svg({ width, theme: "light", layer: "all", turn, cursor: description.moment ? cursor : null });
  plot.free();
  const svg = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  return Object.assign(document.adoptNode(svg), { role: "img", ariaLabel: words });
}

/** @type {(() => Element[])[]} */
const makers = [];
/** @type {Element[] | null} */
let made = null;

/** @param {() => Element[]} make Adds to the page what only paper shows. It is taken out again afterwards. */
export const onPrint = (make) => void makers.push(make);

/** @param {boolean} printing */
function prepare(printing) {
  if (!printing) made?.forEach((element) => element.remove());
  // The last maker may stand in for the whole view, and so spare the first its work.
  made = printing ? (made ?? makers.toReversed().flatMap((make) => make())) : null;
}

let isPrinting = false;
addEventListener("beforeprint", () => prepare((isPrinting = true)));
addEventListener("afterprint", () => prepare((isPrinting = false)));
// For tools that only switch the medium. Within a print, Chromium switches it to and fro while it counts the sheets.
matchMedia("print").addEventListener("change", ({ matches }) => prepare(isPrinting || matches));
