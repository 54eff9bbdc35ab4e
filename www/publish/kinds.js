// The usual words of a page: each figure's title and caption, and a result's heading.

import { FIGURES } from "../own/figures.js";
import { systemName } from "../run/subject.js";
import { defaultName } from "../sweep/words.js";

/** @import { FigureKind, Outline, PagePart } from "../types.js" */

/** In their order on a page. @type {Record<FigureKind, string[]>} */
export const KINDS = {
  law: ["The law", ""],
  ...FIGURES,
  sweep: ["The sweep", ""],
  table: ["The sweep's runs", ""],
  paths: ["Trajectories", ""],
  space: ["Trajectories in three coordinates", ""],
  charges: ["Conservation", "Relative drift since the start."],
  distances: ["Distances", "From the true path, and from a twin that starts about $10^{-3}$ away."],
  loss: ["Training loss", "The mean squared error of the accelerations."],
  numbers: ["The numbers", ""],
};

/** @param {FigureKind[]} kinds */
export const inOrder = (kinds) => /** @type {FigureKind[]} */ (Object.keys(KINDS)).filter((one) => kinds.includes(one));

/** @param {FigureKind} kind */
export const figureOf = (kind) => ({ kind, caption: KINDS[kind][1], projection: "" });

/** Where its author has given none. @type {(part: PagePart, outline: Outline) => string} */
export function headingOf({ runs }, { sweep, file }) {
  if (sweep) return `A sweep: ${sweep.name ?? defaultName(sweep)}`;
  return file === null ? systemName(runs[0].report.experiment) : `A fit of ${file.slice(0, 80)}`;
}
