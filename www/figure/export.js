// A figure as a file or as a snippet for another page.

import { offerText } from "../page/controls.js";
import { h, plain } from "../page/dom.js";
import { download, downloadCsv } from "../page/files.js";
import { notify } from "../page/notice.js";
import { linkTo } from "../page/state.js";
import { tableOf } from "./data.js";
import { drawable, paintFile } from "./painter.js";
import { PAPER_WIDTH } from "./still.js";

/** @import { Figure } from "./figure.js" */
/** @import { Description } from "./types.js" */
/** @import { View } from "../types.js" */

/** 600 dots an inch. */
const DENSITY = 6.25;

/** The PNG chunk pHYs for that density: 23,622 pixels to the metre each way, between its length and its CRC. */
const RESOLUTION = [0, 0, 0, 9, 112, 72, 89, 115, 0, 0, 92, 70, 0, 0, 92, 70, 1, 20, 148, 67, 65];
/** The bytes of a PNG file's signature and header chunk. */
const PNG_HEAD = 33;

/**
 * With lettered panels, and with all that the page says around it in the small print.
 * @type {(description: Description, cursor: number | null) => Description}
 */
function forPrint(description, cursor) {
  const { panels, footnote, warnings = [], unfinished, moment } = description;
  const printed = panels.map(({ title, marks, ...panel }, i) => ({
    ...panel,
    title: title && panels.length > 1 ? `(${(10 + i).toString(36)}) ${title}` : title,
    marks: marks.map((mark) => ({ ...mark, label: mark.printed ?? mark.label })),
  }));
  const print = [moment?.(cursor), footnote, ...warnings, unfinished && "The curves are unfinished."];
  return drawable({ ...description, panels: printed }, print.filter(Boolean).join(" "));
}

/** @param {Description} description */
function warnIfUnfinished({ unfinished }) {
  if (unfinished) notify("That figure is unfinished, and so is its file. Save it again once its curves are complete.");
}

/**
 * On white paper, whatever the screen shows. Only a figure of one moment keeps its cursor.
 * @param {Pick<Figure, "stem" | "description"> & Partial<Figure>} figure
 * @param {"svg" | "png"} format
 */
export function exportPicture({ stem, description, turn, clock }, format) {
  const cursor = (description.moment ? clock?.t : null) ?? null;
  /** @type {View} */
  const view = { width: PAPER_WIDTH, theme: "light", layer: "all", turn, cursor };
  /** @param {Blob} file */
  const save = (file) => {
    const parts =
      format === "png" ? [file.slice(0, PNG_HEAD), new Uint8Array(RESOLUTION), file.slice(PNG_HEAD)] : [file];
    download(`${stem}.${format}`, new Blob(parts), file.type);
  };
  warnIfUnfinished(description);
  paintFile({ description: forPrint(description, cursor), view, format, density: DENSITY }).then(save, notify);
}

/** @param {Figure} figure */
export function exportTable({ stem, description, clock }) {
  warnIfUnfinished(description);
  downloadCsv(`${stem}.csv`, tableOf(description.data?.(clock?.t ?? null) ?? []));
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
