// What was learned from a file: the answer, what stands behind it, and the figures.

import { described } from "../figure/data.js";
import { Figure } from "../figure/figure.js";
import { onPrint } from "../figure/still.js";
import { button } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { sentence } from "../run/provenance.js";
import { answerCard, correlationTable } from "./answer.js";
import { FIGURES as FIT_FIGURES, NETWORK_FIGURES } from "./figures.js";
import { handout } from "./handout.js";
import { fitting } from "./law-form.js";
import { typeset } from "./typeset.js";
import { Uses } from "./uses.js";

/** @import { Change } from "./settings.js" */
/** @import { Study } from "./study.js" */
/** @import { Chart, FitAnswer, Learned, OtherLaw, RunResult } from "../types.js" */

const FIGURES = { ...FIT_FIGURES, ...NETWORK_FIGURES };

export class Results {
  #card = h("div");
  #uses = new Uses();
  #behind = h("div");
  #figures = Object.entries(FIGURES).map(
    ([key, [title, caption]]) => new Figure({ id: `own-${key}`, title, caption, embeddable: false }),
  );
  /** @type {FitAnswer | null} */
  #answer = null;
  #name = "";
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
    onPrint(() => {
      const [card, figures] = [this.#card.firstElementChild, this.#figures.filter(({ element }) => !element.hidden)];
      return card && !card.closest("[hidden]")
        ? [document.body.insertBefore(handout(this.#name, card, figures), document.body.firstChild)]
        : [];
    });
  }

  hide() {
    this.parts.forEach((part) => (part.hidden = true));
  }

  /**
   * @param {Study} study
   * @param {Learned | null} learned Of several seeds. Without it, the study has one run.
   * @param {{ table: File, run: number, test: (result: RunResult, file: File) => Promise<RunResult> }} file
   * @returns {FitAnswer | undefined}
   */
  show({ ended, opened, experiment }, learned, { table, run, test }) {
    const [result, { name }] = [ended[learned?.first ?? 0], table];
    if (!result.explained) return;
    const { answer, charts: ofRuns } = result.explained;
    this.parts.forEach((part) => (part.hidden = false));
    if (answer !== this.#answer || learned) fill(this.#card, answerCard(answer, learned, opened?.file));
    if (answer !== this.#answer) fill(this.#behind, this.#grounds(answer));
    [this.#answer, this.#name] = [answer, name];
    this.#uses.show(result, { table, experiment, given: Boolean(opened) }, (file) => test(result, file));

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
