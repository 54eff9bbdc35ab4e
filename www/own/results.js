// What was learned from a file: the numbers with their spread over seeds, the figures, and the files to save.

import { Figure } from "../figure/figure.js";
import { button } from "../page/controls.js";
import { fill, h, rich } from "../page/dom.js";
import { download, downloadJson } from "../page/files.js";
import { count, number } from "../page/format.js";
import { warningList } from "../run/remarks.js";
import { chargesFigure, fixed, forceFigure, perTimeSquared, predictionFigure } from "./figures.js";

/** @import { Study } from "./study.js" */
/** @import { Readable, Spread, StudyVerdict } from "../types.js" */

const SEEDS_ARE_NO_ERROR_BARS =
  "Each figure is the median over the seeds. Their range shows only how much the seed matters. It is no error bar: the errors of the measurement are the same for every seed.";

/**
 * The range over the seeds, with as many digits as tell its ends apart.
 * @type {(spread: Spread, write: (value: number, more: number) => string) => string}
 */
function rangeInWords({ min, max, seeds, failed }, write) {
  const counted = `${seeds} seed${seeds > 1 ? "s" : ""}${failed ? `, ${failed} failed` : ""}`;
  if (seeds === 1 || min === null) return counted;
  if (max === null) return `${counted}: from ${write(min, 0)}`;
  const more = [0, 1, 2, 3, 4, 5, 6, 7, 8].find((more) => write(min, more) !== write(max, more));
  return more === undefined ? counted : `${counted}: ${write(min, more)} to ${write(max, more)}`;
}

/**
 * A report's figure over the seeds: the median, and under it the range.
 * @param {string} key
 * @param {Spread | undefined} spread
 * @param {string} label
 * @param {{ write: (value: number, more: number) => string, unit?: string | null }} look `write` takes more digits.
 */
function figureOver(key, spread, label, { write, unit }) {
  if (!spread) return null;
  const { median } = spread;
  return h(
    "div",
    { "data-key": key, "data-value": median },
    h("dt", {}, rich(label)),
    h("dd", {}, rich(median === null ? "failed" : `${write(median, 0)}${unit ? ` ${unit}` : ""}`)),
    h("dd", { class: "muted" }, rich(rangeInWords(spread, write))),
  );
}

/** @type {(preview: Readable, study: Study, verdict: StudyVerdict, name: string) => HTMLElement} */
function card(preview, { fits, free, opened }, { summary, loses_the_motion: poor }, name) {
  const { spread, spread_without_symmetry: without } = summary;
  const [{ report, model }, { time, rate }] = [fits[0], preview.units];
  /** @type {(many: number) => (value: number, more: number) => string} */
  const digits = (many) => (value, more) => number(value, many + more);
  /** @type {{ write: (share: number, more: number) => string }} */
  const percent = { write: (share, more) => `${number(100 * share, 2 + more)}%` };
  const items = [
    figureOver("holdout_error", spread.holdout_error, "Error on the held-out rows", percent),
    figureOver("free_error", without?.holdout_error, "…without the symmetry", percent),
    figureOver("period", spread.period, "Period", { write: digits(4), unit: time }),
    figureOver("exponent", spread.exponent, "Exponent of the force", { write: fixed }),
    figureOver("gm", spread.gm, "r^{2}|a| at the mean radius", {
      write: digits(5),
      unit: perTimeSquared(preview, 0, 3),
    }),
    figureOver("drag", spread.drag, "Drag γ", { write: digits(3), unit: rate && `/${rate}` }),
  ];
  // Those of the reading stand above, with the file.
  const warnings = [...fits, ...free].flatMap((fit) => fit.report.warnings);
  const own = [...new Set(warnings)].filter((warning) => !preview.inspection.warnings.includes(warning));
  const stem = name.replace(/\.\w+$/, "");
  return h(
    "div",
    { class: "card summary" },
    h("dl", {}, items),
    warningList(own),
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
      button("Save the model", () => download(`${stem}.safetensors`, model)),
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

  /** @type {(preview: Readable, study: Study, run: number, name: string) => void} */
  show(preview, study, run, name) {
    this.element.hidden = !study.fits.length || !study.verdict;
    if (!study.fits.length || !study.verdict) return;
    fill(this.#summary, card(preview, study, study.verdict, name));
    const { model, training } = study.fits[0].report.experiment;
    const method = training.method === "paper" ? "paper's" : training.method;
    const origin = study.opened
      ? `The model in ${study.opened.file}, on ${name}`
      : `Trained here on the CPU from ${name}`;
    const footnote = `${origin}: the ${method} method, ${model.form} form, ${count(training.steps)} steps. Lines are of seed ${training.seed}.`;
    [predictionFigure, forceFigure, chargesFigure].forEach((draw, i) => {
      const [description, words] = draw(preview, study, run);
      this.#figures[i].show({ ...description, footnote }, words);
    });
  }
}
