// The run of a formula, under the formula and the settings that made it.

import { FORCES } from "../page/box.js";
import { button } from "../page/controls.js";
import { h, rich } from "../page/dom.js";
import { download } from "../page/files.js";
import { number } from "../page/format.js";
import { seriesOf } from "../run/look.js";
import { remarksOn } from "../run/remarks.js";
import { RunResult } from "../run/result.js";
import { discoveriesOf } from "./discoveries.js";

/** @import { Experiment, Formula, FormulaDraft, Report } from "../types.js" */

const FIGURES = /** @type {const} */ ([
  ["max_position_error", "Position error"],
  ["test_mse", "Test loss"],
  ["max_dE_true", "δE_{true}"],
  ["work", "Work of the forces"],
  ["max_energy_balance", "|ΔE − W|, relative"],
  ["max_dL_true", "δL_{true}"],
  ["max_dM_true", "δM_{true}"],
]);

/** @param {Experiment["system"]} system */
function inWords(system) {
  const { lagrangian, forces, parameters, q, v } = /** @type {Formula} */ (system);
  const named = Object.entries(parameters).map(([name, value]) => `, ${name} = ${value}`);
  return `L = ${lagrangian}${forces ? `, with the forces ${FORCES.write(forces)}` : ""}${named.join("")}, from (${q?.join(", ")}) with velocity (${v?.join(", ")})`;
}

/** @type {(report: Report, model?: Uint8Array) => HTMLElement} */
function card(report, model) {
  const item = (/** @type {(typeof FIGURES)[number]} */ [key, name]) =>
    report[key] != null &&
    !(report.work != null && key.startsWith("max_d")) &&
    h(
      "div",
      { "data-key": key, "data-value": report[key] },
      h("dt", {}, rich(name)),
      h("dd", {}, rich(number(report[key]))),
    );
  const unseen = "The path and the test loss are of starts that training never saw.";
  const save = model && button("Save the model", () => download("formula.safetensors", model));
  const summary = h(
    "div",
    { class: "card summary" },
    h("dl", {}, FIGURES.map(item)),
    remarksOn(report),
    h("p", { class: "muted subject" }, `${inWords(report.experiment.system)}.`),
    model && report.experiment.training.starts > 1 && h("p", { class: "muted" }, unseen),
    save && h("div", { class: "controls" }, save),
  );
  // The formula's own symmetries stand under its settings already.
  return h("div", {}, "verdict" in report && discoveriesOf(report), summary);
}

export class FormulaResult extends RunResult {
  /** What the form holds, or `null` if that is at fault. @type {Experiment | null} */
  draft = null;

  /** @param {RunResult["state"]} state Holds how the figures are looked at. */
  constructor(state) {
    super("formula", state, card, () => this.#draw());
    const { board, holder, report } = this;
    const looking = h("div", { class: "controls" }, board.controls, board.clock.element);
    this.element = h("div", { hidden: true }, holder.element, report, looking, board.element);
  }

  /**
   * @param {FormulaDraft} experiment
   * @param {"simulate" | "learn"} kind
   * @param {boolean} asked Whether the visitor has just asked for it.
   * @returns {Promise<Report | null>}
   */
  async run(experiment, kind, asked) {
    const started = this.next();
    await started.attempt(async () => {
      await started.describe(kind === "learn" ? experiment : { ...experiment, model: { form: "exact" } });
      await started.train({ place: "formula", whole: true, asked });
    });
    return started.report;
  }

  #draw() {
    const [{ draft, current }, made] = [this, this.current.scene?.experiment];
    const exact = made?.model.form === "exact";
    // How a network would learn it has no bearing on a simulation.
    const wanted = draft && exact ? { ...draft, model: made.model, training: made.training } : draft;
    this.show(wanted, `Press “${exact ? "Simulate" : "Learn"} it” for the new ones.`);
    this.element.hidden = !made;
    if (made) this.board.show(seriesOf([current]).map((one) => ({ ...one, subject: inWords(made.system) })));
    this.board.loss.element.hidden ||= exact;
  }
}
