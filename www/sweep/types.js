// What the page stores of sweeps.

/** @import { BackendName, Definition } from "../types.js" */

/**
 * A sweep in storage. Its reports are stored apart, each under `space` and its point's key.
 * @typedef {object} Stored
 * @property {string} id
 * @property {string} name
 * @property {string} space Empty for what this browser has computed. A file's reports never stand in for those.
 * @property {Definition} written As it was in the editor.
 * @property {Definition} sweep With its defaults filled in.
 * @property {number} total
 * @property {{ key: string, training?: string, values: unknown[] }[]} points
 * @property {number} updated
 */

/** @typedef {{ checkpoint: string, backend: BackendName }} Training */
/** @typedef {{ sweep: Definition, total: number, points: { key: string, values: unknown[], report: import("../types.js").Report }[] }} Results */

export {};
