// A fit's answer: the law, its constants and the verdict.

import { table } from "../page/controls.js";
import { h, rich } from "../page/dom.js";
import { warningList } from "../run/remarks.js";
import { symmetryList } from "./symmetries.js";
import { math, typeset } from "./typeset.js";

/** @import { AnswerLine, FitAnswer, Tile } from "../types.js" */

const SEEDS_ARE_NO_ERROR_BARS =
  "Each figure is the median over the seeds, and the verdict is the first seed's. Their range shows only how much the seed matters. It is no error bar: the errors of the measurement are the same for every seed.";

/** @param {AnswerLine} line */
const nameOf = ({ name, mathml }) => (mathml ? h("span", { role: "math", "aria-label": name }, math(mathml)) : name);

/** @param {Pick<FitAnswer, "verdict" | "reason" | "advice">} answer */
export const verdictOf = ({ verdict, reason, advice }) =>
  h(
    "p",
    { class: "verdict", "data-verdict": verdict },
    h("b", {}, verdict),
    h("span", {}, reason, advice && h("span", { class: "muted" }, ` ${advice}`)),
  );

/** @param {AnswerLine[]} lines Each has one value. */
const listOf = (lines) =>
  h(
    "dl",
    { class: "constants" },
    lines.map((line) =>
      h(
        "div",
        { "data-name": line.name, class: /\d/.test(line.values[0]) ? null : "open" },
        h("dt", {}, nameOf(line)),
        h("dd", {}, line.values[0]),
      ),
    ),
  );

/** @param {Pick<FitAnswer, "constants" | "figures">} answer */
export function numbersOf({ constants, figures }) {
  const runs = constants[0]?.values.length ?? 1;
  if (runs === 1) return [listOf([...constants, ...figures])];
  const rows = Array.from({ length: runs }, (_, run) => [run + 1, ...constants.map(({ values }) => values[run])]);
  return [table("Each run's constants", ["Run", ...constants.map(nameOf)], rows), listOf(figures)];
}

/** @param {Tile[]} tiles */
const spreadOf = (tiles) =>
  h(
    "dl",
    {},
    tiles.map(({ key, median, label, text, range }) =>
      h(
        "div",
        { "data-key": key, "data-value": median },
        h("dt", {}, rich(label)),
        h("dd", {}, rich(text)),
        h("dd", { class: "muted" }, rich(range)),
      ),
    ),
  );

/**
 * @param {FitAnswer} answer
 * @param {{ tiles: Tile[], warnings: string[] } | null} seeds What several networks have given, the first of them this.
 * @param {string | undefined} opened The file of a model that was not fitted here.
 */
export function answerCard(answer, seeds, opened) {
  const { equations, description, verdict } = answer;
  const law = [
    h("div", { class: "law" }, typeset(equations)),
    h("p", { class: "muted terms" }, description),
    ...(seeds ? [spreadOf(seeds.tiles)] : numbersOf(answer)),
  ];
  const isNoResult = verdict === "poor" && equations.length > 0;
  const remark = opened
    ? `This is the model in ${opened}. A change of a setting fits afresh.`
    : seeds && SEEDS_ARE_NO_ERROR_BARS;
  return h(
    "div",
    { class: seeds ? "card summary answer" : "card answer" },
    !isNoResult && law,
    verdictOf(answer),
    isNoResult && h("details", {}, h("summary", {}, "The closest formula, which is no result"), law),
    answer.symmetries && symmetryList(answer.symmetries),
    warningList((seeds ?? answer).warnings),
    remark && h("p", { class: "muted" }, remark),
  );
}

/** @param {FitAnswer} answer */
export function correlationTable({ constants, correlations }) {
  const named = constants.slice(0, correlations.length);
  const rows = named.map((line, i) => [nameOf(line), ...correlations[i]]);
  return table("Correlations of the constants", ["Constant", ...named.map(nameOf)], rows);
}
