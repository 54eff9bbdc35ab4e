// What was learned from a file: the numbers with their spread over seeds, the figures, and the files to save.

import { Figure } from "../figure/figure.js";
import { button } from "../page/controls.js";
import { fill, h, rich } from "../page/dom.js";
import { download } from "../page/files.js";
import { count, number } from "../page/format.js";
import { chargesFigure, fixed, forceFigure, perTimeSquared, predictionFigure } from "./figures.js";

/** @import { Study } from "./study.js" */
/** @import { Fit, Preview } from "./types.js" */

/**
 * A report's figure over some fits: the median, and under it the range. A fit that lacks the figure is counted.
 * @param {Fit[]} fits
 * @param {string} key
 * @param {string} label
 * @param {{ write: (value: number) => string, unit?: string | null }} look
 */
function figureOver(fits, key, label, { write, unit }) {
  const values = fits.flatMap(({ report }) => (report[key] === null ? [] : [report[key]])).sort((a, b) => a - b);
  if (!values.length) return null;
  const median = (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
  const [low, high] = [values[0], values[values.length - 1]].map(write);
  const seeds = `${values.length < fits.length ? `${values.length} of ` : ""}${fits.length} seed${fits.length > 1 ? "s" : ""}`;
  const suffix = unit ? ` ${unit}` : "";
  return h(
    "div",
    { "data-key": key, "data-value": median },
    h("dt", {}, rich(label)),
    h("dd", {}, rich(`${write(median)}${suffix}`)),
    h(
      "dd",
      { class: "muted" },
      rich(low === high ? `${values.length > 1 ? "the same for " : ""}${seeds}` : `${seeds}: ${low} to ${high}`),
    ),
  );
}

/** @type {(preview: Preview, study: Study, name: string) => HTMLElement} */
function summary(preview, { fits, free }, name) {
  const [{ report, model }, { time, rate }] = [fits[0], preview.units];
  const percent = { write: (/** @type {number} */ share) => `${Number((100 * share).toPrecision(2))}%` };
  const digits = (/** @type {number} */ many) => (/** @type {number} */ value) => number(value, many);
  const error = figureOver(free ? [free] : [], "holdout_error", "…without the symmetry", percent);
  error?.setAttribute("data-key", "free_error");
  const items = [
    figureOver(fits, "holdout_error", "Error on the held-out rows", percent),
    error,
    figureOver(fits, "period", "Period", { write: digits(4), unit: time }),
    figureOver(fits, "exponent", "Exponent of the force", { write: fixed }),
    figureOver(fits, "gm", "r^{2}|a| at the mean radius", { write: digits(5), unit: perTimeSquared(preview, 0, 3) }),
    figureOver(fits, "drag", "Drag γ", { write: digits(3), unit: rate && `/${rate}` }),
  ];
  const stops = [...fits, ...(free ? [free] : [])].filter((fit) => fit.report.outcome !== "completed");
  const who = (/** @type {Fit} */ fit) =>
    fit === free ? "Without the symmetry" : `With seed ${fit.report.experiment.training.seed}`;
  const poor = report.holdout_error > 0.5;
  const stem = name.replace(/\.\w+$/, "");
  const json = (/** @type {string} */ kind, /** @type {unknown} */ value) =>
    download(`${stem}-${kind}.json`, `${JSON.stringify(value, null, 2)}\n`, "application/json");
  return h(
    "div",
    { class: "card summary" },
    h("dl", {}, items),
    stops.map((fit) =>
      h("p", { class: "problem" }, `${who(fit)}, ${fit.report.message}. Its error covers only the rows before that.`),
    ),
    poor &&
      h(
        "p",
        {},
        "This prediction loses the motion. Chaos does that to any law. Otherwise, try the quadratic form, or cut the rows in which something pushes or sticks.",
      ),
    report.experiment.model.drag &&
      h("p", { class: "muted" }, "With drag, the energy and the other charges decay instead of staying constant."),
    h(
      "div",
      { class: "controls" },
      button("Save the model", () => download(`${stem}.safetensors`, model)),
      button("Save the report", () => json("report", report)),
      button("Save the experiment", () => json("experiment", report.experiment)),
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

  /** @type {(preview: Preview, study: Study, run: number, name: string) => void} */
  show(preview, study, run, name) {
    this.element.hidden = !study.fits.length;
    if (!study.fits.length) return;
    fill(this.#summary, summary(preview, study, name));
    const { model, training } = study.fits[0].report.experiment;
    const method = training.method === "paper" ? "paper's" : training.method;
    const footnote = `Trained here on the CPU from ${name}: the ${method} method, ${model.form} form, ${count(training.steps)} steps. Lines are of seed ${training.seed}.`;
    [predictionFigure, forceFigure, chargesFigure].forEach((draw, i) => {
      const [description, words] = draw(preview, study, run);
      this.#figures[i].show({ ...description, footnote }, words);
    });
  }
}
