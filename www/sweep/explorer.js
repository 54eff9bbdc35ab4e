// A sweep's results: a figure with its controls, and the table.

import { Figure } from "../figure/figure.js";
import { choice, menu } from "../page/controls.js";
import { fill, h, plain } from "../page/dom.js";
import { curves } from "./curves.js";
import { dimensionsOf } from "./dimensions.js";
import { heatMap } from "./heat.js";
import { parallel } from "./parallel.js";
import { addPicking } from "./picking.js";
import { RunTable } from "./table.js";
import { FIGURES, fieldName, pathsOf, valueName } from "./words.js";

/** @import { Chart, Dimension } from "./dimensions.js" */
/** @import { Definition, Row } from "./types.js" */

/** @type {[string, string][]} */
const KINDS = [
  ["curves", "Curves"],
  ["heat", "Heat map"],
  ["parallel", "Parallel"],
];
const IN_TABLE = ["t_valid", "max_position_error", "test_mse"];
/** A field with more levels than this starts pooled, and is not offered as series unless asked for. */
const FEW = 12;

export class Explorer {
  /** The visitor's choices: `kind`, `figure`, `x`, `by`, and a level for any other field. @type {Record<string, unknown>} */
  view = {};
  /** @type {Dimension[]} */
  #dimensions = [];
  /** @type {string[]} */
  #paths = [];
  /** @type {Row[]} */
  #rows = [];
  /** @type {Chart | null} */
  #chart = null;
  #layout = "";
  #controls = h("div", { class: "controls" });
  #table = new RunTable();
  figure = new Figure({
    id: "sweep",
    title: "The sweep",
    caption: "Click a run to open it in the lab, with its own figures.",
    embeddable: false,
  });
  element = h("div", { class: "explorer" }, this.#controls, this.figure.element, this.#table.element);

  /** @param {(view: Record<string, unknown>) => void} onView */
  constructor(onView) {
    this.onView = onView;
    /** @param {Row} row */
    const nameOf = ({ values }) =>
      this.#paths.map((path, i) => `${fieldName(path)}: ${valueName(path, values[i])}`).join(" · ");
    addPicking(this.figure, () => this.#chart, nameOf);
  }

  /**
   * @param {Definition} sweep
   * @param {{ values: any[] }[]} points Finished or not.
   */
  setSweep(sweep, points) {
    [this.#paths, this.#dimensions, this.#layout] = [pathsOf(sweep), dimensionsOf(sweep, points), ""];
  }

  /** @param {Row[]} rows */
  show(rows = this.#rows) {
    this.#rows = rows;
    this.element.hidden = !rows.length;
    const figures = Object.keys(FIGURES).filter(
      (key) => key === "t_valid" || rows.some(({ report }) => report[key] != null),
    );
    const key =
      figures.find((other) => other === this.view.figure) ??
      (figures.includes("holdout_error") ? "holdout_error" : "t_valid");
    this.#table.show(
      rows,
      this.#paths,
      figures.filter((other) => other === key || IN_TABLE.includes(other)),
    );
    this.#controls.hidden = this.figure.element.hidden = !this.#dimensions.length;
    if (!rows.length || !this.#dimensions.length) return;

    const { kind, x, by, fixed } = this.#choices();
    const slice = rows.filter((row) =>
      fixed.every(({ dimension, level }) => level < 0 || dimension.level(row) === level),
    );
    if (kind === "parallel") this.#chart = parallel(rows, key, this.#dimensions, this.element.clientWidth);
    else this.#chart = kind === "heat" && by ? heatMap(slice, key, x, by) : curves(slice, key, x, by);
    const held = fixed.map(
      ({ dimension: { name, levels }, level }) => `${name}: ${levels[level]?.label ?? "all values pooled"}. `,
    );
    const { description, numbers } = this.#chart;
    this.figure.show({ ...description, footnote: held.join("") + description.footnote }, numbers);

    const layout = JSON.stringify([kind, key, figures, x.path, by?.path, fixed.map(({ level }) => level)]);
    if (layout !== this.#layout) this.#buildControls(key, figures);
    this.#layout = layout;
  }

  /** What the visitor chose, where this sweep allows it. */
  #choices() {
    const [all, view] = [this.#dimensions, this.view];
    const kinds = all.length > 1 ? KINDS : KINDS.slice(0, 1);
    const x = all.find(({ path }) => path === view.x) ?? all.find(({ numeric }) => numeric) ?? all[0];
    const others = all.filter((other) => other !== x);
    const few = others.filter(({ levels, binned }) => levels.length <= FEW && !binned);
    const usual =
      all.filter(({ binned }) => binned).length > 1 ? "parallel" : others.length && !few.length ? "heat" : "curves";
    const kind = kinds.find(([name]) => name === view.kind)?.[0] ?? usual;
    const first =
      kind === "heat"
        ? (others.find(({ numeric }) => numeric) ?? others[0])
        : (few.find(({ path }) => path === "model.symmetry") ?? few[0]);
    const by = others.find(({ path }) => path === view.by) ?? first;
    const pooled = all.some(({ binned }) => binned);
    const fixed = (kind === "parallel" ? [] : others.filter((other) => other !== by)).map((dimension) => {
      const chosen = view[dimension.path];
      const valid = typeof chosen === "number" && (chosen === -1 || chosen in dimension.levels);
      return { dimension, level: valid ? chosen : pooled || dimension.levels.length > 200 ? -1 : 0 };
    });
    return { kinds, kind, x, by, others, fixed };
  }

  /** @type {(key: string, figures: string[]) => void} */
  #buildControls(key, figures) {
    const { kinds, kind, x, by, others, fixed } = this.#choices();
    /** @type {<T>(make: typeof menu<T>, name: string, label: string, choices: [T, string][], value: T) => HTMLElement} */
    const control = (make, name, label, choices, value) => {
      const made = make(
        label,
        choices.map(([one, text]) => [one, plain(text)]),
        (chosen) => {
          this.view = { ...this.view, [name]: chosen };
          this.show();
          this.onView(this.view);
          /** @type {HTMLElement | null} */ (
            this.#controls.querySelector(`[data-name="${CSS.escape(name)}"] :is(select, input:checked)`)
          )?.focus();
        },
      );
      made.set(value);
      made.element.dataset.name = name;
      return made.element;
    };
    /** @type {(dimensions: Dimension[]) => [string, string][]} */
    const named = (dimensions) => dimensions.map(({ path, name }) => [path, name]);
    const flat = kind !== "parallel" && others.length > 0;
    fill(
      this.#controls,
      kinds.length > 1 && control(choice, "kind", "Show", kinds, kind),
      control(
        menu,
        "figure",
        "Figure",
        figures.map((other) => [other, FIGURES[other]]),
        key,
      ),
      flat && control(menu, "x", "Across", named(this.#dimensions), x.path),
      flat && control(menu, "by", kind === "heat" ? "Up" : "One curve for each", named(others), by?.path ?? ""),
      fixed.map(({ dimension: { path, name, levels }, level }) => {
        const choices = levels.slice(0, 200).map(({ label }, i) => /** @type {[number, string]} */ ([i, label]));
        return control(menu, path, name, [...choices, [-1, "All, pooled"]], level);
      }),
    );
  }
}
