// A figure's description. src/plot/figure.rs reads it and explains each field. In all text, `_{…}` is a subscript
// and `^{…}` a superscript.

/** @typedef {ArrayLike<number | null>} Numbers */
/** @typedef {"text" | "muted" | "grid" | "truth" | "data" | "free" | "symmetric" | "rotation" | "translation"} Ink */
/** @typedef {"circle" | "ring" | "square" | "triangle" | "diamond" | "star" | "cross"} Shape */

/**
 * @typedef {object} Mark
 * @property {"line" | "points" | "band" | "bars" | "cells" | "region" | "annulus" | "arrow" | "text"} [kind]
 * @property {Numbers} x
 * @property {Numbers} [y]
 * @property {Numbers} [z]
 * @property {Numbers} [t]
 * @property {Numbers} [low]
 * @property {Numbers} [high]
 * @property {Numbers} [values]
 * @property {string[]} [text]
 * @property {string} [label]
 * @property {Ink} [ink]
 * @property {number} [shade]
 * @property {number} [hue]
 * @property {number} [opacity]
 * @property {number} [size]
 * @property {"solid" | "dashed" | "dotted"} [dash]
 * @property {Shape} [shape]
 * @property {boolean} [beads]
 * @property {boolean} [reveal]
 * @property {boolean} [loose]
 * @property {string} [printed] Its label in a picture file, where the page's speaks of what can be done with it.
 */

/** @typedef {{ at: number, label: string }} Tick */
/** @typedef {{ label?: string, log?: boolean, min?: number, max?: number, ticks?: Tick[], top?: Tick, bottom?: Tick }} Axis */

/** @typedef {{ name: string, columns: [quantity: string, values: ArrayLike<unknown>][] }} DataSeries */

/**
 * @typedef {object} Panel
 * @property {Mark[]} marks
 * @property {string} [title]
 * @property {Ink} [ink]
 * @property {string[]} [notes]
 * @property {Axis} [x]
 * @property {Axis} [y]
 * @property {Axis} [z]
 * @property {Axis} [color]
 * @property {boolean} [equal]
 * @property {boolean} [time]
 * @property {number} [pad]
 */

/** @typedef {{ title: string, details: string[], items?: string[], ink?: Ink, boxed?: boolean }} Stage */

/**
 * @typedef {object} Description
 * @property {Panel[]} panels
 * @property {Stage[]} [stages]
 * @property {number} [columns]
 * @property {number} [aspect]
 * @property {number} [tallest]
 * @property {boolean} [shared]
 * @property {number} [note_lines]
 * @property {(cursor: number | null) => DataSeries[]} [data] The quantities that it shows, for its CSV file.
 * @property {(cursor: number | null) => string} [moment] Set where it shows one time only: that time in words.
 * @property {string[]} [warnings] Shown under the figure, and printed on exports.
 * @property {boolean} [unfinished] Whether more of it is on the way, which an export then says.
 * @property {string} [footnote] How the figure was made. It is printed on exports, and under the caption.
 */

/**
 * @typedef {object} View
 * @property {number} width
 * @property {"light" | "dark"} theme
 * @property {"all" | "still" | "moving"} layer
 * @property {number | null} [cursor]
 * @property {number[]} [turn]
 */

/** @typedef {{ low: number, high: number, log: boolean }} Scale On a log axis, the bounds are powers of ten. */
/** @typedef {{ bounds: [number, number, number, number], x: Scale, y: Scale }} Frame */

export {};
