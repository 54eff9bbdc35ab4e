// A figure as a file or as a snippet for another page.

import { offerText } from "../page/controls.js";
import { h, plain } from "../page/dom.js";
import { csv, download } from "../page/files.js";
import { notify } from "../page/notice.js";
import { linkTo } from "../page/state.js";
import { paintFile } from "./painter.js";

/** @import { Figure } from "./figure.js" */
/** @import { Description, View } from "./types.js" */

/** The width of a journal's page: 183 mm at 96 pixels an inch. */
const WIDTH = 692;
/** 600 dots an inch. */
const DENSITY = 6.25;

/**
 * With lettered panels, and saying so if it is unfinished.
 * @param {Description} description
 * @returns {Description}
 */
function forPrint({ panels, footnote = "", ...rest }) {
  const printed = panels.map(({ title, marks, ...panel }, i) => ({
    ...panel,
    title: title && panels.length > 1 ? `(${(10 + i).toString(36)}) ${title}` : title,
    marks: marks.map((mark) => ({ ...mark, label: mark.printed ?? mark.label })),
  }));
  return { ...rest, panels: printed, footnote: rest.unfinished ? `${footnote} The curves are unfinished.` : footnote };
}

/** @param {Description} description */
function warnIfUnfinished({ unfinished }) {
  if (unfinished) notify("That figure is unfinished, and so is its file. Save it again once its curves are complete.");
}

/**
 * On white paper and without the cursor, whatever the screen shows.
 * @param {{ id: string, description: Description, turn?: number[] }} figure
 * @param {"svg" | "png"} format
 */
export function exportPicture({ id, description, turn }, format) {
  /** @type {View} */
  const view = { width: WIDTH, theme: "light", layer: "all", turn };
  const save = (/** @type {Blob} */ file) => download(`${id}.${format}`, file, file.type);
  warnIfUnfinished(description);
  paintFile({ description: forPrint(description), view, format, density: DENSITY }).then(save, notify);
}

/**
 * One row for each point that is drawn.
 * @param {Description} description
 */
function rows({ panels }) {
  const all = /** @type {const} */ (["t", "x", "y", "z", "low", "high", "values"]);
  const columns = all.filter((key) => panels.some(({ marks }) => marks.some((mark) => mark[key])));
  /** @type {unknown[][]} */
  const table = [["panel", "series", "x_axis", "y_axis", ...columns]];
  for (const { title, x, y, marks } of panels) {
    for (const mark of marks) {
      const names = [title, mark.name ?? mark.label, x?.label, y?.label].map((name) => plain(name ?? ""));
      const width = mark.x.length;
      // Cells are a grid over x and y, and moving points have one time for each frame.
      const grid = mark.values && {
        x: (/** @type {number} */ i) => i % width,
        y: (/** @type {number} */ i) => Math.floor(i / width),
      };
      /** @type {Record<string, (i: number) => number>} */
      const index = grid || { t: (i) => Math.floor((i * (mark.t?.length ?? 0)) / width) };
      for (let i = 0; i < (mark.values ?? mark.x).length; i++) {
        table.push([...names, ...columns.map((key) => mark[key]?.[index[key]?.(i) ?? i])]);
      }
    }
  }
  return table;
}

/** @param {Figure} figure */
export function exportTable({ id, description }) {
  warnIfUnfinished(description);
  download(`${id}.csv`, csv(rows(description)), "text/csv");
}

/** @param {{ id: string, title: string, element: HTMLElement }} figure */
export function offerEmbedding({ id, title, element }) {
  const place = /** @type {Element} */ (element.closest("section[id], .view")).id;
  const src = linkTo(place, `?embed=${encodeURIComponent(id)}`);
  // Room for the clock, the status and the link back.
  const height = Math.ceil(element.offsetHeight) + 140;
  const frame = h("iframe", { title: plain(title), width: element.offsetWidth, height, loading: "lazy", src });
  offerText("Embed this figure", frame.outerHTML);
}
