// The run of a formula, under the formula and the settings that made it.

import { button } from "../page/controls.js";
import { h, rich } from "../page/dom.js";
import { download } from "../page/files.js";
import { number } from "../page/format.js";
import { seriesOf } from "../run/look.js";
import { remarksOn } from "../run/remarks.js";
import { RunResult } from "../run/result.js";
import { systemInWords } from "../run/subject.js";
import { call } from "../work/pool.js";
import { discoveriesOf } from "./discoveries.js";

/** @import { Experiment, FormulaDraft, Report } from "../types.js" */

/** `both` learns with the symmetry and without. @typedef {"simulate" | "learn" | "both"} RunKind */

const FIGURES = /** @type {const} */ ([
  ["max_position_error", "Position error"],
  ["test_mse", "Test loss"],
  ["max_dE_true", "δE_{true}"],
  ["work", "Work of the forces"],
  ["max_energy_balance", "|ΔE − W|, relative"],
  ["max_dL_true", "δL_{true}"],
  ["max_dM_true", "δM_{true}"],
]);

/** @type {(report: Report, model?: Uint8Array, both?: HTMLElement) => HTMLElement} */
function card(report, model, both) {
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
    both ?? h("dl", {}, FIGURES.map(item)),
    remarksOn(report),
    h("p", { class: "muted subject" }, `${systemInWords(report.experiment)}.`),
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
    this.element = h("div", { hidden: true }, holder.element, report, this.publishing, looking, board.element);
  }

  /**
   * @param {FormulaDraft} experiment
   * @param {RunKind} kind
   * @param {boolean} asked Whether the visitor has just asked for it.
   * @returns {Promise<Report | null>}
   */
  async run(experiment, kind, asked) {
    const started = this.next();
    /** @type {(network: import("../run/case.js").Case, written: () => Promise<object>) => Promise<void>} */
    const learn = (network, written) =>
      network.attempt(async () => {
        await network.describe(await written());
        await network.train({ place: "formula", whole: true, asked });
      });
    await Promise.all([
      learn(started, async () => (kind === "simulate" ? { ...experiment, model: { form: "exact" } } : experiment)),
      kind === "both" && learn(this.nextFree(), async () => (await call("pair", { experiment }))[0]),
    ]);
    return started.report;
  }

  #draw() {
    const [{ draft }, made] = [this, this.current.scene?.experiment];
    const exact = made?.model.form === "exact";
    // How a network would learn it has no bearing on a simulation.
    const wanted = draft && exact ? { ...draft, model: made.model, training: made.training } : draft;
    this.show(wanted, `Press “${exact ? "Simulate" : "Learn"} it” for the new ones.`);
    this.element.hidden = !made;
    if (made) this.board.show(seriesOf(this.cases).map((one) => ({ ...one, subject: systemInWords(made) })));
    this.board.loss.element.hidden ||= exact;
  }
}
