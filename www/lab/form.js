// A control for every field of an experiment. The worker checks the values.

import { ASSIGNMENTS, Box, FORCES, NAMES, TEXT, numberAt, numbersAt } from "../page/box.js";
import { button, menu, toggle } from "../page/controls.js";
import { fill, h, uniqueId } from "../page/dom.js";
import { fieldAt } from "../page/module.js";
import { SYMMETRIES } from "../run/look.js";
import { call } from "../work/pool.js";
import { GROUPS, fieldsOf } from "./fields.js";

/** @import { Notation } from "../page/box.js" */
/** @import { Control } from "../page/controls.js" */
/** @import { Scene } from "../types.js" */

/** @type {Notation<unknown>} */
const JSON_TEXT = {
  read(text) {
    try {
      return JSON.parse(text);
    } catch (error) {
      throw new Error('write this as JSON, such as [["x", "y"]]', { cause: error });
    }
  },
  write: (value) => JSON.stringify(value),
};

/**
 * How the field at `path` is typed.
 * @type {(path: string, example: unknown) => Pick<Notation<unknown>, "read"> & Pick<Notation<never>, "write">}
 */
function notationOf(path, example) {
  if (path === "system.parameters") return ASSIGNMENTS;
  if (path === "system.forces") return FORCES;
  if (path === "system.coordinates" || path === "system.angles") return NAMES;
  // A file decides these while they are empty.
  if (example === null && ["system.bodies", "system.pivot", "model.drag"].includes(path)) return JSON_TEXT;
  if (fieldAt(path).list) return numbersAt(path);
  if (typeof example === "string") return TEXT;
  return typeof example === "object" && example !== null ? JSON_TEXT : numberAt(path);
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
  const boxes = toggles.length ? toggles.map(({ element }) => element) : "None can be chosen here.";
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
 * @param {unknown} value
 * @param {Scene} scene
 * @param {(value: unknown) => void} change
 * @param {() => void} onUnread
 * @returns {Control<never>}
 */
function controlFor(path, value, { profile, systems }, change, onUnread) {
  const { label, choices, empty, list } = fieldAt(path);
  if (path === "model.symmetry") return symmetries(profile.symmetries, change);
  if (typeof value === "boolean") return toggle(label, change);
  if (!choices.length) {
    const box = new Box(label, /** @type {Notation<unknown>} */ (notationOf(path, value)), change, {
      placeholder: empty ?? undefined,
      onUnread,
    });
    box.element.classList.toggle("whole", list || (value !== null && typeof value !== "number"));
    return box;
  }
  const names = Object.fromEntries(choices);
  const offered =
    { "system.name": systems, "model.form": [...profile.forms, "law", "network", "auto"] }[path] ?? Object.keys(names);
  const control = menu(
    label,
    [...new Set([...offered, String(value ?? "")])].map((key) => [key || null, names[key] ?? key]),
    change,
  );
  control.element.classList.add("whole");
  return control;
}

export class Form {
  /** @type {Map<string, Control<never>>} */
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

  /**
   * @param {(path: string, value: unknown) => void} onChange
   * @param {() => void} [onUnread] Hears of a box that cannot be read.
   */
  constructor(onChange, onUnread = () => {}) {
    this.onChange = onChange;
    this.onUnread = onUnread;
  }

  /** The text of each box that differs from what was last shown. */
  get edits() {
    const edited = [...this.#controls].flatMap(([path, box]) =>
      box instanceof Box && box.edited ? { path, box } : [],
    );
    return Object.fromEntries(edited.map(({ path, box }) => [path, box.input.value]));
  }

  /**
   * Types them again.
   * @param {Record<string, string>} edits
   */
  retype(edits) {
    for (const [path, box] of this.#controls) {
      if (box instanceof Box && Object.hasOwn(edits, path)) box.type(edits[path]);
    }
  }

  /**
   * @param {Scene} scene
   * @param {boolean} [afresh] Also drops what is being typed.
   */
  show(scene, afresh = false) {
    const fields = fieldsOf(scene.experiment);
    const { symmetries, forms } = scene.profile;
    const layout = JSON.stringify([fields.map(([path]) => path), symmetries, forms, scene.experiment.system.name]);
    if (layout !== this.#layout) this.#build(fields, scene);
    this.#layout = layout;
    this.#clearProblem();
    for (const [path, value] of fields) {
      const control = this.#controls.get(path);
      if (afresh && control instanceof Box) control.reset(value);
      else control?.set(/** @type {never} */ (value));
    }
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
    input?.setAttribute("aria-errormessage", this.#problem.id);
    faulty?.closest("details")?.setAttribute("open", "");
    this.#problem.textContent = message;
    if (faulty) faulty.after(this.#problem);
    else this.element.prepend(this.#problem);
  }

  #clearProblem() {
    this.#problem.remove();
    for (const input of this.element.querySelectorAll("[aria-errormessage]")) {
      input.ariaInvalid = input.matches(".unread") ? "true" : null;
      input.removeAttribute("aria-errormessage");
    }
  }

  /** @type {(fields: [string, unknown][], scene: Scene) => void} */
  #build(fields, scene) {
    const focused = [...this.#controls].find(([, { element }]) => element.contains(document.activeElement))?.[0];
    this.#controls = new Map(
      fields.map(([path, value]) => [
        path,
        controlFor(path, value, scene, (changed) => this.onChange(path, changed), this.onUnread),
      ]),
    );
    for (const { group, fields } of this.#groups) {
      const own = [...this.#controls].filter(([path]) => path.split(".")[0] === group);
      const newSeed = button("New seed", async () => this.onChange("training.seed", await call("new_seed", {})));
      fill(
        fields,
        own.flatMap(([path, { element }]) => (path === "training.seed" ? [element, newSeed] : [element])),
      );
    }
    const again = focused && this.#controls.get(focused)?.element.querySelector("input, select");
    if (again instanceof HTMLElement) again.focus();
  }
}
