// A figure against one field: the median over seeds, the range, and every run.

import { figureAxis, levelColumn, scoreName, spreadColumns } from "./dimensions.js";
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

/** @type {(by: Dimension | undefined, level: number, present: number[]) => Pick<Mark, "ink" | "shade" | "hue" | "shape" | "label">} */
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
  return {
    ...(by.numeric && count > 3 ? { shade: level / (count - 1) } : { hue: level }),
    shape: SHAPES[level % SHAPES.length],
    label: named ? (by.numeric ? `${by.name} ${label}` : label) : "",
  };
}

/**
 * The marks of one series.
 * @param {Row[]} rows
 * @param {string} key
 * @param {Dimension} x
 * @param {ReturnType<typeof lookOf>} look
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
    },
    dots && {
      ...points(runs.filter(({ row }) => !hasFailed(row))),
      size: 1.8,
      opacity: 0.5,
    },
    x.numeric && {
      x: at,
      // A line to the shelf of failures would pass numbers that no run gave.
      y: y.map((place, i) => (spreads[i].median === Infinity ? NaN : place)),
      ...look,
      shape: undefined,
      size: 2,
      label: few ? "" : label,
    },
    few && { ...points(medians), size: 4, label },
    {
      ...points(runs.filter(({ row }) => hasFailed(row)).slice(0, MOST_DOTS)),
      shape: "cross",
      size: 3.5,
    },
  ];
  const told = spreads.map(
    (one) =>
      `${one.label}: ${scoreName(one.median)} (${scoreName(one.low)} to ${scoreName(one.high)}${one.failed ? `, ${one.failed} of ${one.runs} failed` : ""})`,
  );
  return {
    marks: marks.filter((mark) => mark !== false),
    targets: [...medians, ...runs],
    data: { name: label || "All runs", columns: [levelColumn(x, spreads), ...spreadColumns(key, spreads)] },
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
  const ends = { kind: /** @type {const} */ ("points"), x: [first, last], y: [NaN, NaN] };
  const marks = [ends, ...all.flatMap((one) => one.marks), ...failureKey(rows)];
  const unbounded = rows.some(({ report }) => score(report, key) === Infinity)
    ? " A failed run has no such figure, and is drawn above the scale."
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
      data: () =>
        all.map(({ data }, i) => ({ ...data, name: by ? `${by.name}: ${by.levels[present[i]].label}` : data.name })),
    },
    numbers: `${FIGURES[key]} by ${x.name}: median (range). ${all
      .slice(0, MOST_LABELS)
      .map((one) => one.words)
      .join(" ")}`,
    targets: () => targets,
    reach: 24,
  };
}
