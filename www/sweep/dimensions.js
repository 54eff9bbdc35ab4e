// A sweep's fields and a report's figure as axes.

import { plain } from "../page/dom.js";
import { number } from "../page/format.js";
import { extent, score } from "./statistics.js";
import { FIGURES, fieldName, pathsOf, valueName } from "./words.js";

/** @import { Axis } from "../figure/types.js" */
/** @import { Spread } from "./statistics.js" */
/** @import { Definition, Row } from "./types.js" */

/** @typedef {import("../figure/types.js").DataSeries["columns"][0]} Column */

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
 * axis a zero to one below them. The axis names each shelf, and has no number there.
 * @param {Row[]} rows
 * @param {string} key
 */
export function figureAxis(rows, key) {
  const scores = rows.map(({ report }) => score(report, key));
  const { low, high, positive } = extent(scores);
  const log = low >= 0 && high > 10 * positive;
  const step = log ? (high / positive) ** 0.15 : 0.15 * (high - low || Math.abs(high) || 1);
  const [top, bottom] = [log ? high * step : high + step, positive / step];
  /** @param {number} value */
  const shown = (value) => (value === Infinity ? top : log && value === 0 ? bottom : value);
  /** @type {Axis} */
  const axis = {
    label: FIGURES[key],
    log,
    ticks: scores.some(Number.isFinite) ? undefined : [],
    top: scores.includes(Infinity) ? { at: top, label: "failed" } : undefined,
    bottom: log && low === 0 ? { at: bottom, label: "0" } : undefined,
  };
  return { axis, shown };
}

/**
 * A column of a varied field's values, as a CSV file has them.
 * @type {(dimension: Pick<Dimension, "name" | "numeric" | "binned">, levels: Dimension["levels"]) => Column}
 */
export const levelColumn = ({ name, numeric, binned }, levels) => [
  binned ? `${name} (middle of its bin)` : name,
  levels.map(({ value, label }) => (numeric ? value : plain(label))),
];

/**
 * The columns of some medians. A failed run's error has no number, so its cell is empty.
 * @type {(key: string, spreads: Spread[]) => Column[]}
 */
export function spreadColumns(key, spreads) {
  /** @param {"median" | "low" | "high" | "runs" | "failed"} part */
  const column = (part) => spreads.map((one) => (Number.isFinite(one[part]) ? one[part] : null));
  return [
    [`${FIGURES[key]}: median`, column("median")],
    ["least", column("low")],
    ["greatest", column("high")],
    ["runs", column("runs")],
    ["failed", column("failed")],
  ];
}

/** A score in words. @param {number} value */
export const scoreName = (value, digits = 2) => (value === Infinity ? "failed" : number(value, digits));
