// A figure's quantities as one table: a row for each point of each series, and a column for each quantity.

import { plain } from "../page/dom.js";

/** @import { DataSeries } from "./types.js" */

/** @type {(a: ArrayLike<unknown>, b: ArrayLike<unknown>) => boolean} */
const same = (a, b) => a.length === b.length && Array.from(a).every((value, i) => value === b[i]);

/**
 * Series of one name whose first columns are equal share their rows.
 * @param {DataSeries[]} all
 * @returns {unknown[][]}
 */
export function tableOf(all) {
  /** @type {DataSeries[]} */
  const merged = [];
  for (const { name, columns } of all) {
    const [[quantity, values]] = columns;
    const alike = merged.find(
      (other) => other.name === name && other.columns[0][0] === quantity && same(other.columns[0][1], values),
    );
    if (alike) alike.columns.push(...columns);
    else merged.push({ name, columns: [...columns] });
  }
  const quantities = [...new Set(merged.flatMap(({ columns }) => columns.map(([quantity]) => quantity)))];
  const rows = merged.flatMap(({ name, columns }) => {
    const [own, series] = [new Map(columns), plain(name)];
    const ordered = quantities.map((quantity) => own.get(quantity));
    return Array.from(columns[0][1], (_, i) => [series, ...ordered.map((values) => values?.[i])]);
  });
  return [["series", ...quantities.map(plain)], ...rows];
}

/**
 * A series of one quantity against another.
 * @type {(name: string, across: string, x: ArrayLike<unknown>, up: string, y: ArrayLike<unknown>) => DataSeries}
 */
export const against = (name, across, x, up, y) => ({
  name,
  columns: [
    [across, x],
    [up, y],
  ],
});

/**
 * A chart that a worker has made, as a figure shows it.
 * @type {(chart: import("../types.js").Chart) => [import("./types.js").Description, string]}
 */
export const described = ({ figure, data, words }) => [
  { ...figure, data: () => data.map(([name, columns]) => ({ name, columns })) },
  words,
];
