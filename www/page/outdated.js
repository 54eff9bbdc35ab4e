// Marks a result whose settings the form no longer holds.

import { h } from "./dom.js";

export class Outdated {
  element = h("p", { class: "outdated", role: "status", hidden: true });
  #results;

  /** @param {HTMLElement[]} results What shows the result. */
  constructor(...results) {
    this.#results = results;
  }

  /**
   * @param {boolean} outdated
   * @param {string} remedy
   */
  mark(outdated, remedy) {
    const words = outdated ? `The settings have changed since the run that is shown. ${remedy}` : "";
    if (this.element.textContent !== words) Object.assign(this.element, { textContent: words, hidden: !outdated });
    this.#results.forEach((element) => element.classList.toggle("faded", outdated));
  }
}
