// A control for every field of an experiment. What is typed goes to the worker as it is, to be checked there.

import { button, field, menu, toggle } from "../page/controls.js";
import { fill, h, uniqueId } from "../page/dom.js";
import { SYMMETRIES } from "../run/look.js";
import { call } from "../work/pool.js";
import { GROUPS, fieldAt, fieldsOf } from "./fields.js";

/** @import { Control } from "../page/controls.js" */
/** @import { Scene } from "../run/types.js" */

/** @param {string} text */
function scalar(text) {
  const value = Number(text.replace("−", "-"));
  return text.trim() && Number.isFinite(value) ? value : text.trim();
}

/**
 * A box for a number, a word, a list of those, or else JSON.
 * @param {string} path
 * @param {unknown} example
 * @param {(value: unknown) => void} change
 * @returns {Control<any>}
 */
function box(path, example, change) {
  const { label, empty, list } = fieldAt(path);
  const flat = Array.isArray(example) ? example.every((item) => typeof item !== "object") : Boolean(list);
  const nested = !flat && typeof example === "object" && example !== null;
  /** @param {string} text */
  const read = (text) => {
    if (!text.trim()) return undefined;
    if (flat)
      return text
        .replace(/[[\]()]/g, "")
        .trim()
        .split(/[\s,;]+/)
        .map(scalar);
    if (!nested) return typeof example === "string" ? text : scalar(text);
    try {
      return JSON.parse(text);
    } catch {
      return text;
    }
  };
  /** @type {HTMLInputElement} */
  const input = h("input", {
    type: "text",
    placeholder: empty,
    spellcheck: "false",
    autocomplete: "off",
    onchange: () => change(read(input.value)),
  });
  const element = field(label, input);
  element.classList.toggle("whole", flat || nested || typeof example === "string");
  let shown = "";
  return {
    element,
    set(value) {
      const text = value == null ? "" : flat ? value.join(", ") : nested ? JSON.stringify(value) : String(value);
      // An answer about another field must not undo what is being typed here.
      if (text !== shown || document.activeElement !== input || !input.value) input.value = shown = text;
    },
  };
}

/**
 * @param {string[]} offered
 * @param {(value: string[]) => void} change
 * @returns {Control<string[]>}
 */
function symmetries(offered, change) {
  /** @type {() => void} */
  const read = () => change(offered.filter((_, i) => toggles[i].element.querySelector(":checked")));
  const toggles = offered.map((name) => toggle(SYMMETRIES[name] ?? name, read));
  const boxes = toggles.length ? toggles.map(({ element }) => element) : "This system has none.";
  return {
    element: h(
      "fieldset",
      { class: "ticks whole" },
      h("legend", {}, fieldAt("model.symmetry").label),
      h("p", { class: "controls" }, boxes),
    ),
    set: (chosen) => toggles.forEach((control, i) => control.set(chosen.includes(offered[i]))),
  };
}

/**
 * @param {string} path
 * @param {any} value
 * @param {Scene} scene
 * @param {(value: unknown) => void} change
 * @returns {Control<any>}
 */
function controlFor(path, value, { profile, systems }, change) {
  const { label, choices } = fieldAt(path);
  if (path === "model.symmetry") return symmetries(profile.symmetries, change);
  if (typeof value === "boolean") return toggle(label, change);
  if (!choices) return box(path, value, change);
  const offered = { "system.name": systems, "model.form": profile.forms }[path] ?? Object.keys(choices);
  const control = menu(
    label,
    [...new Set([...offered, value ?? ""])].map((key) => [key || null, choices[key] ?? key]),
    change,
  );
  control.element.classList.add("whole");
  return control;
}

export class Form {
  /** @type {Map<string, Control<any>>} */
  #controls = new Map();
  #layout = "";
  #problem = h("p", { class: "problem whole", role: "alert", id: uniqueId() });
  #groups = Object.entries({ ...GROUPS, backend: "Device" }).map(([group, title], i) => {
    const fields = h("div", { class: "fields" });
    const open = i < 3 && innerWidth > 860;
    return { group, fields, element: h("details", { open }, h("summary", {}, title), fields) };
  });
  element = h(
    "div",
    { class: "form" },
    this.#groups.map(({ element }) => element),
  );

  /** @param {(path: string, value: unknown) => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
  }

  /** @param {Scene} scene */
  show(scene) {
    const fields = fieldsOf(scene.experiment);
    const layout = JSON.stringify([fields.map(([path]) => path), scene.profile, scene.experiment.system.name]);
    if (layout !== this.#layout) this.#build(fields, scene);
    this.#layout = layout;
    for (const [path, value] of fields) this.#controls.get(path)?.set(value);
    this.#clearProblem();
  }

  /**
   * Puts the message under the field at fault.
   * @param {Error & { path?: string }} error
   */
  refuse({ message, path = "" }) {
    this.#clearProblem();
    const faulty = [...this.#controls].find(([known]) => `${path}.`.replace("[", ".").startsWith(`${known}.`))?.[1]
      .element;
    const input = faulty?.querySelector("input, select");
    input?.setAttribute("aria-invalid", "true");
    input?.setAttribute("aria-describedby", this.#problem.id);
    faulty?.closest("details")?.setAttribute("open", "");
    this.#problem.textContent = message;
    if (faulty) faulty.after(this.#problem);
    else this.element.prepend(this.#problem);
  }

  #clearProblem() {
    this.#problem.remove();
    for (const input of this.element.querySelectorAll("[aria-invalid]")) {
      input.removeAttribute("aria-invalid");
      input.removeAttribute("aria-describedby");
    }
  }

  /** @type {(fields: [string, any][], scene: Scene) => void} */
  #build(fields, scene) {
    const focused = [...this.#controls].find(([, { element }]) => element.contains(document.activeElement))?.[0];
    this.#controls = new Map(
      fields.map(([path, value]) => [path, controlFor(path, value, scene, (changed) => this.onChange(path, changed))]),
    );
    for (const { group, fields } of this.#groups) {
      const own = [...this.#controls].filter(([path]) => path.split(".")[0] === group);
      const newSeed = button("New seed", async () => this.onChange("training.seed", (await call("new_seed")).seed));
      fill(
        fields,
        own.flatMap(([path, { element }]) => (path === "training.seed" ? [element, newSeed] : [element])),
      );
    }
    const again = focused && this.#controls.get(focused)?.element.querySelector("input, select");
    if (again instanceof HTMLElement) again.focus();
  }
}
