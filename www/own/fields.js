// Controls that the file's and the formula's settings share.

import { field, menu, toggle } from "../page/controls.js";
import { h } from "../page/dom.js";
import { SYMMETRIES } from "../run/look.js";

/** @import { Child } from "../page/dom.js" */

/**
 * A checkbox that starts out as `value`.
 * @type {(label: string, value: boolean, onChange: (value: boolean) => unknown) => HTMLElement}
 */
export function checkbox(label, value, onChange) {
  const control = toggle(label, onChange);
  control.set(value);
  return control.element;
}

/**
 * A line of text that calls back when it is left or entered.
 * @type {(label: string, value: string, onChange: (text: string) => unknown, attributes?: Record<string, string>) => HTMLElement}
 */
export function textField(label, value, onChange, attributes = {}) {
  const input = h("input", {
    type: "text",
    spellcheck: "false",
    autocapitalize: "off",
    autocomplete: "off",
    ...attributes,
  });
  input.value = value;
  input.addEventListener("change", () => onChange(input.value));
  return field(label, input);
}

/**
 * A number, a fraction such as 1/30, or `null` for no text. Other text stays as it is, for the worker to refuse.
 * @param {string} text
 */
export function toNumber(text) {
  const [above, below = "1", ...more] = text.replaceAll("−", "-").replaceAll(",", ".").split("/");
  const value = Number(above) / Number(below);
  return !text.trim() ? null : Number.isFinite(value) && !more.length ? value : text.trim();
}

/** @param {string} text */
export const toList = (text) => text.split(/[\s,;]+/).filter(Boolean);

/** @type {(form: string, onChange: (form: string) => unknown) => HTMLElement} */
export function formMenu(form, onChange) {
  /** @type {[string, string][]} */
  const forms = [
    ["mechanical", "Mechanical: ½mv² − V(q)"],
    ["quadratic", "Quadratic in the velocities"],
    ["general", "General: any L(q, v)"],
  ];
  const control = menu("Form of the Lagrangian", forms, onChange);
  control.set(form);
  return control.element;
}

/**
 * @param {string[]} admitted
 * @param {string[]} chosen
 * @param {(symmetry: string[]) => unknown} onChange
 * @param {(name: string) => Child} [remark]
 */
export function symmetryToggles(admitted, chosen, onChange, remark = () => null) {
  /** @type {(name: string, on: boolean) => void} */
  const change = (name, on) => {
    const next = new Set(chosen);
    next[on ? "add" : "delete"](name);
    // Reflections extend rotations.
    if (on && name === "reflection") next.add("rotation");
    if (!next.has("rotation")) next.delete("reflection");
    onChange([...next]);
  };
  const one = (/** @type {string} */ name) =>
    h(
      "div",
      {},
      checkbox(SYMMETRIES[name], chosen.includes(name), (on) => change(name, on)),
      remark(name),
    );
  return h("fieldset", { class: "symmetries" }, h("legend", {}, "Symmetries to build in"), admitted.map(one));
}

/**
 * Rebuilds some controls, and gives the focus back to the one that had it.
 * @param {HTMLElement} element
 * @param {() => void} rebuild
 */
export function keepingFocus(element, rebuild) {
  const controls = () => /** @type {HTMLInputElement[]} */ ([...element.querySelectorAll("input, select")]);
  const nameOf = (/** @type {HTMLInputElement} */ control) => control.ariaLabel ?? control.labels?.[0]?.textContent;
  const focused = controls().find((control) => control === document.activeElement);
  const name = focused && nameOf(focused);
  rebuild();
  if (name)
    controls()
      .find((control) => nameOf(control) === name)
      ?.focus();
}
