// A link may start only a few seconds of work. Then the page asks, once for all of it.

import { adoptLink } from "../page/state.js";

/** The seconds of work that a link may start before the page asks. */
export const UNASKED = 3;

/** @type {Set<() => void>} */
const limited = new Set();

/**
 * @param {() => void} lift Called when the visitor says to go on.
 * @returns {() => void} Stops listening.
 */
export function onContinue(lift) {
  limited.add(lift);
  return () => limited.delete(lift);
}

/** Lets all work go on: what has stopped to ask, what would do so later, and what has yet to start. */
export function continueAll() {
  adoptLink();
  [...limited].forEach((lift) => lift());
  limited.clear();
}
