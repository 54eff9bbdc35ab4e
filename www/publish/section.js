// One result of a published page, with its author's words and the figures that they chose.

import { described } from "../figure/data.js";
import { Figure } from "../figure/figure.js";
import { verdictOf } from "../own/answer.js";
import { discoveriesCard } from "../own/discoveries.js";
import { typeset } from "../own/typeset.js";
import { button } from "../page/controls.js";
import { h, rich } from "../page/dom.js";
import { number } from "../page/format.js";
import { notify } from "../page/notice.js";
import { warningList } from "../run/remarks.js";
import { Explorer } from "../sweep/explorer.js";
import { startRun } from "../work/runs.js";
import { wasCancelled } from "../work/thread.js";
import { KINDS, headingOf } from "./kinds.js";
import { Live } from "./live.js";
import { goOn } from "./onward.js";
import { line, paragraphs } from "./prose.js";
import { releasesOf } from "./release.js";

/** @import { Results } from "../sweep/types.js" */
/** @import { ChosenFigure, FitCharts, Outline, PagePart } from "../types.js" */

/** @typedef {(name: string | null | undefined) => Uint8Array | undefined} FileOf */

/** @type {(part: PagePart, fileOf: FileOf) => Results | undefined} */
export const resultsOf = ({ sweep }, fileOf) =>
  sweep ? JSON.parse(new TextDecoder().decode(fileOf(sweep.results))) : undefined;

const NUMBERS =
  "As stored, for the author's start and parameters. Each δ is the largest relative drift, by the model's own measure (NN) or the true one: of the angular momentum L, a momentum M or P, the energy E or the centre-of-mass charge K. A twin starts about 0.001 away.";

export class Section {
  /** What draws each figure, and resolves when it has something to show. @type {(() => Promise<unknown>)[]} */
  #starters = [];
  /** @type {(() => unknown)[]} */
  #stoppers = [];
  /** @type {Promise<FitCharts | undefined> | undefined} */
  #charts;
  /** @type {Explorer | undefined} */
  #explorer;
  #hasControls = false;

  /**
   * @param {PagePart} part
   * @param {Outline} outline
   * @param {FileOf} fileOf
   * @param {{ id: string, nextNumber: () => number }} place
   */
  constructor(part, outline, fileOf, place) {
    this.part = part;
    this.outline = outline;
    this.fileOf = fileOf;
    this.place = place;
    const stored = outline.live.map((live) => {
      const run = live.run === null ? undefined : part.runs[live.run];
      return { ...live, report: run?.report, model: fileOf(run?.model) };
    });
    this.live = stored.length ? new Live(part, outline, stored) : undefined;
    const shown = part.figures.map((chosen) => this.#figure(chosen));
    const { verdict } = outline.discoveries ?? {};
    const isFit = outline.file !== null && !part.sweep;
    // An author can leave the law out, but not what its fit warns of.
    const caveats = isFit && [
      verdict &&
        !part.figures.some(({ kind }) => kind === "law") &&
        h("div", { class: "card answer" }, verdictOf({ verdict: verdict[0], reason: verdict[1], advice: null })),
      warningList([...(outline.discoveries?.unknown ?? []), ...part.runs[0].report.warnings]),
    ];
    const source =
      outline.file && ` from ${outline.file.slice(0, 80)}${part.recording ? "" : ", which is not part of this page"}`;
    const open = button("Open in the lab", () => goOn(this).catch(notify));
    // Without its recording and its model there is nothing to go on from.
    open.hidden = isFit && !part.recording && !part.system;
    const footer = h(
      "div",
      { class: "controls origin" },
      h("p", { class: "muted" }, `Stored numbers, computed by ${releasesOf([part])}${source ?? ""}.`),
      open,
    );
    this.element = h(
      "section",
      {},
      h("h2", {}, part.heading.trim() ? line(part.heading) : headingOf(part, outline)),
      paragraphs(part.text),
      shown,
      caveats && h("div", { class: "answered" }, caveats),
      footer,
    );
  }

  /** Resolves when its first figure has something to show, and gives the promise of all the rest. */
  async begin() {
    this.live?.begin();
    const started = this.#starters.map((start) => start().catch((error) => wasCancelled(error) || this.#fail(error)));
    await started[0];
    return { whole: Promise.all([...started, this.live?.whole]) };
  }

  stop() {
    this.live?.running.stop();
    this.#stoppers.forEach((stop) => stop());
  }

  /** @param {Error} error */
  #fail({ message }) {
    if (!this.element.querySelector(":scope > .problem"))
      this.element.append(
        h("p", { class: "problem", role: "alert" }, `A figure of this result cannot be drawn: ${message}`),
      );
  }

