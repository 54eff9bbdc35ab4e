// What the workers tell of a visitor's file or formula. src/web/own.rs writes these.

/** @typedef {{ t: Float64Array, y: Float64Array }} Line */
/** @typedef {{ path?: string, message: string, refused?: boolean }} Problem With a path it is a question. `refused` is about the settings, not the file. */
/** @typedef {{ name: string, unit: string | null }} Quantity */

/**
 * The fields of an experiment that the view sets. `null` leaves one to the data.
 * @typedef {object} Draft
 * @property {Record<string, any>} system
 * @property {{ symmetry?: string[] | null, form?: string, drag?: boolean | null }} model
 * @property {Record<string, any>} [training]
 * @property {Record<string, any>} [rollout]
 * @property {string} [backend]
 */

/**
 * What a formula has and needs. With a `problem` it has at most a `mistake` besides.
 * @typedef {object} FormulaCheck
 * @property {Problem} [problem]
 * @property {{ span: { start: number, end: number }, message: string } | null} [mistake]
 * @property {{ name: string, verdict: "holds" | "lacks" | "motion_only", warning: string | null }[]} symmetries
 * @property {string} form The simplest that can hold it.
 * @property {Record<string, string | null>} exceeded A warning for each form that cannot.
 */

/**
 * How a table is read. With a `problem` it has only `columns`, `head` and `raw`.
 * @typedef {object} Preview
 * @property {(Quantity & { role: string })[]} columns
 * @property {(number | string | null)[][]} head The first cells of each column.
 * @property {Problem} [problem]
 * @property {(Line & { name: string })[]} [raw] The coordinates against the row's number.
 * @property {Inspection} inspection
 * @property {{ time: string | null, rate: string | null, clock: number }} units
 * @property {{ admitted: string[], suggested: string[] }} symmetries
 * @property {Quantity[]} learned What the network sees: the file's coordinates, or angles about a pivot.
 * @property {{ coordinates: { training: Line, held_out: Line, wild: Line }[] }[]} runs
 */

/**
 * What `noether inspect` prints.
 * @typedef {object} Inspection
 * @property {{ rows: number, t_start: number, t_end: number, wild_points: number }[]} runs
 * @property {(Quantity & { min: number, max: number })[]} coordinates
 * @property {string[][]} bodies
 * @property {object | null} pivot
 * @property {boolean} decays
 * @property {string[]} warnings
 */

/** @typedef {{ coordinate: number | null, x: number[], acceleration: number[], potential: number[], measured: [number, number][] }} ForceCurve */
/** @typedef {{ exponent: number, strength: number, mean_radius: number, gm: number, misfit: number }} PowerLaw */
/** @typedef {{ symbol: string, t: number[], values: number[] }} Drift */

/** @typedef {{ model: Uint8Array, file: string }} OpenedModel */

/** @typedef {{ median: number | null, min: number | null, max: number | null, seeds: number, failed: number }} Spread `null` is a failed run's. */
/** @typedef {{ spread: Record<string, Spread>, spread_without_symmetry: Record<string, Spread> | null }} Summary */

/**
 * One finished training.
 * @typedef {object} Fit
 * @property {any} report
 * @property {Uint8Array} model
 * @property {object} findings
 * @property {{ curves: ForceCurve[], power_law: PowerLaw | null }} findings.law
 * @property {{ coordinates: Line[], error: Line, drifts: Drift[] }[]} findings.runs
 */

export {};
