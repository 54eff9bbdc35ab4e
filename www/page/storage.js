// What outlives a reload, in IndexedDB. Where that is full or blocked, values stay in memory and the visitor is told.

import { createStore, del, entries, get, set, update } from "../vendor/idb-keyval/index.js";
import { notify } from "./notice.js";

/** Part of each database's name. A new layout gets new databases. */
const VERSION = 1;

/** @param {unknown} error */
export function warnOfStorage(error) {
  const full = error instanceof DOMException && error.name === "QuotaExceededError";
  const cause = full ? "This browser's storage is full" : "This browser blocks storage";
  notify(`${cause}. Your work goes on, and stays until you close or reload this tab; export what you want to keep.`);
}

/**
 * A store of values by key. No call rejects.
 * @template T
 * @param {string} name
 */
export function store(name) {
  /** What could not be written, with `undefined` for what could not be deleted. @type {Map<string, T | undefined>} */
  const unsaved = new Map();
  /** @type {ReturnType<typeof createStore> | undefined} */
  let opened;
  /**
   * @template R
   * @param {(database: ReturnType<typeof createStore>) => Promise<R>} use
   */
  const attempt = async (use) => {
    try {
      return await use((opened ??= createStore(`noether-${VERSION}-${name}`, "values")));
    } catch (error) {
      return void warnOfStorage(error);
    }
  };
  /** @type {(key: string, value: T | undefined) => Promise<boolean>} */
  const write = async (key, value) => {
    unsaved.set(key, value);
    const saved = await attempt((database) =>
      (value === undefined ? del(key, database) : set(key, value, database)).then(() => true),
    );
    if (saved && unsaved.get(key) === value) unsaved.delete(key);
    return saved ?? false;
  };
  /** @type {(key: string) => Promise<T | undefined>} */
  const read = async (key) => (unsaved.has(key) ? unsaved.get(key) : attempt((database) => get(key, database)));
  return {
    get: read,
    /**
     * Changes a value in one step, which no other tab can come between. `undefined` deletes it.
     * @type {(key: string, change: (old: T | undefined) => T | undefined) => Promise<boolean>}
     */
    async update(key, change) {
      let value;
      /** @param {ReturnType<typeof createStore>} database */
      const inPlace = (database) => update(key, (old) => (value = change(old)), database).then(() => true);
      if (unsaved.has(key) || !(await attempt(inPlace))) return write(key, change(await read(key)));
      return value !== undefined || write(key, undefined);
    },
    /** Whether the value reached the disk. @type {(key: string, value: T) => Promise<boolean>} */
    set: write,
    /** @param {string} key */
    delete: (key) => write(key, undefined),
    /** @returns {Promise<[string, T][]>} */
    async entries() {
      const saved = /** @type {[string, T][]} */ ((await attempt(entries)) ?? []);
      return /** @type {[string, T][]} */ (
        [...new Map([...saved, ...unsaved])].filter(([, value]) => value !== undefined)
      );
    },
  };
}
