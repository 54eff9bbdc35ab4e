// A figure's median over two fields.

import { number } from "../page/format.js";
import { figureAxis, levelColumn, scoreName, spreadColumns } from "./dimensions.js";
import { extent, groupBy, spread } from "./statistics.js";
import { FIGURES } from "./words.js";

/** @import { Axis, Mark } from "../figure/types.js" */
/** @import { Chart, Dimension } from "./dimensions.js" */
/** @import { Row } from "./types.js" */

/** The most columns, and the most rows. Beyond that, neighbouring levels share a cell. */
const MOST = 128;

/**
 * Cells of equal size, whatever the levels' spacing.
 * @param {Dimension} dimension
 */
function cellsAlong({ levels, name, level }) {
  const stride = Math.ceil(levels.length / MOST);
  const firsts = levels.filter((_, i) => i % stride === 0);
  const labels = firsts.map(({ label }) => label);
  const ticks = labels.map((label, at) => ({ at, label })).filter(({ at }) => at % Math.ceil(labels.length / 8) === 0);
  /** @type {Axis} */
  const axis = { label: name, ticks, min: -0.5, max: labels.length - 0.5 };
  return {
    axis,
    firsts,
    labels,
    centres: labels.map((_, i) => i),
    cell: (/** @type {Row} */ row) => Math.floor(level(row) / stride),
  };
}

/** @type {(rows: Row[], key: string, x: Dimension, y: Dimension) => Chart} */
export function heatMap(rows, key, x, y) {
  const [across, up] = [x, y].map(cellsAlong);
  const width = across.centres.length;
  const values = new Float64Array(width * up.centres.length).fill(NaN);
  const cells = [...groupBy(rows, (row) => up.cell(row) * width + across.cell(row))].flatMap(([index, alike]) => {
    const found = spread(alike, key);
    // A median that is a failure has no place on the scale of colours.
    values[index] = found && Number.isFinite(found.median) ? found.median : NaN;
    return found ? [{ ...found, x: index % width, y: Math.floor(index / width), row: found.typical }] : [];
  });
  const failing = cells.filter(({ failed }) => failed);
  const roomy = Math.max(width, up.centres.length) <= 6;
  /** @type {(some: typeof cells, raise: number, words: (cell: (typeof cells)[0]) => string) => Mark} */
  const labels = (some, raise, words) => ({
    kind: "text",
    x: some.map((cell) => cell.x - 0.48),
    y: some.map((cell) => cell.y + raise),
    text: some.map(words),
  });
  /** @type {Mark[]} */
  const notes = roomy
    ? [
        labels(cells, 0.25, ({ median }) => scoreName(median)),
        labels(failing, -0.25, (cell) => `× ${cell.failed}/${cell.runs}`),
      ]
    : [
        {
          kind: "points",
          x: failing.map((cell) => cell.x),
          y: failing.map((cell) => cell.y),
          ink: "free",
          size: 1.5,
        },
      ];
  /** @type {Mark[]} */
  const marks = [{ kind: "cells", x: across.centres, y: up.centres, values }, ...notes];
  const { label, log, ticks } = figureAxis(
    cells.map(({ row }) => row),
    key,
  ).axis;
  const color = { label, log, ticks };
  const columns = [
    levelColumn(
      x,
      cells.map((cell) => across.firsts[cell.x]),
    ),
    levelColumn(
      y,
      cells.map((cell) => up.firsts[cell.y]),
    ),
    ...spreadColumns(key, cells),
  ];
  const footnote = `Medians. ${roomy ? "× 2/5 means that two runs of five failed" : "A dot marks a cell with failed runs"}; a grey cross is a cell without a result, or whose median run failed.`;
  const { low, high } = extent(cells.map(({ median }) => median));
  const range = values.some(Number.isFinite)
    ? `medians from ${number(low)} to ${number(high)}`
    : "every median run failed";
  const told = cells
    .slice(0, 36)
    .map((cell) => `${across.labels[cell.x]} and ${up.labels[cell.y]}: ${scoreName(cell.median)}`);
  return {
    description: {
      panels: [{ x: across.axis, y: up.axis, color, marks }],
      columns: 1,
      aspect: 1.3,
      tallest: 440,
      footnote,
      data: () => [{ name: "Medians", columns }],
    },
    numbers: `${FIGURES[key]} by ${x.name} and ${y.name}: ${range}. ${told.join("; ")}.`,
    targets: (_, at) => cells.filter((cell) => cell.x === Math.min(width - 1, Math.round(at))),
    reach: Infinity,
  };
}
