// Writes the address no faster than browsers allow: Chromium drops writes after 200 in ten seconds, and Safari throws
// after 100 in thirty. A held key or fast typing would pass both.

import { notify } from "./notice.js";

/** So many writes go through at once, and then one in so many milliseconds. */
const [BURST, SPACING] = [30, 500];

/** When all past writes would be done, at that spacing. */
let clear = 0;
/** The write that waits. @type {{ hash: () => string, entry: string, timer?: number } | null} */
let pending = null;

function write() {
  const { hash: make, entry } = /** @type {NonNullable<typeof pending>} */ (pending);
  pending = null;
  try {
    const hash = make();
    if (hash === location.hash && entry !== "repeat") return;
    clear = Math.max(clear, performance.now()) + SPACING;
    history[entry === "replace" ? "replaceState" : "pushState"](null, "", hash);
  } catch (error) {
    notify(error);
  }
}

/**
 * Writes that must wait become one.
 * @param {() => string} hash
 * @param {"replace" | "push" | "repeat"} entry `repeat` makes an entry for Back even of the same address.
 */
export function writeAddress(hash, entry) {
  if (pending) return void (pending.entry = entry === "replace" ? pending.entry : entry);
  const delay = clear - BURST * SPACING - performance.now();
  pending = { hash, entry };
  if (delay > 0) pending.timer = window.setTimeout(write, delay);
  else write();
}

// A reload must find the last keystroke.
addEventListener("beforeunload", () => pending && (clearTimeout(pending.timer), write()));

/** After Back or Forward it would overwrite another entry. */
export function dropPendingWrite() {
  clearTimeout(pending?.timer);
  pending = null;
}
