// Medians over seeds, by the rule of src/experiment/study/figure.rs: a failed run ranks last and is never left out.

/** @import { Report, Row } from "./types.js" */

/**
 * @typedef {object} Spread
 * @property {number} median
 * @property {number} low
 * @property {number} high
 * @property {number} runs
 * @property {number} failed
 * @property {Row} typical The run at the median.
 */

/**
 * The items by their key, in the order in which the keys first appear.
 * @template Item, Key
 * @param {Item[]} items
 * @param {(item: Item) => Key} keyOf
 */
export function groupBy(items, keyOf) {
  /** @type {Map<Key, Item[]>} */
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** @param {Row} row */
export const hasFailed = ({ report }) => report.outcome !== "completed";

/**
 * A report's figure as it ranks, or NaN where it does not apply.
 * @type {(report: Report, key: string) => number}
 */
export function score(report, key) {
  const value = report[key];
  if (report.outcome === "completed") return value ?? NaN;
  if (key === "t_valid" || key === "t_reached") return value ?? 0;
  if (/^(max|holdout)_/.test(key)) return Infinity;
  return value ?? (report.outcome === "training_failed" ? Infinity : NaN);
}

/** An order that also holds for two infinities. @type {(a: number, b: number) => number} */
export const rising = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

/** @param {number[]} values */
export function median(values) {
  const sorted = values.toSorted(rising);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** @type {(rows: Row[], key: string) => Spread | null} */
export function spread(rows, key) {
  const ranked = rows
    .map((row) => ({ row, value: score(row.report, key) }))
    .filter(({ value }) => !Number.isNaN(value));
  if (!ranked.length) return null;
  const values = ranked.sort((a, b) => rising(a.value, b.value)).map(({ value }) => value);
  const [low, high, typical] = [values[0], values[values.length - 1], ranked[ranked.length >> 1].row];
  return { median: median(values), low, high, runs: rows.length, failed: rows.filter(hasFailed).length, typical };
}

/**
 * The least and the greatest finite value, and the least positive one.
 * @param {number[]} values
 */
export function extent(values) {
  let [low, high, positive] = [Infinity, -Infinity, Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    [low, high] = [Math.min(low, value), Math.max(high, value)];
    if (value > 0) positive = Math.min(positive, value);
  }
  return low > high ? { low: 1, high: 1, positive: 1 } : { low, high, positive };
}
