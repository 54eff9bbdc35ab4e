// What the workers tell of an experiment. src/web/ writes these.

/**
 * An experiment with every field filled in; docs/experiment.md lists them.
 * @typedef {{ system: any, model: any, training: any, rollout: any, backend: string }} Experiment
 */

/**
 * @typedef {object} Scene
 * @property {Experiment} experiment
 * @property {{ names: string[], bodies: number[][], time: number | null, ring: object | null }} space
 * @property {{ q: number[], v: number[] }} start The system's own.
 * @property {{ symmetries: string[], default_symmetry: string[], forms: string[] }} profile
 * @property {string[]} inputs What the first network sees.
 * @property {import("../work/pace.js").Effort} effort
 * @property {string[]} systems The name of every system.
 */

/** @typedef {{ t: Float64Array, q: Float64Array[] }} Path One column for each coordinate. */
/** @typedef {{ q: Float64Array[], radius: number, radii?: [number, number] | null }} Region Discs that cover the training positions, and a single body's range of distances from the centre. */
/** @typedef {{ t: Float64Array, values: Float64Array, max: number, standsIn: boolean }} Curve */
/** @typedef {{ steps: Float64Array, values: Float64Array }} Loss */

/**
 * A rollout so far, thinned for drawing.
 * @typedef {object} Trace
 * @property {Path} learned
 * @property {Path | null} truth
 * @property {Path | null} twin
 * @property {Record<string, Curve>} curves `dL_nn`, `dL_true` and so on; `position_error`; `twin_distance`.
 * @property {number} t_reached By the learned path.
 * @property {number} t_known By the true one.
 * @property {number} t_end
 * @property {number | null} left_at When the path left the training data.
 * @property {number | null} [left_radii_at] When it left their distances from the centre.
 * @property {number | null} truth_end When the true path broke down.
 * @property {string[]} warnings
 * @property {Experiment["rollout"]} rollout The settings that made it.
 * @property {string | null} outcome `null` until the end.
 */

/**
 * @typedef {object} Progress
 * @property {"sampling" | "training" | "scoring" | "rollout" | "done"} phase
 * @property {number} done
 * @property {number} total
 */

export {};
