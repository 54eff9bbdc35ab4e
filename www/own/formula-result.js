// The run of a formula, under the formula and the settings that made it.

import { button } from "../page/controls.js";
import { fill, h, oncePerFrame, rich } from "../page/dom.js";
import { download } from "../page/files.js";
import { number } from "../page/format.js";
import { Outdated } from "../page/outdated.js";
import { Board } from "../run/board.js";
import { Case } from "../run/case.js";
import { seriesOf } from "../run/look.js";
import { remarksOn } from "../run/remarks.js";
import { Status } from "../run/status.js";
import { UNASKED } from "../work/allowance.js";

/** @import { Share } from "../page/state.js" */
/** @import { Experiment } from "../run/types.js" */
/** @import { Draft } from "./types.js" */

const FIGURES = {
  max_position_error: "Position error",
  test_mse: "Test loss",
  max_dE_true: "δE_{true}",
  max_dL_true: "δL_{true}",
  max_dM_true: "δM_{true}",
};

/** @param {Experiment["system"]} system */
function inWords({ lagrangian, parameters, q, v }) {
  const named = Object.entries(parameters).map(([name, value]) => `, ${name} = ${value}`);
  return `L = ${lagrangian}${named.join("")}, from (${q.join(", ")}) with velocity (${v.join(", ")})`;
}

/** @param {Case} run */
function card({ report, model }) {
  const item = (/** @type {[string, string]} */ [key, name]) =>
    report[key] !== null &&
    h(
      "div",
      { "data-key": key, "data-value": report[key] },
      h("dt", {}, rich(name)),
      h("dd", {}, rich(number(report[key]))),
    );
  const unseen = "The path and the test loss are of starts that training never saw.";
  const save = model && button("Save the model", () => download("formula.safetensors", model));
  return h(
    "div",
    { class: "card summary" },
    h("dl", {}, Object.entries(FIGURES).map(item)),
    remarksOn(report),
    h("p", { class: "muted subject" }, `${inWords(report.experiment.system)}.`),
    model && report.experiment.training.starts > 1 && h("p", { class: "muted" }, unseen),
    save && h("div", { class: "controls" }, save),
  );
}

export class FormulaResult {
  status = new Status();
  #current = new Case();
  /** What the form holds, or `null` if that is at fault. @type {Experiment | null} */
  #draft = null;
  /** The report that is on show. @type {unknown} */
  #reported;
  #report = h("div");
  #changed = oncePerFrame(() => this.#show());
  #state;
  #board;
  #outdated;

  /** @param {Share<any>} state Holds how the figures are looked at. */
  constructor(state) {
    this.#state = state;
    const board = (this.#board = new Board("formula", state));
    this.#outdated = new Outdated(this.#report, board.element);
    const looking = h("div", { class: "controls" }, board.controls, board.clock.element);
    this.element = h("div", { hidden: true }, this.#outdated.element, this.#report, looking, board.element);
  }

  /** @param {Experiment | null} draft */
  compareWith(draft) {
    this.#draft = draft;
    this.#changed();
  }

  /** @returns {Case} */
  clear() {
    this.#current.stop();
    this.#current = new Case(() => (this.#state.fromLink() ? UNASKED : undefined));
    this.#current.watch(this.#changed);
    this.#changed();
    return this.#current;
  }

  /**
   * @param {Draft} experiment
   * @param {"simulate" | "learn"} kind
   * @param {boolean} asked Whether the visitor has just asked for it.
   * @returns {Promise<any>} Its report, if it got one.
   */
  async run(experiment, kind, asked) {
    const started = this.clear();
    await started.attempt(async () => {
      await started.describe(kind === "learn" ? experiment : { ...experiment, model: { form: "exact" } });
      await started.train({ place: "formula", whole: true, asked });
    });
    return started.report;
  }

  #show() {
    const [current, draft] = [this.#current, this.#draft];
    this.status.show(current.state === "waiting" ? [] : [current]);
    this.element.hidden = !current.scene;
    if (!current.scene) return;
    const made = current.scene.experiment;
    const exact = made.model.form === "exact";
    /** @param {Experiment} experiment */
    const settings = ({ system, model, training, rollout }) =>
      JSON.stringify([system, { ...rollout, backend: null }, !exact && [model, training]]);
    const remedy = `Press “${exact ? "Simulate" : "Learn"} it” for the new ones.`;
    this.#outdated.mark(!draft || settings(draft) !== settings(made), remedy);
    this.#board.loss.element.hidden = exact;
    const series = seriesOf([current]).map((one) => ({ ...one, subject: inWords(made.system) }));
    this.#board.show(series);
    if (this.#reported !== current.report) fill(this.#report, current.report && card(current));
    this.#reported = current.report;
  }
}
