// The symmetries that were found, each with its charge, and those that were rejected.

import { h } from "../page/dom.js";
import { typeset } from "./typeset.js";

/** @param {import("../types.js").SymmetryList} list */
export function symmetryList({ found, rejected }) {
  const items = found.map(({ words, charge, remarks }) =>
    h(
      "li",
      {},
      h("p", {}, words, remarks.length > 0 && h("span", { class: "muted" }, ` ${remarks.join(" ")}`)),
      charge && typeset([charge]),
    ),
  );
  const others = h("ul", {}, ...rejected.map((words) => h("li", {}, words)));
  return h(
    "div",
    { class: "found" },
    h("h3", {}, "Symmetries and their charges"),
    found.length ? h("ol", {}, items) : h("p", {}, "No continuous symmetry was found."),
    rejected.length > 0 && h("details", {}, h("summary", {}, "Tried and rejected"), others),
  );
}