  /** @type {(chosen: ChosenFigure) => HTMLElement} */
  #figure({ kind, caption }) {
    const words = () => h("p", {}, h("b", {}, KINDS[kind][0], "."), " ", line(caption));
    if (kind === "law") return this.#law(caption);
    if (kind === "table") return h("div", { class: "wide tabled" }, words(), this.#sweep().table.element);
    if (kind === "numbers") {
      const small = h("p", { class: "muted" }, NUMBERS);
      return h("div", { class: "tabled" }, words(), this.live?.numbers, small);
    }
    const title = `Figure ${this.place.nextNumber()}. ${KINDS[kind][0]}`;
    const options = { id: `${this.place.id}-${kind}`, title, caption: line(caption), embeddable: false };
    if (kind === "sweep") return h("div", { class: "wide" }, this.#sweep(options).element);
    const isMeasured = this.part.charts.includes(kind);
    const figure = new Figure({ ...options, clock: isMeasured || kind === "loss" ? undefined : this.live?.clock });
    const { live } = this;
    if (live && !isMeasured) {
      live.add(kind, figure);
      if (kind === "paths") figure.stage.after(live.hint);
      this.#starters.push(() => live.first);
      if (!this.#hasControls && kind !== "loss") figure.stage.after(live.controls);
      this.#hasControls ||= kind !== "loss";
    } else this.#starters.push(() => this.#measured(/** @type {keyof FitCharts} */ (kind), figure));
    return h("div", { class: "wide" }, figure.element);
  }

  /** @param {string} caption */
  #law(caption) {
    const { equations, parameters, discoveries } = this.outline;
    const values = parameters.map(([name, value]) => `${name} = ${number(value, 6)}`).join(", ");
    const typed = equations.length > 0 && [
      h("div", { class: "law" }, typeset(equations)),
      values &&
        h(
          "p",
          { class: "muted terms" },
          rich(`with ${values}${this.part.sliders.length ? ", before any slider is moved" : ""}`),
        ),
    ];
    const figures = this.part.derived.map(([name, value]) => ({ name, mathml: null, values: [value] }));
    const isFound = Boolean(discoveries?.verdict);
    const cards = [
      typed && (isFound || !discoveries) && h("div", { class: "card answer" }, typed),
      discoveries && discoveriesCard(discoveries, { given: (!isFound && typed) || undefined, figures }),
    ];
    return h("div", { class: "answered" }, cards, caption.trim() && h("p", { class: "muted caption" }, line(caption)));
  }

  /** @param {ConstructorParameters<typeof Figure>[0]} [options] */
  #sweep(options) {
    if (this.#explorer) return this.#explorer;
    const explorer = (this.#explorer = new Explorer(() => {}, options));
    const { sweep, total, points } = /** @type {Results} */ (resultsOf(this.part, this.fileOf));
    const stored = { id: this.place.id, name: sweep.name ?? "A sweep", sweep, total, points };
    explorer.view = this.part.sweep?.view ?? {};
    explorer.table.element.remove();
    this.#starters.push(() =>
      explorer.show({ stored, reports: new Map(points.map(({ key, report }) => [key, report])) }),
    );
    this.#stoppers.push(() => explorer.close());
    return explorer;
  }

  /**
   * The stored model on the recording. Nothing is fitted but the starts.
   * @type {(kind: keyof FitCharts, figure: Figure) => Promise<void>}
   */
  async #measured(kind, figure) {
    const [{ runs, recording }, { fileOf }] = [this.part, this];
    const explain = () => {
      const job = startRun({
        experiment: { ...runs[0].report.experiment, backend: "cpu" },
        model: fileOf(runs[0].model),
        data: fileOf(recording),
        explain: true,
      });
      this.#stoppers.push(job.cancel);
      return job.done.then(({ explained }) => explained?.charts[0]);
    };
    const chart = runs[0].model ? (await (this.#charts ??= explain()))?.[kind] : undefined;
    const footnote = `The stored model on ${this.outline.file}, computed in your browser.`;
    figure.element.hidden = !chart?.figure.panels.length;
    if (chart?.figure.panels.length) figure.show(...described({ ...chart, figure: { ...chart.figure, footnote } }));
  }
}
