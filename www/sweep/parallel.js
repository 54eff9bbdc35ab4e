// Parallel coordinates: each run is a line through its fields' values to its figure.

import { plain } from "../page/dom.js";
import { number } from "../page/format.js";
import { failureKey } from "./curves.js";
import { figureAxis } from "./dimensions.js";
import { extent, hasFailed, score } from "./statistics.js";
import { FIGURES, counted } from "./words.js";

/** @import { Mark } from "../figure/types.js" */
/** @import { Chart, Column, Dimension } from "./dimensions.js" */
/** @import { Row } from "./types.js" */

const MOST_LINES = 500;

/**
 * The place of a value between the least and the greatest of some, from 0 to 1.
 * @type {(values: number[], log?: boolean) => (value: number) => number}
 */
function shareAmong(values, log) {
  const scale = log ? Math.log : Number;
  const { low, high } = extent(values.map((value) => scale(value)));
  return (value) => (high > low ? (scale(value) - low) / (high - low) : 0.5);
}

/** @type {(rows: Row[], key: string, dimensions: Dimension[]) => Column[]} */
function runColumns(rows, key, dimensions) {
  /** @type {(one: Dimension) => Column} */
  const field = (one) => [
    one.name,
    rows.map((row) => (one.numeric ? one.at(row) : plain(one.levels[one.level(row)].label))),
  ];
  const scores = rows.map(({ report }) => score(report, key));
  return [
    ["key", rows.map((row) => row.key)],
    ...dimensions.map(field),
    [FIGURES[key], scores.map((value) => (Number.isFinite(value) ? value : null))],
    ["outcome", rows.map(({ report }) => report.outcome)],
  ];
}

/** @type {(all: Row[], key: string, dimensions: Dimension[], width: number) => Chart} */
export function parallel(all, key, dimensions, width) {
  const scored = all.filter(({ report }) => !Number.isNaN(score(report, key)));
  const { axis, shown } = figureAxis(scored, key);
  // Steps of the golden ratio thin the runs evenly, and never in step with a grid.
  const rows = scored.filter((_, i) => (i * 0.618033988749895) % 1 < MOST_LINES / scored.length);
  const height = shareAmong(
    scored.map(({ report }) => shown(score(report, key))),
    axis.log,
  );
  const shares = dimensions.map((one) =>
    shareAmong([...one.levels.map(({ at }) => at), ...scored.map(one.at)], one.axis.log),
  );
  const x = Array.from({ length: dimensions.length + 1 }, (_, i) => i);
  const lines = rows.map((row) => ({
    row,
    y: [...dimensions.map((one, i) => shares[i](one.at(row))), height(shown(score(row.report, key)))],
  }));

  const { low, high, positive } = extent(scored.map(({ report }) => score(report, key)));
  const ends = axis.log ? [positive, Math.sqrt(positive * high), high] : [low, (low + high) / 2, high];
  const labels = [
    ...dimensions.flatMap(({ levels }, i) =>
      levels
        .filter((_, k) => k % Math.ceil(levels.length / 8) === 0)
        .map(({ at, label }) => ({ x: i, y: shares[i](at), label })),
    ),
    ...(axis.ticks ? [] : ends).map((value) => ({ x: dimensions.length, y: height(value), label: number(value) })),
    ...[axis.top, axis.bottom].flatMap((end) =>
      end ? { x: dimensions.length, y: height(end.at), label: end.label } : [],
    ),
  ];
  // A name must end before the next axis; a letter is about six pixels wide.
  const letters = Math.max(4, Math.floor((width || Infinity) / x.length / 7.5));
  const opacity = Math.max(0.25, Math.min(0.9, 8 / Math.sqrt(rows.length)));
  const failed = lines.filter(({ row }) => hasFailed(row));
  /** @type {Mark[]} */
  const marks = [
    ...lines.map(({ y }) => ({
      x,
      y,
      shade: y[dimensions.length],
      opacity,
      size: 1.2,
    })),
    ...x.map((at) => /** @type {Mark} */ ({ x: [at, at], y: [0, 1], ink: "muted", size: 1 })),
    {
      kind: "points",
      x: failed.map(() => dimensions.length),
      y: failed.map(({ y }) => y[dimensions.length]),
      shape: "cross",
    },
    {
      kind: "text",
      x: labels.map((one) => one.x),
      y: labels.map((one) => one.y),
      text: labels.map(({ label }) =>
        label.length > letters && !/\d/.test(label) ? `${label.slice(0, letters - 1)}…` : label,
      ),
    },
    ...failureKey(rows),
  ];
  const names = [...dimensions.map(({ name }) => name), FIGURES[key]];
  const across = { ticks: names.map((label, at) => ({ at, label })), min: -0.04 * x.length, max: 1.12 * x.length - 1 };
  const thinned =
    rows.length < scored.length ? ` ${rows.length} of ${counted(scored.length, "run")} are drawn, evenly picked.` : "";
  return {
    description: {
      panels: [{ x: across, y: { ticks: [], min: -0.05, max: 1.05 }, marks }],
      columns: 1,
      aspect: 1.3,
      tallest: 440,
      footnote: `One line for each run, coloured by its last axis.${thinned}`,
      data: () => [{ name: "Runs", columns: runColumns(scored, key, dimensions) }],
    },
    numbers: `${counted(scored.length, "run")} over ${names.join(", ")}${axis.ticks ? "" : `, which goes from ${number(low)} to ${number(high)}`}. The table lists each.`,
    targets(_, pointer) {
      const at = Math.max(0, Math.min(dimensions.length, pointer));
      const [left, right] = [Math.floor(at), Math.ceil(at)];
      return lines.map(({ row, y }) => ({ x: at, y: y[left] + (y[right] - y[left]) * (at - left), row }));
    },
    reach: 24,
  };
}
