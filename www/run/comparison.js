// The names of a report's figures, and several reports side by side.

import { table } from "../page/controls.js";
import { h, rich } from "../page/dom.js";
import { number } from "../page/format.js";
import { CHARGES } from "./curves.js";

/** @import { Report } from "../types.js" */

/** @type {Record<string, string>} */
const NAMES = {
  test_mse: "Test loss",
  clean_mse: "Noise-free loss",
  max_position_error: "Position error",
  max_twin_distance: "Twin's distance",
  work: "Work of the forces",
  max_energy_balance: "|ΔE − W|, relative",
};

/** Of a figure that is shown. @type {(key: string) => string | undefined} */
export function nameOf(key) {
  const [, charge, side] = /^max_d(\w+)_(nn|true)$/.exec(key) ?? [];
  if (charge) return `δ${CHARGES[charge]?.[0] ?? charge}_{${side === "nn" ? "NN" : side}}`;
  return Object.hasOwn(NAMES, key) ? NAMES[key] : undefined;
}

/** @param {{ label: string, report: Report }[]} runs */
export function comparison(runs) {
  const reports = runs.map(({ report }) => new Map(Object.entries(report)));
  const isLearned = runs.some(({ report }) => report.experiment.model.form !== "exact");
  const keys = [...new Set(reports.flatMap((report) => [...report.keys()]))].filter(
    (key) => nameOf(key) && (isLearned || !key.endsWith("_nn")) && reports.some((report) => report.get(key) != null),
  );
  /** @param {unknown} value */
  const cell = (value) =>
    h("span", { title: String(value ?? "") }, rich(number(typeof value === "number" ? value : null, 3)));
  /** @param {{ report: Report }} run */
  const ending = ({ report: { outcome, t_reached } }) =>
    outcome.replace("_", " ") +
    (outcome === "completed" || t_reached === null ? "" : ` at t = ${number(t_reached, 3)}`);
  const rows = [
    ["Outcome", ...runs.map((run) => rich(ending(run)))],
    ...keys.map((key) => [rich(nameOf(key) ?? ""), ...reports.map((report) => cell(report.get(key)))]),
  ];
  return table("The runs' numbers", ["Quantity", ...runs.map(({ label }) => label)], rows);
}
