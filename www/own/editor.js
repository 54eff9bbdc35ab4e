// A box for a formula, which underlines a mistake where it stands. A copy of the text behind the box bears the mark.

import { field } from "../page/controls.js";
import { fill, h, uniqueId } from "../page/dom.js";

export class Editor {
  #behind = h("div", { class: "behind", "aria-hidden": "true" });
  #message = h("p", { class: "problem", id: uniqueId(), "aria-live": "polite" });
  input = h("textarea", { rows: 1, spellcheck: "false", autocapitalize: "off", "aria-describedby": this.#message.id });

  /**
   * @param {string} label
   * @param {(text: string) => void} onInput
   */
  constructor(label, onInput) {
    this.element = field(label, this.input, this.#message);
    this.#message.before(h("div", { class: "formula-box" }, this.#behind, this.input));
    this.input.addEventListener("input", () => {
      this.#copy(null);
      onInput(this.input.value);
    });
  }

  /** @param {string} text */
  set(text) {
    this.input.value = text;
    this.#copy(null);
  }

  /**
   * @param {string} message Empty if nothing is wrong.
   * @param {{ start: number, end: number } | null} span In characters.
   */
  mark(message, span) {
    this.#message.textContent = message;
    this.input.ariaInvalid = String(Boolean(message));
    this.#copy(span);
  }

  /** The copy also gives the box its height. @param {{ start: number, end: number } | null} span */
  #copy(span) {
    const characters = [...this.input.value, " "];
    const [start, end] = span ? [span.start, Math.max(span.end, span.start + 1)] : [0, 0];
    const part = (/** @type {number} */ from, to = Infinity) => characters.slice(from, to).join("");
    fill(this.#behind, part(0, start), span && h("mark", {}, part(start, end)), part(end));
  }
}
