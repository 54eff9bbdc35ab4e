// What was learned from a file: the numbers with their spread over seeds, the figures, and the files to save.

import { described } from "../figure/data.js";
import { Figure } from "../figure/figure.js";
import { button } from "../page/controls.js";
import { fill, h, rich } from "../page/dom.js";
import { download, downloadJson } from "../page/files.js";
import { warningList } from "../run/remarks.js";

/** @import { Learned } from "../types.js" */
/** @import { Study } from "./study.js" */

const SEEDS_ARE_NO_ERROR_BARS =
  "Each figure is the median over the seeds. Their range shows only how much the seed matters. It is no error bar: the errors of the measurement are the same for every seed.";

/** @type {(learned: Learned, study: Study, name: string) => HTMLElement} */
function card({ tiles, warnings, loses_the_motion: poor, first }, { ended, opened }, name) {
  const { report, model } = ended[first];
  const items = tiles.map(({ key, median, label, text, range }) =>
    h(
      "div",
      { "data-key": key, "data-value": median },
      h("dt", {}, rich(label)),
      h("dd", {}, rich(text)),
      h("dd", { class: "muted" }, rich(range)),
    ),
  );
  const stem = name.replace(/\.\w+$/, "");
  return h(
    "div",
    { class: "card summary" },
    h("dl", {}, items),
    warningList(warnings),
    poor &&
      h(
        "p",
        {},
        "This prediction loses the motion. Chaos does that to any law. Otherwise, try the quadratic form, or cut the rows in which something pushes or sticks.",
      ),
    h(
      "p",
      { class: "muted" },
      opened
        ? `These figures are of the model in ${opened.file}. A change of a setting trains afresh.`
        : SEEDS_ARE_NO_ERROR_BARS,
    ),
    h(
      "div",
      { class: "controls" },
      model && button("Save the model", () => download(`${stem}.safetensors`, model)),
      button("Save the report", () => downloadJson(`${stem}-report.json`, report)),
      button("Save the experiment", () => downloadJson(`${stem}-experiment.json`, report.experiment)),
    ),
  );
}

export class Results {
  #summary = h("div");
  #figures = [
    [
      "prediction",
      "The prediction",
      "One path from the last training row, beside rows that the network never saw. The error is the RMS distance as a share of those rows' own spread.",
    ],
    [
      "force",
      "The learned force",
      "Over the range that the training rows cover, without drag. The measured points are smoothed second derivatives.",
    ],
    [
      "charges",
      "Conserved quantities along the measured path",
      "The network's charges, evaluated on the measurements. Their relative change stays small as far as the real motion has the symmetry, loses no energy and is measured precisely.",
    ],
  ].map(([id, title, caption]) => new Figure({ id: `own-${id}`, title, caption, embeddable: false }));
  element = h(
    "div",
    { hidden: true },
    this.#summary,
    this.#figures.map(({ element }) => element),
  );

  /** @type {(learned: Learned, study: Study, name: string) => void} */
  show(learned, study, name) {
    this.element.hidden = false;
    fill(this.#summary, card(learned, study, name));
    const origin = study.opened ? `The model in ${study.opened.file}, on` : "Trained here on the CPU from";
    learned.charts.forEach((chart, i) => {
      chart.figure.footnote = `${origin} ${name}: ${learned.recipe}`;
      this.#figures[i].show(...described(chart));
    });
  }
}
