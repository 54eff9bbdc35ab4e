// The tables that this tab has for sweeps on measurements, each under the name by which a definition asks for it.

/** @import { Definition } from "../types.js" */

/** @type {Map<string, File>} */
const tables = new Map();

/**
 * The file that a definition names, if it is of measurements. Text that is no JSON is the worker's to refuse.
 * @type {(source: Definition | string) => string | undefined}
 */
export function fileOf(source) {
  try {
    const { name, file } = (typeof source === "string" ? JSON.parse(source.trim()) : source).base.system;
    return name === "data" ? String(file) : undefined;
  } catch {
    return undefined;
  }
}

/** @param {Definition | string} source */
export const tableFor = (source) => tables.get(fileOf(source) ?? "");

/** @type {(source: Definition | string, table: File) => void} */
export function giveTable(source, table) {
  const name = fileOf(source);
  if (name !== undefined) tables.set(name, table);
}
