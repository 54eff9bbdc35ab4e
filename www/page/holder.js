// Holds the result that a view shows, and marks it when the form no longer has the settings that made it.

import { h } from "./dom.js";

/** @template {object & { stop?(): unknown }} Result */
export class Holder {
  element = h("p", { class: "outdated", role: "status", hidden: true });
  /** @type {Result | null} */
  result = null;
  #settingsOf;
  #showing;

  /**
   * @param {(result: Result) => string | undefined} settingsOf What made a result, once that is known.
   * @param {HTMLElement[]} showing What shows it.
   */
  constructor(settingsOf, ...showing) {
    this.#settingsOf = settingsOf;
    this.#showing = showing;
  }

  /**
   * Ends the work of the result that it replaces.
   * @template {Result | null} Next
   * @param {Next} next
   */
  take(next) {
    if (next !== this.result) this.result?.stop?.();
    this.result = next;
    this.#mark("");
    return next;
  }

  /**
   * @param {string | null} settings The form's, or `null` if it is at fault.
   * @param {string} remedy
   * @returns {boolean} Whether the result is of other settings.
   */
  compare(settings, remedy) {
    const made = this.result ? this.#settingsOf(this.result) : undefined;
    const outdated = made !== undefined && made !== settings;
    this.#mark(outdated ? `The settings have changed since the run that is shown. ${remedy}` : "");
    return outdated;
  }

  /** @param {string} words */
  #mark(words) {
    if (this.element.textContent !== words) Object.assign(this.element, { textContent: words, hidden: !words });
    this.#showing.forEach((element) => element.classList.toggle("faded", Boolean(words)));
  }
}
