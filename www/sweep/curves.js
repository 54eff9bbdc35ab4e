// A figure against one field: the median over seeds, the range, and every run.

import { number } from "../page/format.js";
import { figureAxis } from "./dimensions.js";
import { groupBy, hasFailed, score, spread } from "./statistics.js";
import { FIGURES } from "./words.js";

/** @import { Mark, Shape } from "../figure/types.js" */
/** @import { Chart, Dimension } from "./dimensions.js" */
/** @import { Row } from "./types.js" */

/** Past these numbers single runs are not drawn, and series are not all named. */
const MOST_DOTS = 1500;
const MOST_LABELS = 8;
/** @type {Shape[]} */
const SHAPES = ["circle", "square", "triangle", "diamond", "ring", "star"];

/** @type {(by: Dimension | undefined, level: number, present: number[]) => Pick<Mark, "ink" | "shade" | "shape" | "label">} */
function lookOf(by, level, present) {
  if (!by) return { ink: "text", shape: "circle" };
  const [{ label, value }, count] = [by.levels[level], by.levels.length];
  if (by.path === "model.symmetry" && Array.isArray(value)) {
    if (!value.length) return { ink: "free", shape: "square", label };
    const partial = present.some((other) => by.levels[other].value.length > value.length);
    if (!partial) return { ink: "symmetric", shape: "circle", label };
    if (value.length === 1)
      return value[0] === "rotation"
        ? { ink: "rotation", shape: "diamond", label }
        : { ink: "translation", shape: "triangle", label };
  }
  const named = level % Math.ceil(count / MOST_LABELS) === 0;
  // The ramp's two ends are hard to see on dark and on white paper.
  const shade = 0.22 + (0.58 * level) / (count - 1);
  return {
    shade,
    shape: SHAPES[level % SHAPES.length],
    label: named ? (by.numeric ? `${by.name} ${label}` : label) : "",
  };
}

/**
 * The marks of one series.
 * @param {Row[]} rows
 * @param {string} key
 * @param {Pick<Dimension, "levels" | "level" | "at" | "numeric">} x
 * @param {Pick<Mark, "ink" | "shade" | "shape" | "label">} look
 * @param {object} options
 * @param {(value: number) => number} options.shown
 * @param {boolean} options.dots
 */
export function series(rows, key, x, { label, ...look }, { shown, dots }) {
  const levels = [...groupBy(rows, x.level)].sort(([a], [b]) => a - b);
  const spreads = levels.flatMap(([level, alike]) => {
    const found = spread(alike, key);
    return found ? [{ ...found, ...x.levels[level] }] : [];
  });
  const at = spreads.map((one) => one.at);
  const [y, low, high] = /** @type {const} */ (["median", "low", "high"]).map((part) =>
    spreads.map((one) => shown(one[part])),
  );
  const runs = rows.map((row) => ({ x: x.at(row), y: shown(score(row.report, key)), row }));
  /** @type {(runs: { x: number, y: number }[]) => Mark} */
  const points = (runs) => ({ kind: "points", x: runs.map((run) => run.x), y: runs.map((run) => run.y), ...look });
  const few = spreads.length <= 24;
  const medians = spreads.map((one, i) => ({ x: at[i], y: y[i], row: one.typical }));
  /** @type {(Mark | false)[]} */
  const marks = [
    {
      kind: few ? "bars" : "band",
      x: at,
      low,
      high,
      ...look,
      size: 1,
      opacity: few ? 0.7 : 0.12,
      name: `${label ?? ""} range`,
    },
    dots && {
      ...points(runs.filter(({ row }) => !hasFailed(row))),
      size: 1.8,
      opacity: 0.5,
      name: `${label ?? ""} runs`,
    },
    x.numeric && {
      x: at,
      y,
      ...look,
      shape: undefined,
      size: 2,
      label: few ? "" : label,
      name: `${label ?? ""} median`,
    },
    few && { ...points(medians), size: 4, label, name: `${label ?? ""} median` },
    {
      ...points(runs.filter(({ row }) => hasFailed(row)).slice(0, MOST_DOTS)),
      shape: "cross",
      size: 3.5,
      name: `${label ?? ""} failed`,
    },
  ];
  const told = spreads.map(
    (one) =>
      `${one.label}: ${number(one.median)} (${number(one.low)} to ${number(one.high)}${one.failed ? `, ${one.failed} of ${one.runs} failed` : ""})`,
  );
  return {
    marks: marks.filter((mark) => mark !== false),
    targets: [...medians, ...runs],
    words: `${label ? `${label}. ` : ""}${told.slice(0, 12).join("; ")}.`,
  };
}

/** The legend's entry for failed runs. @type {(rows: Row[]) => Mark[]} */
export const failureKey = (rows) =>
  rows.some(hasFailed)
    ? [{ kind: "points", x: [], y: [], shape: "cross", ink: "muted", label: "Failed or diverged" }]
    : [];

/**
 * @param {Row[]} rows
 * @param {string} key
 * @param {Dimension} x
 * @param {Dimension} [by] Gives one series for each of its levels.
 * @returns {Chart}
 */
export function curves(rows, key, x, by) {
  const { axis, shown } = figureAxis(rows, key);
  const groups = [...groupBy(rows, (row) => by?.level(row) ?? 0)].sort(([a], [b]) => a - b);
  const [first, last] = [x.levels[0].at, x.levels[x.levels.length - 1].at];
  const present = groups.map(([level]) => level);
  const options = { shown, dots: rows.length <= MOST_DOTS };
  const all = groups.map(([level, alike]) => series(alike, key, x, lookOf(by, level, present), options));
  const ends = { kind: /** @type {const} */ ("points"), x: [first, last], y: [NaN, NaN], name: "range of the sweep" };
  const marks = [ends, ...all.flatMap((one) => one.marks), ...failureKey(rows)];
  const unbounded = rows.some(({ report }) => score(report, key) === Infinity)
    ? " A failed run's error is unbounded, and is drawn at the top."
    : "";
  const footnote = `Medians, with bars from the least to the greatest run.${unbounded}`;
  const targets = all.flatMap((one) => one.targets);
  return {
    description: {
      panels: [{ x: x.axis, y: axis, pad: 0.06, marks }],
      columns: 1,
      aspect: 1.5,
      tallest: 440,
      footnote,
    },
    numbers: `${FIGURES[key]} by ${x.name}: median (range). ${all
      .slice(0, MOST_LABELS)
      .map((one) => one.words)
      .join(" ")}`,
    targets: () => targets,
    reach: 24,
  };
}
