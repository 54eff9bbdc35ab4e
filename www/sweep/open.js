// A stored sweep with its reports in memory.

import { BATCH, readReports, tabs, writeReports } from "./storage.js";

/** @import { Results, Stored } from "./types.js" */
/** @import { Report } from "../types.js" */

export class OpenSweep {
  /** @type {Map<string, Report>} */
  reports = new Map();

  /**
   * @param {Stored} stored
   * @param {() => void} onChange
   */
  constructor(stored, onChange) {
    this.stored = stored;
    this.onChange = onChange;
    this.keys = new Set(stored.points.map(({ key }) => key));
  }

  /**
   * Reads what storage has of these points, or of all.
   * @param {Iterable<string>} keys
   */
  async load(keys = this.keys) {
    const missing = [...keys].filter((key) => this.keys.has(key) && !this.reports.has(key));
    for (let start = 0; start < missing.length; start += BATCH) {
      const batch = missing.slice(start, start + BATCH);
      const found = await readReports(this.stored.space, batch);
      found.forEach((report, i) => report && this.reports.set(batch[i], report));
      if (found.some(Boolean)) this.onChange();
    }
  }

  /** @type {(key: string, report: Report) => Promise<void>} */
  async add(key, report) {
    const { space } = this.stored;
    await writeReports(space, [{ key, report }]);
    this.reports.set(key, report);
    tabs.postMessage({ space, key });
    this.onChange();
  }

  /** @returns {Results} */
  results() {
    const { sweep, name, total, points } = this.stored;
    const rows = points.flatMap(({ key, values }) => {
      const report = this.reports.get(key);
      return report ? [{ key, values, report }] : [];
    });
    return { sweep: { ...sweep, name }, total, points: rows };
  }
}
