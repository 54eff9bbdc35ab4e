// One run under a form, as the lab and the formula show it: its status, its report and its figures.

import { fill, h, oncePerFrame } from "../page/dom.js";
import { Holder } from "../page/holder.js";
import { UNASKED } from "../work/allowance.js";
import { Board } from "./board.js";
import { Case } from "./case.js";
import { Status } from "./status.js";
import { trainingKey } from "./trainings.js";

/** @import { Experiment, Report } from "../types.js" */

/** All that decides a run's figures, wherever it runs. @type {(experiment: Experiment) => string} */
const settingsOf = (experiment) => trainingKey(experiment) + JSON.stringify({ ...experiment.rollout, backend: null });

export class RunResult {
  status = new Status();
  report = h("div");
  current = new Case();
  /** The report that is on show. @type {Report | null} */
  #reported = null;
  #card;

  /**
   * @param {ConstructorParameters<typeof Board>[0]} id
   * @param {ConstructorParameters<typeof Board>[1]} state
   * @param {(report: Report, model?: Uint8Array) => HTMLElement} card
   * @param {() => void} onChange Calls `show`, and draws the figures.
   */
  constructor(id, state, card, onChange) {
    this.state = state;
    this.#card = card;
    this.changed = oncePerFrame(onChange);
    this.board = new Board(id, state);
    /** @type {Holder<Case>} */
    this.holder = new Holder(
      ({ scene }) => (scene ? settingsOf(scene.experiment) : undefined),
      this.report,
      this.board.element,
    );
  }

  /** Ends the present run, and gives an empty one. */
  next() {
    this.current = this.holder.take(new Case(() => (this.state.fromLink() ? UNASKED : undefined)));
    this.current.watch(this.changed);
    this.changed();
    return this.current;
  }

  /**
   * @param {Experiment | null} draft What the form holds, unless that is at fault.
   * @param {string} remedy
   * @returns {boolean} Whether the run is of other settings.
   */
  show(draft, remedy) {
    const { state, report, model } = this.current;
    this.status.show(state === "waiting" ? [] : [this.current]);
    if (this.#reported !== report) fill(this.report, report && this.#card(report, model));
    this.#reported = report;
    return this.holder.compare(draft && settingsOf(draft), remedy);
  }
}
