// The figures of a published result that are drawn from its models: paths with a start to drag, and what follows from them.

import { Clock } from "../figure/clock.js";
import { button } from "../page/controls.js";
import { fill, h, oncePerFrame } from "../page/dom.js";
import { isRestarting } from "../run/case.js";
import { comparison } from "../run/comparison.js";
import { chargesFigure, chargesOf, distancesFigure, lossFigure, mainCharges } from "../run/curves.js";
import { addHandles } from "../run/handles.js";
import { seriesOf, timeKnown } from "../run/look.js";
import { pathsFigure, projectionOf } from "../run/paths.js";
import { Status } from "../run/status.js";
import { toldApart } from "../run/subject.js";
import { Running } from "./running.js";
import { Slider } from "./sliders.js";
import { startOn } from "./start.js";

/** @import { Figure } from "../figure/figure.js" */
/** @import { Description } from "../figure/types.js" */
/** @import { Start } from "../run/handles.js" */
/** @import { Series } from "../run/look.js" */
/** @import { Stored } from "./running.js" */
/** @import { FigureKind, Frame, Outline, PagePart } from "../types.js" */

/** A fitted model has no truth beside it. @type {(series: Series, label: string) => Series} */
function asFitted({ trace, warnings, ...series }, label) {
  const { position_error: _, ...curves } = trace?.curves ?? {};
  return {
    ...series,
    label,
    // It has no figure of the energy to point to.
    warnings: warnings.filter((warning) => !warning.includes("max_energy_balance")),
    color: { ink: "symmetric" },
    trace: trace && { ...trace, curves, truth: null },
  };
}

