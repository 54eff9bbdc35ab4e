// What was learned from a file: the answer, what stands behind it, and the figures.

import { described } from "../figure/data.js";
import { Figure } from "../figure/figure.js";
import { button } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { sentence } from "../run/provenance.js";
import { answerCard, correlationTable } from "./answer.js";
import { fitting } from "./law-form.js";
import { typeset } from "./typeset.js";
import { Uses } from "./uses.js";

/** @import { Change } from "./settings.js" */
/** @import { Study } from "./study.js" */
/** @import { Chart, FitAnswer, Learned, OtherLaw, RunResult } from "../types.js" */

/** Each figure's title and caption. A network of a given form has the last two in place of those before. */
const FIGURES = {
  sky: [
    "The orbit on the sky",
    "One path in three dimensions, fitted to the places and to any radial velocities, each with its own time and error.",
  ],
  prediction: [
    "The prediction",
    "One path from the last training row, beside rows that the fit never saw. The error is the RMS distance as a share of those rows' own spread.",
  ],
  residuals: [
    "The residuals",
    "The measurement less the model. Those of an exact law are noise alone; a pattern is something that the law leaves out.",
  ],
  accelerations: [
    "The accelerations",
    "The model's, against those of samples that it never saw. The error is their RMS difference as a share of their size.",
  ],
  found: [
    "The charges along the measurements",
    "Each symmetry's charge, from smoothed positions and velocities. Its axis spans the size of its terms, so one that is conserved lies flat. Friction shows as a decay.",
  ],
  potential: ["The potential", "Over the range that the training rows cover, with any other coordinate at its mean."],
  friction: [
    "Friction against velocity",
    "The points are smoothed second derivatives less the rest of the law. They scatter far more than the paths that were fitted.",
  ],
  force: [
    "The learned force",
    "Over the range that the training rows cover, without drag. The measured points are smoothed second derivatives.",
  ],
  charges: [
    "Conserved quantities along the measured path",
    "The network's charges, evaluated on the measurements. Their relative change stays small as far as the real motion has the symmetry, loses no energy and is measured precisely.",
  ],
};

export class Results {
  #card = h("div");
  #uses = new Uses();
  #behind = h("div");
  #figures = Object.entries(FIGURES).map(
    ([key, [title, caption]]) => new Figure({ id: `own-${key}`, title, caption, embeddable: false }),
  );
  /** @type {FitAnswer | null} */
  #answer = null;
  #change;
  /** The answer; its uses and its grounds; the figures. The form's parts stand between them. */
  parts = [
    h("div", { hidden: true }, this.#card),
    h("div", { hidden: true }, this.#behind, this.#uses.element),
    h(
      "div",
      { hidden: true },
      this.#figures.map(({ element }) => element),
    ),
  ];

  /** @param {Change} change */
  constructor(change) {
    this.#change = change;
  }

  hide() {
    this.parts.forEach((part) => (part.hidden = true));
  }

  /**
   * @param {Study} study
   * @param {Learned | null} learned Of several seeds. Without it, the study has one run.
   * @param {{ name: string, run: number, test: (result: RunResult, file: File) => Promise<RunResult> }} file
   * @returns {FitAnswer | undefined}
   */
  show({ ended, opened }, learned, { name, run, test }) {
    const result = ended[learned?.first ?? 0];
    if (!result.explained) return;
    const { answer, charts: ofRuns } = result.explained;
    this.parts.forEach((part) => (part.hidden = false));
    if (answer !== this.#answer || learned) fill(this.#card, answerCard(answer, learned, opened?.file));
    if (answer !== this.#answer) fill(this.#behind, this.#grounds(answer));
    this.#answer = answer;
    this.#uses.show(result, name, (file) => test(result, file));

    const [prediction, force, charges] = learned?.charts ?? [];
    /** @type {Record<string, Chart | undefined>} */
    const charts = learned ? { prediction, force, charges } : { ...ofRuns[run] };
    const origin = opened ? `The model in ${opened.file}, on` : `${learned ? "Trained" : "Fitted"} here on the CPU to`;
    const footnote = `${origin} ${name}${learned ? `: ${learned.recipe}` : `. Verdict: ${answer.verdict}.`}`;
    Object.keys(FIGURES).forEach((key, i) => {
      const [chart, figure] = [charts[key], this.#figures[i]];
      figure.element.hidden = !chart?.figure.panels.length;
      if (chart?.figure.panels.length) figure.show(...described({ ...chart, figure: { ...chart.figure, footnote } }));
    });
    return answer;
  }

  /** @param {FitAnswer} answer */
  #grounds(answer) {
    const { alternatives, correlations, verdict } = answer;
    /** @param {OtherLaw} other */
    const rival = ({ equations, words, formula }) =>
      h(
        "li",
        {},
        h("div", {}, typeset(equations), h("p", { class: "muted" }, sentence(words))),
        formula && button("Fit this one", () => this.#change(fitting(formula))),
      );
    /** @type {(title: string, body: HTMLElement) => HTMLElement} */
    const folded = (title, body) => h("details", {}, h("summary", {}, title), body);
    return [
      alternatives.length > 0 && folded("Runners-up", h("ol", { class: "rivals" }, alternatives.map(rival))),
      correlations.length > 1 &&
        verdict !== "poor" &&
        folded("Correlations of the constants", correlationTable(answer)),
    ];
  }
}
