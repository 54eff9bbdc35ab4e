// The address holds the page's whole state: `#PLACE/LINK`, where PLACE is the id of a view or a section, and LINK
// (src/link.rs) holds one object for each part of the page that is not at its defaults.

import { readLink, writeLink } from "./module.js";
import { notify } from "./notice.js";

/** @type {Record<string, any>} */
let parts = {};
let place = "";
/** The parts that came in the address, and that the visitor has not changed since. @type {Set<string>} */
const linked = new Set();
/** @type {Map<string, (() => void)[]>} */
const watchers = new Map();
/** @type {((place: string) => void)[]} */
const placeWatchers = [];

/** @param {string} at */
function address(at) {
  const link = Object.keys(parts).length ? `/${writeLink(JSON.stringify(parts))}` : "";
  return `#${at}${link}`;
}

/** @param {boolean} replace */
function record(replace) {
  try {
    const hash = address(place);
    if (hash !== location.hash) history[replace ? "replaceState" : "pushState"](null, "", hash);
  } catch (error) {
    notify(error);
  }
}

/** Takes the state from the address, and tells the parts that changed. */
function restore() {
  const [before, from] = [parts, place];
  const [at, ...link] = location.hash.slice(1).split("/");
  place = at;
  try {
    parts = link.length ? JSON.parse(readLink(link.join("/"))) : {};
  } catch (error) {
    parts = {};
    notify(`${/** @type {Error} */ (error).message} The page shows its usual settings.`);
  }
  for (const name of new Set([...Object.keys(before), ...Object.keys(parts)])) {
    if (JSON.stringify(before[name]) === JSON.stringify(parts[name])) continue;
    if (Object.hasOwn(parts, name)) linked.add(name);
    else linked.delete(name);
    watchers.get(name)?.forEach((watcher) => watcher());
  }
  if (place !== from) placeWatchers.forEach((watcher) => watcher(place));
}

/** @param {unknown} value */
const kind = (value) => (Array.isArray(value) ? "list" : value === null ? "null" : typeof value);

/** A test for a list of so many numbers. @type {(length: number) => (value: unknown) => boolean} */
export const isNumbers = (length) => (value) =>
  Array.isArray(value) && value.length === length && value.every(Number.isFinite);

/**
 * One part's share of the address.
 * @template {Record<string, any>} T
 * @typedef {object} Share
 * @property {() => T} get
 * @property {(changes: Partial<T>, options?: { replace?: boolean }) => void} set Makes an entry for Back, unless
 *   `replace` is set. It does not call the watchers.
 * @property {(watcher: (value: T) => void) => void} watch Hears of Back, Forward and pasted links.
 * @property {() => boolean} fromLink Whether the values came in the address, so that long work must be asked for.
 */

/**
 * A value from a link is taken if it has its default's type (any, for a default of `null`) and passes its test in
 * `accepts`. Experiments and the like are the worker's to check.
 * @template {Record<string, any>} T
 * @param {string} name If it is also an element's id, a changed link opens there.
 * @param {T} defaults
 * @param {{ [Key in keyof T]?: (value: any) => boolean }} [accepts]
 * @returns {Share<T>}
 */
export function share(name, defaults, accepts = {}) {
  function get() {
    /** @type {Record<string, any>} */
    const value = { ...defaults };
    if (!Object.hasOwn(parts, name)) return /** @type {T} */ (value);
    for (const [key, given] of Object.entries(kind(parts[name]) === "object" ? parts[name] : { "": null })) {
      const typed = Object.hasOwn(defaults, key) && [kind(given), "null"].includes(kind(defaults[key]));
      if (typed && (given === null || (accepts[key]?.(given) ?? true))) value[key] = given;
      else
        notify(`This link's setting “${name}.${key.slice(0, 40)}” is not one that the page offers, and was ignored.`);
    }
    return /** @type {T} */ (value);
  }
  return {
    get,
    set(changes, { replace = false } = {}) {
      const value = { ...get(), ...changes };
      if (JSON.stringify(value) === JSON.stringify(defaults)) delete parts[name];
      else parts[name] = JSON.parse(JSON.stringify(value));
      if (!replace) linked.delete(name);
      if (document.getElementById(name)?.checkVisibility()) place = name;
      record(replace);
    },
    watch: (watcher) => void watchers.set(name, [...(watchers.get(name) ?? []), () => watcher(get())]),
    fromLink: () => linked.has(name),
  };
}

/**
 * Goes to a view or a section.
 * @param {string} to
 */
export function go(to) {
  place = to;
  record(false);
  placeWatchers.forEach((watcher) => watcher(place));
}

/** The id that the address names. */
export const placeNow = () => place;

/**
 * Calls back now, and whenever the place changes.
 * @param {(place: string) => void} watcher
 */
export function watchPlace(watcher) {
  placeWatchers.push(watcher);
  watcher(place);
}

/**
 * The address of the present state, opened at `at`.
 * @param {string} at
 * @param {string} [query]
 */
export function linkTo(at, query = "") {
  return `${location.origin}${location.pathname}${query}${address(at)}`;
}

/** Whether the page was opened at a place, and the visitor has yet to touch it. */
let untouched = Boolean(location.hash);
for (const type of ["pointerdown", "keydown", "wheel"]) {
  addEventListener(type, () => (untouched = false), { once: true, passive: true, capture: true });
}

/** Whether work that starts now is a link's doing and not the visitor's. */
export const openedByLink = () => untouched;

addEventListener("popstate", restore);
restore();
