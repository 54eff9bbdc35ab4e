// One run under a form, as the lab and the formula show it: its status, its report and its figures.

import { fill, h, oncePerFrame } from "../page/dom.js";
import { Holder } from "../page/holder.js";
import { publishing } from "../publish/offer.js";
import { UNASKED } from "../work/allowance.js";
import { Board } from "./board.js";
import { Case } from "./case.js";
import { comparison } from "./comparison.js";
import { seriesOf } from "./look.js";
import { Status } from "./status.js";
import { trainingKey } from "./trainings.js";

/** @import { Experiment, Report } from "../types.js" */

/** All that decides a run's figures, wherever it runs. @type {(experiment: Experiment) => string} */
const settingsOf = (experiment) => trainingKey(experiment) + JSON.stringify({ ...experiment.rollout, backend: null });

export class RunResult {
  status = new Status();
  report = h("div");
  current = new Case();
  /** The same without the symmetry, where both were asked for. @type {Case | null} */
  free = null;
  /** Earlier runs that are drawn beside them. @type {import("../publish/collect.js").Finished[]} */
  beside = [];
  publishing = publishing(() => {
    const own = this.cases.flatMap(({ report, model, release }) => (report ? { report, model, release } : []));
    return { runs: [...own, ...this.beside], projection: this.state.get().projection };
  });
  /** The reports that are on show. @type {(Report | null)[]} */
  #reported = [];
  #card;

  /**
   * @param {ConstructorParameters<typeof Board>[0]} id
   * @param {ConstructorParameters<typeof Board>[1]} state
   * @param {(report: Report, model?: Uint8Array, both?: HTMLElement) => HTMLElement} card `both` is a table that stands
   *   for its figures.
   * @param {() => void} onChange Calls `show`, and draws the figures.
   */
  constructor(id, state, card, onChange) {
    this.state = state;
    this.#card = card;
    this.publishing.hidden = true;
    this.changed = oncePerFrame(onChange);
    this.board = new Board(id, state);
    /** @type {Holder<Case>} */
    this.holder = new Holder(
      ({ scene }) => (scene ? settingsOf(scene.experiment) : undefined),
      this.report,
      this.board.element,
    );
  }

  get cases() {
    return this.free ? [this.free, this.current] : [this.current];
  }

  /** Ends the present run, and gives an empty one. */
  next() {
    this.free?.stop();
    this.free = null;
    return (this.current = this.holder.take(this.#watched()));
  }

  /** Gives the present run a partner, for the same without the symmetry. */
  nextFree() {
    return (this.free = this.#watched());
  }

  #watched() {
    const made = new Case(() => (this.state.fromLink() ? UNASKED : undefined));
    made.watch(this.changed);
    this.changed();
    return made;
  }

  /**
   * @param {Experiment | null} draft What the form holds, unless that is at fault.
   * @param {string} remedy
   * @returns {boolean} Whether the run is of other settings.
   */
  show(draft, remedy) {
    const [{ state, report, model }, { cases }] = [this.current, this];
    const reports = cases.map((one) => one.report);
    const rows = seriesOf(cases).flatMap(({ label }, i) => (reports[i] ? { label, report: reports[i] } : []));
    this.status.show(state === "waiting" ? [] : cases);
    if (reports.length !== this.#reported.length || reports.some((one, i) => one !== this.#reported[i]))
      fill(this.report, report && this.#card(report, model, rows.length > 1 ? comparison(rows) : undefined));
    this.#reported = reports;
    this.publishing.hidden = reports.includes(null);
    this.board.element.classList.toggle("paired", cases.length > 1);
    return this.holder.compare(draft && settingsOf(draft), remedy);
  }
}
