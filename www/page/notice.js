// Messages that belong to no one figure. The last three stay, and so does each that offers an action.

import { h } from "./dom.js";

/**
 * Shows a message, unless the same one is showing and there is nothing to do about it.
 * @param {unknown} message Text or an error.
 * @param {{ label: string, run: () => unknown }} [action]
 */
export function notify(message, action) {
  const text = (message instanceof Error ? message.message : String(message)).slice(0, 600);
  const list = /** @type {HTMLElement} */ (document.getElementById("notices"));
  const shown = [...list.querySelectorAll("p")].find(({ textContent }) => textContent === text);
  if (shown && !action) return;
  // Back still leads to what an older one of the same words would undo.
  shown?.parentElement?.remove();
  /** @type {HTMLElement} */
  const notice = h(
    "div",
    { class: "notice" },
    h("p", {}, text),
    action && h("button", { type: "button", onclick: () => (notice.remove(), action.run()) }, action.label),
    h("button", { type: "button", class: "quiet", onclick: () => notice.remove() }, "Dismiss"),
  );
  list.append(notice);
  list.scrollTop = list.scrollHeight;
  const plain = [...list.children].filter((other) => other.querySelectorAll("button").length === 1);
  if (list.children.length > 3 && plain[0] !== notice) plain[0]?.remove();
}

/** Takes away the message of work that has ended. @param {string} text */
export function dismiss(text) {
  for (const shown of document.querySelectorAll("#notices p"))
    if (shown.textContent === text) shown.parentElement?.remove();
}
