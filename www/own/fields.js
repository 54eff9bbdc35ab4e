// Controls that the file's and the formula's settings share. They are made once, so that none changes under a click.

import { menu, toggle } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { SYMMETRIES } from "../run/look.js";

/** @type {[string, string][]} */
const FORMS = [
  ["mechanical", "Mechanical: ½mv² − V(q)"],
  ["quadratic", "Quadratic in the velocities"],
  ["general", "General: any L(q, v)"],
];

/** The forms in which a fit chooses its own model. @type {[string, string][]} */
const GOALS = [
  ["auto", "The better of a formula and a network"],
  ["law", "A formula"],
  ["network", "The best network, with the symmetries found"],
];

/** @param {(form: string) => unknown} onChange */
export const formMenu = (onChange) => menu("Form of the Lagrangian", [...FORMS, ...GOALS.toReversed()], onChange);

/** @param {(form: string) => unknown} onChange */
export function modelMenu(onChange) {
  /** @type {[string, string][]} */
  const networks = FORMS.map(([form, name]) => [form, `Three networks. ${name}`]);
  return menu("Model", [...GOALS, ...networks], onChange);
}

export class SymmetryToggles {
  /** @type {string[]} */
  #chosen = [];
  #admitted = "";
  #legend = h("legend", {}, "Symmetries to build in");
  element = h("fieldset", { class: "symmetries", hidden: true });
  #rows;

  /** @param {(symmetry: string[]) => unknown} onChange */
  constructor(onChange) {
    /** @type {(name: string, on: boolean) => void} */
    const change = (name, on) => {
      const next = new Set(this.#chosen);
      next[on ? "add" : "delete"](name);
      // Reflections extend rotations.
      if (on && name === "reflection") next.add("rotation");
      if (!next.has("rotation")) next.delete("reflection");
      onChange((this.#chosen = [...next]));
    };
    this.#rows = Object.entries(SYMMETRIES).map(([name, label]) => {
      const [control, remark] = [toggle(label, (on) => change(name, on)), h("span", { class: "muted" })];
      return { name, control, remark, element: h("div", {}, control.element, remark) };
    });
  }

  /**
   * @param {string[]} admitted
   * @param {string[]} chosen
   * @param {(name: string) => string} [remarkOn]
   */
  show(admitted, chosen, remarkOn = () => "") {
    const rows = this.#rows.filter(({ name }) => admitted.includes(name));
    if (String(admitted) !== this.#admitted) fill(this.element, this.#legend, ...rows.map(({ element }) => element));
    [this.#admitted, this.#chosen, this.element.hidden] = [String(admitted), chosen, !rows.length];
    for (const { name, control, remark } of rows) {
      control.set(chosen.includes(name));
      Object.assign(remark, { textContent: remarkOn(name), hidden: !remarkOn(name) });
    }
  }
}
