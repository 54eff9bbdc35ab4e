// The fields of a formula system, as the text that a visitor types.

import { field } from "../page/controls.js";
import { h } from "../page/dom.js";
import { Editor } from "./editor.js";
import { toList, toNumber } from "./fields.js";

/** @import { Problem } from "./types.js" */

/** @typedef {{ label: string, hint: string, write: (value: any) => string, read: (text: string) => unknown }} Field */

const names = { write: (/** @type {string[]} */ list) => list.join(", "), read: toList };
const numbers = {
  ...names,
  hint: "automatic",
  read: (/** @type {string} */ text) => (text.trim() ? toList(text).map(toNumber) : null),
};

/** By their names in `system`. @type {Record<string, Field>} */
const FIELDS = {
  coordinates: { label: "Coordinates", hint: "x, y", ...names },
  parameters: {
    label: "Parameters",
    hint: "k = 1, m = 2",
    write: (values) =>
      Object.entries(values)
        .map(([name, value]) => `${name} = ${value}`)
        .join(", "),
    read: (text) => {
      const pairs = toList(text.replace(/\s*=\s*/g, "=")).map((pair) => pair.split("="));
      return Object.fromEntries(pairs.map(([name, value = ""]) => [name, toNumber(value)]));
    },
  },
  vectors: {
    label: "Position vectors",
    hint: "none, or (x, y) (u, w)",
    write: (vectors) => vectors.map((/** @type {string[]} */ vector) => `(${vector.join(", ")})`).join(" "),
    read: (text) =>
      text
        .split(/[()[\]]/)
        .map(toList)
        .filter((vector) => vector.length),
  },
  angles: { label: "Angles", hint: "none", ...names },
  q: { label: "Start position", ...numbers },
  v: { label: "Start velocity", ...numbers },
};

export class FormulaForm {
  /** @type {Record<string, HTMLInputElement>} */
  #inputs = {};
  #problem = h("p", { class: "problem", "aria-live": "polite" });

  /** @param {() => void} onInput */
  constructor(onInput) {
    this.editor = new Editor("Lagrangian (a prime marks a velocity)", onInput);
    const fields = Object.entries(FIELDS).map(([key, { label, hint }]) => {
      const attributes = { placeholder: hint, spellcheck: "false", autocapitalize: "off", autocomplete: "off" };
      this.#inputs[key] = h("input", { type: "text", ...attributes, oninput: onInput });
      return field(label, this.#inputs[key]);
    });
    // A start of the old length would only be refused.
    this.#inputs.coordinates.addEventListener("change", () => {
      const { coordinates, q, v } = this.system;
      if ([q, v].every((start) => !start || start.length === coordinates.length)) return;
      this.#inputs.q.value = this.#inputs.v.value = "";
      onInput();
    });
    this.element = h("div", {}, this.editor.element, h("div", { class: "formula-fields" }, fields), this.#problem);
  }

  /** @returns {Record<string, any>} */
  get system() {
    const values = Object.entries(FIELDS).map(([key, { read }]) => [key, read(this.#inputs[key].value)]);
    return { name: "formula", lagrangian: this.editor.input.value, ...Object.fromEntries(values) };
  }

  set system(system) {
    this.editor.set(system.lagrangian ?? "");
    for (const [key, { write }] of Object.entries(FIELDS))
      this.#inputs[key].value = system[key] ? write(system[key]) : "";
  }

  /**
   * Shows what is wrong at the field that it is about.
   * @param {Problem | undefined} problem
   * @param {{ span: { start: number, end: number }, message: string } | null | undefined} mistake
   */
  mark(problem, mistake) {
    const [, key = "", entry] = problem?.path?.split(/[.[]/) ?? [];
    const message = (mistake ?? problem)?.message ?? "";
    this.editor.mark(
      key === "lagrangian" ? `${message.replace(/^[a-z]/, (first) => first.toUpperCase())}.` : "",
      mistake?.span ?? null,
    );
    for (const [name, input] of Object.entries(this.#inputs)) input.ariaInvalid = String(name === key);
    const subject = `${FIELDS[key]?.label ?? "The formula"}${key === "parameters" && entry ? ` (${entry})` : ""}`;
    this.#problem.textContent = problem && key !== "lagrangian" ? `${subject}: ${message}.` : "";
  }
}
