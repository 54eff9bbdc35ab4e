// What can be done with a fitted model: copy it, save it, print it, simulate it, test it on another file, and publish it.

import { described } from "../figure/data.js";
import { Figure } from "../figure/figure.js";
import { button, offerText } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { download, downloadJson } from "../page/files.js";
import { notify } from "../page/notice.js";
import { moduleOf, openInLab } from "../page/places.js";
import { go } from "../page/state.js";
import { publishing } from "../publish/offer.js";
import { sentence } from "../run/provenance.js";
import { warningList } from "../run/remarks.js";
import { wasCancelled } from "../work/thread.js";
import { verdictOf } from "./answer.js";

/** @import { Draft, RunResult } from "../types.js" */

const COPIES = /** @type {const} */ ([
  ["text", "Text"],
  ["latex", "LaTeX"],
  ["python", "Python"],
]);

/** Opens the sweeps' editor on the share that is held out. @type {(table: File, experiment: Draft) => Promise<void>} */
async function sweepOver(table, base) {
  go("sweep");
  await (await moduleOf("sweep")).open({ base, vary: { "system.holdout": [0.2, 0.3, 0.4, 0.5] } }, false, table);
}

export class Uses {
  #buttons = h("div", { class: "uses" });
  #picker = h("input", { type: "file" });
  #score = h("div", { role: "status" });
  #figure = new Figure({
    id: "own-test",
    title: "The test on another file",
    caption: "The model is as it was fitted. That file's first rows give only the start.",
    embeddable: false,
  });
  /** @type {RunResult | null} */
  #result = null;
  #publishing = h("div");
  element = h("div", {}, this.#buttons, this.#publishing, this.#score, this.#figure.element);

  /**
   * @param {RunResult} result
   * @param {{ table: File, experiment: Draft, given: boolean }} source What it was made from, and whether with a given model.
   * @param {(file: File) => Promise<RunResult>} test
   */
  show(result, { table, experiment, given }, test) {
    this.#picker.onchange = () => {
      const [file] = this.#picker.files ?? [];
      this.#picker.value = "";
      if (file) this.#test(file, test);
    };
    if (result === this.#result) return;
    const { report, model, explained } = (this.#result = result);
    const [stem, copies, system] = [table.name.replace(/\.\w+$/, ""), explained?.answer.copies, explained?.system];
    /** @type {(label: string, buttons: (HTMLElement | null)[]) => HTMLElement} */
    const group = (label, buttons) => h("fieldset", {}, h("legend", {}, label), buttons);
    /** @type {(what: string, onclick: () => void) => HTMLElement} */
    const save = (what, onclick) =>
      Object.assign(button(what[0].toUpperCase() + what.slice(1), onclick), { ariaLabel: `Save the ${what}` });
    fill(
      this.#buttons,
      copies &&
        group(
          "Copy the law",
          COPIES.map(([key, label]) =>
            button(label, () => offerText(`The law as ${key === "text" ? key : label}`, copies[key])),
          ),
        ),
      group("Save", [
        model && save("model", () => download(`${stem}.safetensors`, model)),
        save("report", () => downloadJson(`${stem}-report.json`, report)),
        save("experiment", () => downloadJson(`${stem}-experiment.json`, report.experiment)),
        button("Print", () => print()),
      ]),
      system &&
        group("Use the model", [
          button("Open in the lab", () => openInLab(system, { train: true }).catch(notify)),
          button("Test on another file…", () => this.#picker.click()),
          button("Sweep a setting", () => sweepOver(table, experiment).catch(notify)),
        ]),
    );
    fill(
      this.#publishing,
      publishing(() => ({ runs: [{ report, model, given }], explained, recording: table })),
    );
    fill(this.#score);
    this.#figure.element.hidden = true;
  }

  /** @type {(file: File, test: (file: File) => Promise<RunResult>) => Promise<void>} */
  async #test(file, test) {
    const heading = h("h3", {}, `On ${file.name}`);
    fill(this.#score, heading, h("p", { class: "muted" }, "Predicting"));
    this.#figure.element.hidden = true;
    try {
      const { explained } = await test(file);
      if (!heading.isConnected || !explained) return;
      fill(this.#score, heading, verdictOf(explained.answer), warningList(explained.answer.warnings));
      const chart = explained.charts[0]?.prediction;
      this.#figure.element.hidden = !chart?.figure.panels.length;
      if (chart?.figure.panels.length) this.#figure.show(...described(chart));
    } catch (error) {
      if (!heading.isConnected || wasCancelled(error)) return;
      fill(this.#score, heading, h("p", { class: "problem" }, sentence(/** @type {Error} */ (error).message)));
    }
  }
}
