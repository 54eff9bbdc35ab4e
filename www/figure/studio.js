// The script of the worker that paints, and owns the canvases. Without a GPU a picture can take a tenth of a second to
// stroke and fill, and a third of that to pass on, which the page's thread must not spend. painter.js is the page's side.

import { pack } from "./pack.js";

/** @import { Frame } from "../types.js" */
/** @import { Plot } from "./pack.js" */
/** @import { Painting, Picture, Printing } from "./painter.js" */

// plotters-canvas accepts a context by this name alone.
Object.assign(self, { CanvasRenderingContext2D: OffscreenCanvasRenderingContext2D });

/** @type {(module: Promise<{ Plot: new (figure: object) => Plot }>) => void} */
let loaded;
const module = new Promise((resolve) => (loaded = resolve));
/** @typedef {{ canvases: Record<string, OffscreenCanvas>, plot?: Plot, last?: Painting }} Easel */

/** @type {Map<number, Easel>} */
const easels = new Map();

/** @type {(figure: number, canvases: Easel["canvases"]) => void} */
function setUp(figure, canvases) {
  /** @type {Easel} */
  const easel = { canvases };
  easels.set(figure, easel);
  // A reset of the GPU empties a canvas.
  const restore = () => easel.plot && easel.last && paint({ ...easel.last, layers: ["still", "moving"] }, undefined);
  for (const canvas of Object.values(canvases)) {
    canvas.addEventListener("contextrestored", restore);
    // Firefox refuses to give the context of a page's canvas twice, and plotters-canvas asks for it at every drawing.
    const context = canvas.getContext("2d");
    Object.assign(canvas, { getContext: () => context });
  }
}

/** @type {(order: Painting, fresh: Plot | undefined) => Picture} */
function paint(order, fresh) {
  const { figure, view, density, layers } = order;
  const easel = /** @type {Easel} */ (easels.get(figure));
  const [kept, plot] = [easel.plot, /** @type {Plot} */ (fresh ?? easel.plot)];
  // A plot that fails is never touched again.
  easel.plot = undefined;
  if (fresh) kept?.free();
  const height = plot.height(view.width);
  /** @type {Frame[]} */
  let frames = [];
  for (const layer of layers) frames = plot.draw(easel.canvases[layer], { ...view, layer }, density);
  if (layers.length) Object.assign(easel, { plot, last: { figure, view, density } });
  else {
    plot.free();
    // A canvas of no size would keep showing, and holding, its last picture.
    for (const canvas of Object.values(easel.canvases)) {
      canvas.width = canvas.height = 1;
      canvas.getContext("2d")?.clearRect(0, 0, 1, 1);
    }
  }
  return { height, frames };
}

/** @type {(order: Printing, plot: Plot) => Promise<Blob> | Blob} */
function print({ view, format, density }, plot) {
  try {
    if (format === "svg") return new Blob([plot.svg(view)], { type: "image/svg+xml" });
    const canvas = new OffscreenCanvas(1, 1);
    plot.draw(canvas, view, density);
    return canvas.convertToBlob({ type: "image/png" });
  } finally {
    plot.free();
  }
}

/** @param {Painting | Printing} order */
async function fulfil(order) {
  if ("canvases" in order && order.canvases) setUp(order.figure, order.canvases);
  const { Plot } = await module;
  const plot = order.description && new Plot(pack(order.description));
  return "format" in order ? print(order, plot) : paint(order, plot);
}

/** @param {{ script: string, compiled: WebAssembly.Module }} source */
async function load({ script, compiled }) {
  const module = await import(script);
  await module.default({ module_or_path: compiled });
  return module;
}

addEventListener("message", ({ data }) => {
  if (data.script) return loaded(load(data));
  fulfil(data.order).then(
    (value) => postMessage({ id: data.id, value }),
    (error) => postMessage({ id: data.id, error: String(error?.message ?? error) }),
  );
});
