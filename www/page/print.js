// Prints the view once all of its figures are there.

import { dismiss, notify } from "./notice.js";
import { mount } from "./places.js";

/** Milliseconds between looks at the work, the looks that must find none, and the most that are taken. */
const [LOOK, CALM, MOST] = [250, 4, 360];
const WORKING = ".view:not([hidden]) :is(.status progress:not([hidden]), [data-computing])";
const WAITING = "Computing the figures. Printing begins when they are all there.";

const waiting = () =>
  /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".view:not([hidden]) [data-module]:not(.mounted)"));

/** Those of the supplement's sections that nobody has scrolled to. */
export const mountAll = () => Promise.allSettled([...waiting()].map(mount));

export async function printWhole() {
  if (waiting().length || document.querySelector(".view:not([hidden]) [data-computing]")) {
    notify(WAITING);
    await mountAll();
    for (let [looks, calm] = [0, 0]; calm < CALM && looks < MOST; looks++) {
      await new Promise((resolve) => setTimeout(resolve, LOOK));
      calm = document.querySelector(WORKING) ? 0 : calm + 1;
    }
    dismiss(WAITING);
  }
  print();
}
