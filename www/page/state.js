// The address holds the page's whole state: `#PLACE/LINK`, where PLACE is the id of a view or a section, and LINK
// (src/link.rs) holds one object for each part of the page that is not at its defaults. A published page has no such
// state: its address is `#published/PAGE`.

import { dropPendingWrite, writeAddress } from "./address.js";
import { loaded, readLink, writeLink } from "./module.js";
import { notify } from "./notice.js";

/** @type {Record<string, object>} */
let parts = {};
let place = "";
/** What follows `#published/`. */
let enclosed = "";
/** The parts that came in a link, and that the visitor has neither changed nor agreed to. @type {Set<string>} */
const linked = new Set();
/** What the visitor has made of each part, so that Back and Forward do not pass for links. @type {Set<string>} */
const own = new Set();
/** @type {Map<string, (() => void)[]>} */
const watchers = new Map();
/** @type {((place: string) => void)[]} */
const placeWatchers = [];

/** @param {string} at */
function address(at) {
  if (at === "published") return `#${at}${enclosed && `/${enclosed}`}`;
  const link = Object.keys(parts).length ? `/${writeLink(JSON.stringify(parts))}` : "";
  return `#${at}${link}`;
}

/** @param {string} name */
const version = (name) => JSON.stringify([name, parts[name]]);

/** @param {"replace" | "push" | "repeat"} entry */
const record = (entry) => writeAddress(() => address(place), entry);

/** Takes the state from the address, and tells the parts that changed. */
function restore() {
  dropPendingWrite();
  const [before, from] = [parts, place];
  const [at, ...link] = location.hash.slice(1).split("/");
  place = at;
  if (at === "published") {
    enclosed = link.join("/");
    return placeWatchers.forEach((watcher) => watcher(place));
  }
  try {
    parts = link.length ? JSON.parse(readLink(link.join("/"))) : {};
  } catch (error) {
    parts = {};
    notify(`${/** @type {Error} */ (error).message} The page shows its usual settings.`);
  }
  for (const name of new Set([...Object.keys(before), ...Object.keys(parts)])) {
    if (JSON.stringify(before[name]) === JSON.stringify(parts[name])) continue;
    if (Object.hasOwn(parts, name) && !own.has(version(name))) linked.add(name);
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

/** A test for texts by their names. @param {object} texts */
export const isTexts = (texts) =>
  kind(texts) === "object" && Object.values(texts).every((text) => kind(text) === "string");

/**
 * One part's share of the address.
 * @template {object} T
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
 * @template {Record<string, unknown>} T
 * @param {string} name If it is also an element's id, a changed link opens there.
 * @param {T} defaults
 * @param {{ [Key in keyof T]?: (value: NonNullable<T[Key]>) => boolean }} [accepts]
 * @param {Partial<T>} [released] What a link means that has this part without these keys, as older links do.
 * @returns {Share<T>}
 */
export function share(name, defaults, accepts = {}, released = {}) {
  function get() {
    /** @type {Record<string, unknown>} */
    const value = { ...defaults };
    if (!Object.hasOwn(parts, name)) return /** @type {T} */ (value);
    Object.assign(value, released);
    for (const [key, given] of Object.entries(kind(parts[name]) === "object" ? parts[name] : { "": null })) {
      const typed = Object.hasOwn(defaults, key) && [kind(given), "null"].includes(kind(defaults[key]));
      if (typed && (given === null || (accepts[key]?.(/** @type {never} */ (given)) ?? true))) value[key] = given;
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
      if (!linked.has(name)) own.add(version(name));
      if (document.getElementById(name)?.checkVisibility()) place = name;
      record(replace ? "replace" : "push");
    },
    watch: (watcher) => void watchers.set(name, [...(watchers.get(name) ?? []), () => watcher(get())]),
    fromLink: () => linked.has(name),
  };
}

/**
 * Goes to a view or a section.
 * @param {string} to
 * @param {{ always?: boolean, enclosed?: string }} [options] `always` makes an entry for Back even if it is there already.
 */
export function go(to, { always = false, enclosed: page = "" } = {}) {
  [place, enclosed] = [to, page];
  record(always ? "repeat" : "push");
  placeWatchers.forEach((watcher) => watcher(place));
}

/** The id that the address names. */
export const placeNow = () => place;

/** The published page that it names. */
export const enclosedNow = () => enclosed;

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

/** Takes all that a link brought as the visitor's own. */
export function adoptLink() {
  linked.forEach((name) => own.add(version(name)));
  linked.clear();
}

/** Resolves when the address has been read. */
export const restored = loaded.then(() => {
  addEventListener("popstate", restore);
  restore();
});
