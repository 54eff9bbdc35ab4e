// The controls that define a sweep. The worker checks the values.

import { fieldsOf, withField } from "../lab/fields.js";
import { Form } from "../lab/form.js";
import { Box, numberAt } from "../page/box.js";
import { beforeClick } from "../page/clicks.js";
import { button, choice, menu } from "../page/controls.js";
import { fill, h, plain } from "../page/dom.js";
import { fieldAt } from "../page/module.js";
import { notify } from "../page/notice.js";
import { call } from "../work/pool.js";
import { SUGGESTED } from "./presets.js";
import { listNotation } from "./words.js";

/** @import { Notation } from "../page/box.js" */
/** @import { Definition, ValueRange } from "../types.js" */

/** @typedef {unknown[] | ValueRange} Values */
/** @typedef {[string, Values]} Entry */

/** @type {[string, string][]} */
const SPACINGS = [
  ["list", "List"],
  ["linear", "Linear range"],
  ["log", "Log range"],
];

/** The values of a range that is switched to a list, where it has no count. */
const USUAL_COUNT = 4;

export class Editor {
  /** @type {Definition} */
  definition = { vary: {} };
  /** The text of each box that cannot be read, by its field and its label. @type {Record<string, string>} */
  unread = {};
  /** The JSON as it was last shown. */
  #written = "";
  /** Each field of the first point, with its value. @type {Map<string, unknown>} */
  #fields = new Map();
  /** What each field was before it was last switched between a list and a range. @type {Map<string, [Values, Values]>} */
  #switched = new Map();
  #rows = h("div", { class: "varied" });
  #draws = h("div", { class: "controls" });
  #text = h("textarea", {
    rows: 12,
    spellcheck: "false",
    "aria-label": "The sweep as JSON",
    onchange: () => beforeClick(() => this.onChange(this.#text.value)),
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

  /**
   * @param {(source: Definition | string) => void} onChange Text is JSON that is yet to be checked.
   * @param {(unread: Record<string, string> | null) => void} onUnread
   */
  constructor(onChange, onUnread) {
    this.onChange = onChange;
    this.onUnread = onUnread;
  }

  forgetUnread() {
    this.unread = {};
    this.onUnread(null);
  }

  /** @type {<T>(path: string, label: string, notation: Notation<T>, value: T | undefined, change: (value?: T) => void, placeholder?: string) => HTMLElement} */
  #box(path, label, notation, value, change, placeholder) {
    const key = `${path} ${label}`;
    const keep = () => {
      if (box.unread) this.unread[key] = box.input.value;
      else delete this.unread[key];
      this.onUnread(Object.keys(this.unread).length ? this.unread : null);
    };
    const box = new Box(label, notation, (value) => (keep(), change(value)), { placeholder, onUnread: keep });
    box.reset(value);
    if (Object.hasOwn(this.unread, key)) box.show(this.unread[key]);
    return box.element;
  }

  /**
   * @param {Definition} definition
   * @param {boolean} [rebuild] False where the controls already show it.
   */
  show(definition, rebuild = true) {
    this.definition = definition;
    const text = JSON.stringify(definition, null, 2).replace(/\[[^{}[\]]*\]/g, (list) =>
      list.replace(/\s*\n\s*/g, " "),
    );
    const typing = document.activeElement === this.#text && this.#text.value !== this.#written;
    if (!typing || text !== this.#written) this.#text.value = this.#written = text;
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

  /**
   * Shows JSON that is at fault, to be mended.
   * @param {string} text
   */
  showText(text) {
    this.#text.value = text;
    this.#text.closest("details")?.setAttribute("open", "");
  }

  /**
   * The same values in another spacing. Switching straight back gives what there was.
   * @type {(path: string, spacing: string) => Promise<Values>}
   */
  async #respaced(path, spacing) {
    const values = this.definition.vary[path];
    if (!Array.isArray(values) && spacing !== "list") return { ...values, scale: spacing };
    const [before, after] = this.#switched.get(path) ?? [];
    const spacingBefore = Array.isArray(before) ? "list" : (before?.scale ?? "linear");
    if (before && spacingBefore === spacing && JSON.stringify(after) === JSON.stringify(values)) return before;
    const next = Array.isArray(values)
      ? { from: Number(values[0]), to: Number(values.at(-1)), count: Math.max(2, values.length), scale: spacing }
      : await call("sweep_values", { sweep: { vary: { [path]: { ...values, count: values.count ?? USUAL_COUNT } } } });
    this.#switched.set(path, [values, next]);
    return next;
  }

  /** @type {(path: string, values: Values) => boolean} */
  #isNumeric(path, values) {
    const known = [...(Array.isArray(values) ? values : [0]), this.#fields.get(path)].filter((value) => value != null);
    return known.length
      ? known.every((value) => typeof value === "number")
      : Boolean(fieldAt(path).empty) && !fieldAt(path).list;
  }

  /** @type {(changes: Partial<Definition>, rebuild?: boolean) => void} */
  #change(changes, rebuild = false) {
    // A preset's name no longer fits once its fields differ.
    const same = !changes.vary || Object.keys(changes.vary).join() === Object.keys(this.definition.vary).join();
    this.show({ ...this.definition, ...changes, name: same ? this.definition.name : undefined }, rebuild);
    this.onChange(this.definition);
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
    const names = free.map((other) => /** @type {[string, string]} */ ([other, plain(fieldAt(other).short)]));
    const fields = menu("Vary", names, (other) => this.#setEntry(index, this.#suggest(other), true));
    const now = () => this.definition.vary[path];
    const numeric = this.#isNumeric(path, values);
    const spacings = menu("Over", numeric ? SPACINGS : SPACINGS.slice(0, 1), async (to) => {
      const respaced = await this.#respaced(path, to).catch((error) => (notify(error), now()));
      this.#setEntry(index, [path, respaced], true);
    });
    fields.set(path);
    spacings.set(Array.isArray(values) ? "list" : (values.scale ?? "linear"));
    /** @type {(key: "from" | "to" | "count", label: string, empty?: string) => HTMLElement} */
    const part = (key, label, empty) => {
      const change = (/** @type {number | undefined} */ value) =>
        this.#setEntry(index, [path, { ...now(), [key]: value }]);
      return this.#box(
        path,
        label,
        numberAt(key === "count" ? key : path),
        /** @type {ValueRange} */ (values)[key],
        change,
        empty,
      );
    };
    const inputs = Array.isArray(values)
      ? [
          this.#box(path, "Values", listNotation(path, numeric), values, (list = []) =>
            this.#setEntry(index, [path, list]),
          ),
        ]
      : [part("from", "From"), part("to", "To"), part("count", "Count", random && "any")];
    const remove = button("Remove", () => this.#setEntry(index, null, true), "quiet");
    const label = plain(fieldAt(path).short);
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
        Array.isArray(values) ? values : { ...values, count: drawn ? undefined : (values.count ?? USUAL_COUNT) },
      ]);
      this.#change({ vary: Object.fromEntries(recount), random: drawn ? { draws: 24, seed: 1 } : undefined }, true);
    });
    way.set(Boolean(random));
    /** @type {(key: "draws" | "seed", label: string) => HTMLElement} */
    const part = (key, label) =>
      this.#box("random", label, numberAt(`random.${key}`), random?.[key] ?? 1, (value = 1) =>
        this.#change({ random: { draws: 1, seed: 1, ...this.definition.random, [key]: value } }),
      );
    fill(this.#draws, add, way.element, random && [part("draws", "Draws"), part("seed", "Seed of the draws")]);
    /** @type {HTMLElement | undefined} */ (focusable()[focused])?.focus();
  }
}
