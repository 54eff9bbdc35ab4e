// Results files, in and out. The worker reads and writes them with the command line's own code.

import { download } from "../page/files.js";
import { Thread } from "../work/thread.js";
import { BATCH, findSweep, saveSweep, writeReports } from "./storage.js";
import { defaultName } from "./words.js";

/** @import { Results, Stored } from "./types.js" */
/** @import { ExportName, Row } from "../types.js" */

const MOST_MEGABYTES = 128;

/**
 * The answer to a request whose one slice may be long, from a worker of its own.
 * @type {import("../work/thread.js").Call}
 */
async function alone(name, request) {
  const thread = new Thread();
  return thread.call(name, request).finally(() => thread.close());
}

/** A name as the start of a file's. */
export const stemOf = (name = "", usual = "sweep") =>
  name
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu)
    ?.join("-")
    .slice(0, 60) ?? usual;

/**
 * @param {Results} results
 * @param {ExportName} name
 */
export async function exportResults({ sweep, total, points }, name) {
  const parts = [];
  for (let start = 0; start < points.length; start += 4 * BATCH) {
    parts.push(JSON.stringify(points.slice(start, start + 4 * BATCH)).slice(1, -1));
    await new Promise((resolve) => setTimeout(resolve));
  }
  const whole = `{"version":1,"sweep":${JSON.stringify(sweep)},"total":${total},"points":[${parts.join()}]}`;
  const text = await alone("sweep_write", { text: whole, name });
  download(`${stemOf(sweep.name)}-${name}`, text, name.endsWith(".csv") ? "text/csv" : "application/json");
}

/**
 * A results file becomes a stored sweep. One that it became before stays as it is now, renamed or extended.
 * @param {Blob} file
 * @returns {Promise<Stored>}
 */
export async function importFile(file) {
  if (file.size > MOST_MEGABYTES * 2 ** 20) {
    throw new Error(
      `A sweep's file has at most ${MOST_MEGABYTES} MB. Choose the results.json that noether sweep wrote.`,
    );
  }
  const { id, sweep, total, lines } = await alone("sweep_read", { text: await file.text() });
  const known = await findSweep(id);
  if (known) return known;
  const [space, points] = [`${id}/`, /** @type {Stored["points"]} */ ([])];
  for (let start = 0; start < lines.length; start += BATCH) {
    /** @type {Row[]} */
    const rows = lines.slice(start, start + BATCH).map((line) => JSON.parse(line));
    await writeReports(space, rows);
    points.push(...rows.map(({ key, values }) => ({ key, values })));
  }
  const stored = {
    id,
    name: sweep.name ?? defaultName(sweep),
    space,
    written: sweep,
    sweep,
    total,
    points,
    updated: Date.now(),
  };
  await saveSweep(stored);
  return stored;
}
