// Keeps a click on the control that it was meant for, while the page changes under the pointer.

/** What waits for the mouse button, or `null` while that is up. @type {(() => void)[] | null} */
let waiting = null;
/** The button under the first click of a double one. @type {Element | null} */
let first = null;

function release() {
  const works = waiting ?? [];
  waiting = null;
  works.forEach((work) => work());
}

/**
 * A box that is left by a click changes while the button is still down. If that moved or rebuilt what is under the
 * pointer, there would be no click. So `work` waits until the click has found its target, and goes just before it.
 * @param {() => void} work
 */
export function beforeClick(work) {
  if (waiting) waiting.push(work);
  else work();
}

/** Resolves at once, or else when the click under way has had its effect. An answer to something else waits for that. */
export const afterClick = () =>
  new Promise((resolve) => (waiting ? waiting.push(() => setTimeout(resolve)) : resolve(null)));

/** @type {(event: Event, selector: string) => Element | null} */
const within = ({ target }, selector) => (target instanceof Element ? target.closest(selector) : null);

// An open menu keeps the mouse to itself, so no release would be heard.
addEventListener("mousedown", (event) => event.button || within(event, "select") || (waiting ??= []), true);
for (const type of ["mouseup", "dragend", "contextmenu"]) addEventListener(type, () => setTimeout(release), true);
addEventListener("blur", release);

addEventListener(
  "click",
  (event) => {
    release();
    const button = within(event, "button");
    if (event.detail === 1) first = button;
    // The second half of a double click is not for the button that has moved into the place of the first.
    else if (event.detail > 1 && button && button !== first) event.stopPropagation();
  },
  true,
);
