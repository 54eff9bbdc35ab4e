// What the page adds to a figure's drawing (src/plot/figure.rs). In all text, `_{…}` is a subscript and `^{…}` a superscript.

/** @typedef {{ name: string, columns: [quantity: string, values: ArrayLike<unknown>][] }} DataSeries */

/**
 * @typedef {object} Extras
 * @property {(cursor: number | null) => DataSeries[]} [data] The quantities that it shows, for its CSV file.
 * @property {(cursor: number | null) => string} [moment] Set where it shows one time only: that time in words.
 * @property {string[]} [warnings] Shown under the figure, and printed on exports.
 * @property {boolean} [unfinished] Whether more of it is on the way, which an export then says.
 */

/** @typedef {import("../types.js").Drawing & Extras} Description */

export {};