export class Live {
  clock = new Clock();
  numbers = h("div");
  /** Those that the author chose, once they are added. @type {Map<FigureKind, Figure>} */
  #figures = new Map();
  #status = new Status({ quiet: true });
  #gap = h("p", { class: "muted", hidden: true }, "The sweep has no finished run at these values.");
  hint = h("p", { class: "muted hint" });
  /** @type {ReturnType<typeof startOn> | undefined} */
  #handles;
  /** The axes stand still under a drag. @type {Frame | undefined} */
  #held;
  #tabled = "";
  #changed = oncePerFrame(() => this.#draw());
  #reset = button("Reset", () => {
    this.running.sliders.forEach((slider) => slider.reset());
    this.#move(null, true);
  });
  #mark = { first: () => {}, ended: () => {} };
  /** Resolves when there is something to see. @type {Promise<void>} */
  first = new Promise((resolve) => (this.#mark.first = resolve));
  /** And when all is there. @type {Promise<void>} */
  whole = new Promise((resolve) => (this.#mark.ended = () => resolve(null)))
    .then(() => Promise.all(this.running.cases.map(({ sampled }) => sampled)))
    .then(() => this.#showCases());

  /**
   * @param {PagePart} part
   * @param {Outline} outline
   * @param {Stored[]} stored
   */
  constructor(part, outline, stored) {
    this.part = part;
    this.isFit = outline.file !== null;
    const onMove = () => this.#move(this.running.start, true);
    const sliders = part.sliders.flatMap((chosen) =>
      outline.dials.filter(({ path }) => path === chosen.path).map((dial) => new Slider(dial, chosen, onMove)),
    );
    const twin = part.figures.some(({ kind }) => kind === "distances");
    // A hidden tab has no frames, and its figures are still wanted for a site or a print.
    const onChange = () => (document.hidden ? this.#draw() : this.#changed());
    /** @type {Running} */
    this.running = new Running(stored, sliders, { twin, onChange });
    const dials =
      sliders.length > 0 &&
      h(
        "div",
        { class: "sliders" },
        sliders.map(({ element }) => element),
      );
    const transport = h("div", { class: "controls transport" }, this.clock.element, this.#reset);
    this.controls = h("div", { class: "dashboard" }, dials, transport, this.#gap, this.#status.element);
  }

  /** @type {(kind: FigureKind, figure: Figure) => void} */
  add(kind, figure) {
    this.#figures.set(kind, figure);
  }

  begin() {
    this.running.follow();
    this.#draw();
  }

  /** @type {(start: Start | null, settled: boolean) => void} */
  #move(start, settled) {
    this.#held = settled ? undefined : (this.#held ?? this.#figures.get("paths")?.frames[0]);
    this.running.start = start;
    this.clock.choose(null, false);
    this.#figures.get("paths")?.onDraw();
    this.running.follow();
    this.#changed();
  }

  get #start() {
    const { scene } = this.running.cases[0] ?? {};
    const own = scene && {
      q: scene.experiment.rollout.q ?? scene.start.q,
      v: scene.experiment.rollout.v ?? scene.start.v,
    };
    return this.running.start ?? own ?? undefined;
  }

  #draw() {
    const { running } = this;
    const { cases, chosen, isBehind } = running;
    this.#status.show(cases);
    this.#reset.disabled = !running.start && !running.sliders.some(({ isMoved }) => isMoved);
    this.#gap.hidden = chosen.length > 0;
    this.#figures.forEach(({ element }) => element.classList.toggle("faded", !chosen.length));
    this.numbers.hidden = !chosen.length;
    this.#showCases();
    running.follow();
    if (cases.every(({ trace, error }) => trace ?? error)) this.#mark.first();
    if (!isBehind && cases.every(({ state, hold }) => state === "done" || state === "failed" || hold))
      this.#mark.ended();
  }

  #showCases() {
    const { cases } = this.running;
    const described = seriesOf(cases);
    const isAltered = this.running.sliders.some(({ isMoved }) => isMoved);
    const model = isAltered ? "The formula with your constants, not the fitted ones" : "The fitted model";
    const series = this.isFit ? described.map((one) => asFitted(one, model)) : toldApart(described);
    // A picture of the old paths would only hold up that of the new ones.
    if (!series.length || cases.some(isRestarting)) return;
    const traces = series.flatMap(({ trace }) => trace ?? []);
    if (traces.length) this.clock.span(Math.max(...traces.map(({ t_end }) => t_end)));
    this.clock.knowUntil(timeKnown(series));
    const footnote = `${model}, integrated in your browser. In the units of the law's constants, with angles in radians.`;
    for (const [kind, figure] of this.#figures) {
      const [description, words] = this.#describe(kind, series);
      // One square panel would be lost in the page's whole width.
      const [first, second] = description.panels;
      figure.element.classList.toggle("single", !second && !first?.time);
      figure.show({ tallest: 280, ...description, ...(this.isFit && { footnote }) }, words);
    }
    const { chosen } = this.running;
    const key = String(chosen.map(({ run }) => run));
    const rows = chosen.flatMap(({ report }, i) => (report ? { label: series[i].label, report } : []));
    if (key !== this.#tabled) fill(this.numbers, comparison(rows));
    this.#tabled = key;
  }

  /** @type {(kind: FigureKind, series: Series[]) => [Description, string]} */
  #describe(kind, series) {
    if (kind === "loss") return lossFigure(series);
    if (kind === "distances") return distancesFigure(series);
    const [{ scene, trace }] = series;
    if (kind === "charges") return chargesFigure(series, mainCharges(series, trace ? chargesOf(series) : ["E"]));
    const wanted = this.part.figures.find((own) => own.kind === kind)?.projection ?? "";
    const projection = projectionOf(scene.space, wanted, kind === "space" ? 3 : 2);
    const [description, words] = pathsFigure(series, projection);
    const wide = series.length === 1 && { aspect: projection === "t" ? 2.8 : 1.45 };
    return [{ ...(kind === "paths" ? this.#withStart(description, series, projection) : description), ...wide }, words];
  }

  /** @type {(description: Description, series: Series[], projection: string) => Description} */
  #withStart(description, [{ scene, trace, known }], projection) {
    const [figure, start] = [this.#figures.get("paths"), this.#start];
    if (!figure || !start) return description;
    const path = trace?.truth ?? trace?.learned;
    if (!this.#handles && path && (known ?? 0) > 0.1 * (trace?.t_end ?? 0)) {
      const { grips } = (this.#handles = startOn(scene.space, projection, path, start));
      const options = { grips, panels: description.panels.length, isRelative: true };
      figure.onDraw = addHandles(
        figure,
        () => this.#start,
        (moved, settled) => this.#move(moved, settled),
        options,
      );
      if (grips.length) this.hint.textContent = "Drag the start, and the paths are computed again.";
    }
    const [held, marks] = [this.#held, this.#handles?.marks(start) ?? []];
    const panels = description.panels.map(({ x, y, ...panel }) => ({
      ...panel,
      x: { ...x, ...(held && { min: held.x.low, max: held.x.high }) },
      y: { ...y, ...(held && { min: held.y.low, max: held.y.high }) },
      marks: [...panel.marks.filter(({ label }) => !marks.length || label !== "Start"), ...marks],
    }));
    return { ...description, panels, note_lines: this.isFit ? undefined : 2 };
  }
}
