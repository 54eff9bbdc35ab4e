// A sweep's fields and a report's figure as axes.

import { extent, score } from "./statistics.js";
import { FIGURES, fieldName, pathsOf, valueName } from "./words.js";

/** @import { Axis } from "../figure/types.js" */
/** @import { Definition, Row } from "./types.js" */

/**
 * A varied field. Its levels are its distinct values, or bins where it is drawn from a continuum.
 * @typedef {object} Dimension
 * @property {string} path
 * @property {string} name
 * @property {boolean} numeric
 * @property {boolean} binned
 * @property {Axis} axis
 * @property {{ at: number, label: string, value: any }[]} levels
 * @property {(row: Row) => number} level
 * @property {(row: Row) => number} at
 */

/**
 * What a chart gives to `Figure.show`, and the runs that a pointer at `x` in a panel can pick.
 * @typedef {object} Chart
 * @property {import("../figure/types.js").Description} description
 * @property {string} numbers
 * @property {(panel: number, x: number) => { x: number, y: number, row: Row }[]} targets
 * @property {number} reach In pixels.
 */

const BINS = 8;

/** @type {(path: string, index: number, values: any[], drawn: boolean) => Dimension} */
function dimension(path, index, values, drawn) {
  /** @param {any} value */
  const id = (value) => (typeof value === "object" ? JSON.stringify(value) : value);
  const distinct = [...new Map(values.map((value) => [id(value), value])).values()];
  const numeric = distinct.every((value) => typeof value === "number");
  if (numeric) distinct.sort((a, b) => a - b);
  const [low, middle, high] = [0, distinct.length >> 1, distinct.length - 1].map((i) => distinct[i]);
  const log = numeric && low > 0 && high >= 8 * low && middle < 0.4 * (low + high);
  const binned = drawn && numeric && distinct.length > 1.5 * BINS;
  const scale = log ? Math.log : Number;
  /** @param {number} share */
  const between = (share) => (log ? low * (high / low) ** share : low + (high - low) * share);
  // As few digits as tell the bins apart.
  const digits = Math.min(12, 2 + Math.max(0, Math.round(Math.log10(Math.abs(high) / (high - low))) || 0));
  const tidy = (/** @type {number} */ value) => Number(value.toPrecision(digits));
  const centres = binned ? Array.from({ length: BINS }, (_, i) => tidy(between((i + 0.5) / BINS))) : distinct;
  const levels = centres.map((value, i) => ({ at: numeric ? value : i, label: valueName(path, value), value }));
  const places = new Map(distinct.map((value, i) => [id(value), i]));
  /** @param {number} value */
  const bin = (value) =>
    Math.min(BINS - 1, Math.floor((BINS * (scale(value) - scale(low))) / (scale(high) - scale(low))));
  /** @param {Row} row */
  const level = ({ values }) => (binned ? bin(values[index]) : (places.get(id(values[index])) ?? 0));
  const name = fieldName(path);
  const ticks = !binned && levels.length <= (numeric ? 6 : 24) ? levels : undefined;
  const axis = { label: name, log, ticks, ...(!numeric && { min: -0.5, max: levels.length - 0.5 }) };
  return { path, name, numeric, binned, axis, levels, level, at: numeric ? (row) => row.values[index] : level };
}

/**
 * One for each field that takes several values. The seed is one only where nothing else varies, and of fields that
 * vary together the first stands for all.
 * @param {Definition} sweep
 * @param {{ values: any[] }[]} points
 */
export function dimensionsOf(sweep, points) {
  const paths = pathsOf(sweep);
  const all = Object.keys(sweep.vary).map((name) => {
    const index = paths.indexOf(name.split(",")[0].trim());
    return dimension(
      paths[index],
      index,
      points.map(({ values }) => values[index]),
      Boolean(sweep.random),
    );
  });
  const varying = all.filter(({ levels }) => levels.length > 1);
  const settings = varying.filter(({ path }) => path !== "training.seed");
  return settings.length ? settings : varying;
}

/**
 * The axis of a figure over these runs. `shown` moves an infinite score to a shelf above all others, and on a log
 * axis a zero to one below them.
 * @param {Row[]} rows
 * @param {string} key
 */
export function figureAxis(rows, key) {
  const { low, high, positive } = extent(rows.map(({ report }) => score(report, key)));
  const log = low >= 0 && high > 10 * positive;
  const step = log ? (high / positive) ** 0.1 : 0.1 * (high - low || Math.abs(high) || 1);
  /** @param {number} value */
  const shown = (value) =>
    value === Infinity ? (log ? high * step : high + step) : log && value === 0 ? positive / step : value;
  return { axis: { label: FIGURES[key], log }, shown };
}
