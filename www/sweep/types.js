// What the sweep's modules pass around. src/experiment/sweep/ defines the formats.

/** @typedef {{ from?: number, to?: number, count?: number, scale?: string }} Range */

/**
 * @typedef {object} Definition
 * @property {number} [version]
 * @property {string} [name]
 * @property {Record<string, any>} [base]
 * @property {Record<string, any[] | Range>} vary
 * @property {{ draws: number, seed?: number }} [random]
 */

/**
 * @typedef {object} Point
 * @property {string} key
 * @property {string} training The same for points that share a training.
 * @property {any[]} values
 * @property {string} experiment As JSON.
 * @property {{ training: number, rollout: number }} effort Seconds on a nominal core.
 */

/** @typedef {{ id: string, sweep: Definition, brief: Definition | null, paths: string[], points: Point[] }} Plan `sweep` has every default, and `brief` none. */
/** @typedef {Record<string, any>} Report */
/** @typedef {{ key: string, values: any[], report: Report }} Row A finished point. */
/** @typedef {{ sweep: Definition, total: number, points: Row[] }} Results */

/**
 * A sweep in storage. Its reports are stored apart, each under `space` and its point's key.
 * @typedef {object} Stored
 * @property {string} id
 * @property {string} name
 * @property {string} space Empty for what this browser has computed. A file's reports never stand in for those.
 * @property {Definition} written As it was in the editor.
 * @property {Definition} sweep With its defaults filled in.
 * @property {number} total
 * @property {{ key: string, training?: string, values: any[] }[]} points
 * @property {number} updated
 */

/** @typedef {{ checkpoint: string, backend: "cpu" | "webgpu" }} Training */

export {};
