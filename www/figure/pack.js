// A figure's description as src/bin/page.rs reads it.

/** @import { Frame, Numbers, View } from "../types.js" */

/**
 * A figure that it has read.
 * @typedef {object} Plot
 * @property {(width: number) => number} height
 * @property {(canvas: OffscreenCanvas, view: View, density: number) => Frame[]} draw
 * @property {(view: View) => string} svg
 * @property {() => void} free
 */

const COLUMNS = new Set(["x", "y", "z", "t", "low", "high", "values"]);

/** @param {Numbers} numbers */
function bytes(numbers) {
  const doubles = numbers instanceof Float64Array ? numbers : Float64Array.from(numbers, (value) => value ?? NaN);
  return new Uint8Array(doubles.buffer, doubles.byteOffset, doubles.byteLength);
}

/**
 * Without the fields that are unset, and with each column of a mark as bytes.
 * @param {object} part
 * @param {boolean} [isMark]
 * @returns {object}
 */
export function pack(part, isMark = false) {
  const fields = Object.entries(part).filter(([, value]) => value != null);
  const packed = fields.map(([key, value]) => {
    if (isMark) return [key, COLUMNS.has(key) ? bytes(value) : value];
    if (key === "panels" || key === "marks")
      return [key, value.map((/** @type {object} */ item) => pack(item, key === "marks"))];
    return [key, typeof value === "object" && !Array.isArray(value) ? pack(value) : value];
  });
  return Object.fromEntries(packed);
}
