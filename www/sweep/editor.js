// The controls that define a sweep. What is typed goes to the worker as it is, to be checked there.

import { fieldsOf, withField } from "../lab/fields.js";
import { Form } from "../lab/form.js";
import { button, choice, field, menu } from "../page/controls.js";
import { fill, h, plain } from "../page/dom.js";
import { call } from "../work/pool.js";
import { SUGGESTED } from "./presets.js";
import { fieldName, readList, readValue, writeList } from "./words.js";

/** @import { Definition, Range } from "./types.js" */

/** @typedef {[string, any[] | Range]} Entry */

/** @type {[string, string][]} */
const SPACINGS = [
  ["list", "List"],
  ["linear", "Linear range"],
  ["log", "Log range"],
];

/**
 * @param {string} label
 * @param {unknown} value
 * @param {(text: string) => void} change
 * @param {string} [placeholder]
 */
function box(label, value, change, placeholder) {
  const attributes = {
    type: "text",
    value: String(value ?? ""),
    placeholder,
    spellcheck: "false",
    autocomplete: "off",
  };
  /** @type {HTMLInputElement} */
  const input = h("input", { ...attributes, onchange: () => change(input.value) });
  return field(label, input);
}

/**
 * The same span of values in another spacing.
 * @type {(values: any[] | Range, spacing: string) => any[] | Range}
 */
function respaced(values, spacing) {
  if (!Array.isArray(values)) return spacing === "list" ? [values.from, values.to] : { ...values, scale: spacing };
  return { from: values[0], to: values.at(-1), count: Math.max(2, values.length), scale: spacing };
}

