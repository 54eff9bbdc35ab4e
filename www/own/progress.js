// What the fit of a file is doing, with the best law so far and the button that starts or stops it.

import { button } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { sentence } from "../run/provenance.js";
import { timeOf } from "../work/pace.js";
import { typeset } from "./typeset.js";

/** @import { Study } from "./study.js" */

/** @param {Study} study */
function doing({ opened, count: [done, total], efforts, trains, leading, experiment: { model } }) {
  if (opened) return "Predicting";
  if (total > 1) return `Training: ${done} of ${total} networks done, ${timeOf(...efforts)} in all`;
  if (trains) return leading.length ? "Training a network to compare" : "Training a network";
  return model?.lagrangian ? "Fitting the formula" : "Searching for the law";
}

export class Progress {
  #stage = h("span", { role: "status" });
  #bar = h("progress", { "aria-label": "Learning" });
  #failures = h("div", { role: "alert" });
  #law = h("div", { class: "law" });
  #leading = h("div", { class: "card answer leading" }, this.#law, h("p", { class: "muted" }, "The best so far."));
  /** What the law and the failures were last made from. */
  #made = ["", ""];
  #action;
  #status;

  /** @param {() => void} onPress */
  constructor(onPress) {
    this.#action = button("Learn", onPress, "primary");
    this.#status = h("div", { class: "status learn" }, this.#action, this.#stage, this.#bar);
    this.element = h("div", {}, this.#status, this.#failures, this.#leading);
  }

  /**
   * @param {Study | null} study
   * @param {boolean} canLearn
   */
  show(study, canLearn) {
    const [done, total] = study?.count ?? [0, 0];
    const [leading, failures] = [study?.working ? study.leading : [], study?.failures ?? []];
    const words = study?.working ? doing(study) : study && done < total && !failures.length ? "Stopped" : "";
    if (this.#stage.textContent !== words) this.#stage.textContent = words;
    Object.assign(this.#bar, { hidden: !study?.working, value: study?.share ?? 0 });
    this.#action.textContent = study?.working ? "Stop" : "Learn";
    this.#action.className = study?.working ? "" : "primary";
    this.#action.hidden = !canLearn || (total > 0 && done === total);
    this.#status.dataset.state = study?.working ? "working" : study ? "done" : "waiting";
    const made = [leading, failures].map((part) => JSON.stringify(part));
    if (made[0] !== this.#made[0]) fill(this.#law, typeset(leading));
    if (made[1] !== this.#made[1])
      fill(
        this.#failures,
        failures.map((message) => h("p", { class: "problem" }, sentence(message))),
      );
    [this.#made, this.#leading.hidden] = [made, !leading.length];
  }
}
