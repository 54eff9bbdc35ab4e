// How a formula is learned: the network's form and symmetries, each with what the formula says to it.

import { menu, toggle } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { isChosen } from "../run/look.js";
import { sentence } from "../run/provenance.js";
import { SymmetryToggles, formMenu } from "./fields.js";
import { symmetryList } from "./symmetries.js";

/** @import { FormulaDraft, FormulaTraits } from "../types.js" */

const VERDICTS = {
  holds: "✓ the formula has it",
  lacks: "✗ the formula lacks it",
  motion_only: "✗ only up to a total derivative",
};

/** What is lacking, beside a list of symmetries that may be of the same kind. @type {Record<string, string | undefined>} */
const IN_PART = {
  rotation: "✗ the formula lacks it about the origin, or about some axis",
  translation: "✗ the formula lacks it in some direction",
  shift: "✗ the formula lacks it for all coordinates together",
};

export class FormulaSettings {
  #found = h("div");
  #listed = "";
  #warnings = h("div", { role: "alert" });
  #warned = "";
  #form;
  #starts;
  #drag;
  #family = 1;
  #symmetries;

  /** @param {(part: "model" | "training", changes: Record<string, unknown>) => unknown} change */
  constructor(change) {
    this.#form = formMenu((form) => change("model", { form }));
    /** @type {[boolean, string][]} */
    const families = [
      [false, "This one path"],
      [true, "A family of other starts"],
    ];
    this.#starts = menu("Train on", families, (family) => change("training", { starts: family ? this.#family : 1 }));
    this.#symmetries = new SymmetryToggles((symmetry) => change("model", { symmetry }));
    this.#drag = toggle("Learn a linear drag", (drag) => change("model", { drag }));
    const menus = h("div", { class: "controls" }, this.#form.element, this.#starts.element, this.#drag.element);
    this.element = h("div", { class: "card learning" }, menus, this.#symmetries.element, this.#warnings, this.#found);
  }

  /** @param {FormulaTraits["found"]} found The formula's own symmetries, if it can be read. */
  list(found) {
    if (JSON.stringify(found) !== this.#listed) fill(this.#found, found && symmetryList(found));
    this.#listed = JSON.stringify(found);
  }

  /** @type {(draft: FormulaDraft, check: FormulaTraits) => void} */
  show({ system, model, training }, { symmetries, found, exceeded, unlearned, family, form: simplest }) {
    const [form, chosen] = [model.form ?? simplest, model.symmetry ?? []];
    this.#family = family;
    this.#form.set(form);
    this.#drag.set(Boolean(model.drag));
    this.#drag.element.hidden = !system.forces && !model.drag;
    this.#starts.set((training?.starts ?? 1) > 1);
    const verdict = (/** @type {string} */ name) => symmetries.find((one) => one.name === name)?.verdict ?? "lacks";
    this.#symmetries.show(
      symmetries.map(({ name }) => name),
      chosen,
      (name) => (verdict(name) === "lacks" && found?.found.length && IN_PART[name]) || VERDICTS[verdict(name)],
    );
    this.list(found);
    this.#symmetries.element.hidden ||= isChosen(form) && !chosen.length;
    const warnings = [
      exceeded.find(([own]) => own === form)?.[1],
      form !== "law" && form !== "auto" && unlearned[model.drag ? 1 : 0],
      ...symmetries.map(({ name, warning }) => chosen.includes(name) && warning),
    ];
    const paragraphs = warnings.map((warning) => warning && h("p", { class: "problem" }, sentence(warning)));
    if (String(warnings) !== this.#warned) fill(this.#warnings, paragraphs);
    [this.#warned, this.#warnings.hidden] = [String(warnings), !warnings.some(Boolean)];
  }
}