export class Editor {
  /** @type {Definition} */
  definition = { vary: {} };
  /** Each field of the first point, with its value. @type {Map<string, unknown>} */
  #fields = new Map();
  #rows = h("div", { class: "varied" });
  #draws = h("div", { class: "controls" });
  #text = h("textarea", {
    rows: 12,
    spellcheck: "false",
    "aria-label": "The sweep as JSON",
    onchange: () => this.#readText(),
  });
  #form = new Form((path, value) => this.#change({ base: withField(this.definition.base ?? {}, path, value) }));
  element = h(
    "div",
    { class: "editor" },
    this.#rows,
    this.#draws,
    h(
      "details",
      { class: "shared" },
      h("summary", {}, "What all runs share"),
      h("p", { class: "muted" }, "A field that is varied above shows its first value here."),
      this.#form.element,
    ),
    h("details", {}, h("summary", {}, "As JSON, the input of ", h("code", {}, "noether sweep")), this.#text),
  );

  /** @param {(source: Definition | string, rebuild: boolean) => void} onChange Text is JSON that is yet to be checked. */
  constructor(onChange) {
    this.onChange = onChange;
  }

  /**
   * @param {Definition} definition
   * @param {boolean} [rebuild] False where the controls already show it.
   */
  show(definition, rebuild = true) {
    this.definition = definition;
    this.#text.value = JSON.stringify(definition, null, 2).replace(/\[[^{}[\]]*\]/g, (list) =>
      list.replace(/\s*\n\s*/g, " "),
    );
    if (rebuild) this.#build();
  }

  /**
   * Offers the fields of this experiment.
   * @param {string} experiment
   */
  async describe(experiment) {
    const before = [...this.#fields.keys()].join();
    this.#fields = new Map(fieldsOf(JSON.parse(experiment)));
    if ([...this.#fields.keys()].join() !== before) this.#build();
    this.#form.show(await call("describe", { experiment }));
  }

  /**
   * Marks the row that an error names.
   * @param {string} [path]
   */
  blame(path = "") {
    Object.keys(this.definition.vary).forEach((name, i) => {
      const faulty = `${path.replace(/^vary\./, "").replace("[", ".")}.`.startsWith(`${name}.`);
      this.#rows.children[i]
        ?.querySelectorAll("input")
        .forEach((input) => (input.ariaInvalid = faulty ? "true" : null));
    });
  }

  #readText() {
    this.onChange(this.#text.value, true);
  }

  /** @type {(changes: Partial<Definition>, rebuild?: boolean) => void} */
  #change(changes, rebuild = false) {
    // A preset's name no longer fits once its fields differ.
    const same = !changes.vary || Object.keys(changes.vary).join() === Object.keys(this.definition.vary).join();
    this.show({ ...this.definition, ...changes, name: same ? this.definition.name : undefined }, rebuild);
    this.onChange(this.definition, false);
  }

  /** @type {(index: number, entry: Entry | null, rebuild?: boolean) => void} */
  #setEntry(index, entry, rebuild) {
    const entries = Object.entries(this.definition.vary).toSpliced(index, 1, ...(entry ? [entry] : []));
    this.#change({ vary: Object.fromEntries(entries) }, rebuild);
  }

  /** @type {(path: string) => Entry} */
  #suggest(path) {
    return [path, SUGGESTED[path] ?? [this.#fields.get(path) ?? null]];
  }

  /** @type {(entry: Entry, index: number) => HTMLElement} */
  #row([path, values], index) {
    const { vary, random } = this.definition;
    const free = [...new Set([...this.#fields.keys(), path])].filter((other) => other === path || !(other in vary));
    const names = free.map((other) => /** @type {[string, string]} */ ([other, plain(fieldName(other))]));
    const fields = menu("Vary", names, (other) => this.#setEntry(index, this.#suggest(other), true));
    const now = () => this.definition.vary[path];
    const spacings = menu("Over", SPACINGS, (to) => this.#setEntry(index, [path, respaced(now(), to)], true));
    fields.set(path);
    spacings.set(Array.isArray(values) ? "list" : (values.scale ?? "linear"));
    /** @type {(key: "from" | "to" | "count", label: string, empty?: string) => HTMLElement} */
    const part = (key, label, empty) => {
      /** @param {string} text */
      const change = (text) =>
        this.#setEntry(index, [path, { ...now(), [key]: text.trim() ? readValue(text) : undefined }]);
      return box(label, /** @type {Range} */ (values)[key], change, empty);
    };
    const inputs = Array.isArray(values)
      ? [box("Values", writeList(path, values), (text) => this.#setEntry(index, [path, readList(path, text)]))]
      : [part("from", "From"), part("to", "To"), part("count", "Count", random && "any")];
    const remove = button("Remove", () => this.#setEntry(index, null, true), "quiet");
    const label = plain(fieldName(path));
    return h(
      "div",
      { role: "group", "aria-label": label },
      fields.element,
      spacings.element,
      h("div", { class: "values" }, inputs),
      remove,
    );
  }

  #build() {
    const focusable = () => [...this.element.querySelectorAll("input, select, button")];
    const focused = focusable().findIndex((control) => control === document.activeElement);
    const { vary, random } = this.definition;
    fill(
      this.#rows,
      Object.entries(vary).map((entry, i) => this.#row(entry, i)),
    );
    const add = button("Vary another field", () => {
      const offered = ["training.seed", "training.noise", "training.samples", "model.width", ...this.#fields.keys()];
      const next = offered.find((path) => !(path in this.definition.vary));
      if (next) this.#setEntry(Infinity, this.#suggest(next), true);
    });
    /** @type {[boolean, string][]} */
    const ways = [
      [false, "Every combination"],
      [true, "Random draws"],
    ];
    const way = choice("Points", ways, (drawn) => {
      // A range is drawn from as a continuum, and needs a count on a grid.
      const recount = Object.entries(this.definition.vary).map(([path, values]) => [
        path,
        Array.isArray(values) ? values : { ...values, count: drawn ? undefined : (values.count ?? 4) },
      ]);
      this.#change({ vary: Object.fromEntries(recount), random: drawn ? { draws: 24, seed: 1 } : undefined }, true);
    });
    way.set(Boolean(random));
    /** @type {(key: "draws" | "seed", label: string) => HTMLElement} */
    const part = (key, label) =>
      box(label, random?.[key] ?? 1, (text) =>
        this.#change({ random: { draws: 1, ...this.definition.random, [key]: readValue(text) } }),
      );
    fill(this.#draws, add, way.element, random && [part("draws", "Draws"), part("seed", "Seed of the draws")]);
    /** @type {HTMLElement | undefined} */ (focusable()[focused])?.focus();
  }
}
