// The title and the usual caption of each figure that a page can have.

import { FIGURES } from "../own/figures.js";

/** @import { FigureKind } from "../types.js" */

/** In their order on a page. @type {Record<FigureKind, string[]>} */
export const KINDS = {
  law: ["The law", ""],
  ...FIGURES,
  sweep: ["The sweep", "Click a run to repeat it in the lab."],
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
