// What a run on a true system found: a formula with its constants, its verdict, and its symmetries.

import { fill, h, loadStyle } from "../page/dom.js";
import { notify } from "../page/notice.js";
import { call } from "../work/pool.js";
import { listOf, verdictOf } from "./answer.js";
import { symmetryList } from "./symmetries.js";
import { typeset } from "./typeset.js";

/**
 * It fills in when the worker has set its formulas.
 * @param {import("../types.js").Report} report
 */
export function discoveriesOf(report) {
  const element = h("div", { class: "answered" });
  const show = async () => {
    const [found] = await Promise.all([
      call("discoveries", { report }),
      loadStyle(new URL("./answer.css", import.meta.url)),
    ]);
    const { equations, description, constants, verdict, symmetries } = found;
    fill(
      element,
      h(
        "div",
        { class: "card answer" },
        h("div", { class: "law" }, typeset(equations)),
        h("p", { class: "muted terms" }, description),
        listOf(constants),
        verdict && verdictOf({ verdict: verdict[0], reason: verdict[1], advice: verdict[2] }),
        symmetries && symmetryList(symmetries),
      ),
    );
  };
  if (report.symmetries || "verdict" in report) show().catch(notify);
  return element;
}
