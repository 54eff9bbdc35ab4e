// What a run found, from its report alone: a formula with its constants, its verdict, and its symmetries.

import { fill, h, loadStyle } from "../page/dom.js";
import { notify } from "../page/notice.js";
import { call } from "../work/pool.js";
import { numbersOf, verdictOf } from "./answer.js";
import { symmetryList } from "./symmetries.js";
import { typeset } from "./typeset.js";

/**
 * @param {import("../types.js").Discoveries} found
 * @param {object} [options]
 * @param {import("../page/dom.js").Child[]} [options.given] A formula that was given, and not found.
 * @param {import("../types.js").AnswerLine[]} [options.figures] The period and the like.
 */
export function discoveriesCard(
  { equations, description, constants, verdict, symmetries },
  { given, figures = [] } = {},
) {
  const law = [
    h("div", { class: "law" }, typeset(equations)),
    h("p", { class: "muted terms" }, description),
    ...numbersOf({ constants, figures }),
  ];
  const isNoResult = verdict?.[0] === "poor" && equations.length > 0;
  return h(
    "div",
    { class: "card answer" },
    !isNoResult && (given ?? law),
    verdict && verdictOf({ verdict: verdict[0], reason: verdict[1], advice: verdict[2] }),
    isNoResult && h("details", {}, h("summary", {}, "The closest formula, which is no result"), law),
    symmetries && symmetryList(symmetries),
  );
}

/**
 * It fills in when the worker has set its formulas.
 * @param {import("../types.js").Report} report
 */
export function discoveriesOf(report) {
  const element = h("div", { class: "answered" });
  const show = async () => {
    const style = loadStyle(new URL("./answer.css", import.meta.url));
    const [found] = await Promise.all([call("discoveries", { report }), style]);
    fill(element, discoveriesCard(found));
  };
  if (report.symmetries || "verdict" in report) show().catch(notify);
  return element;
}
