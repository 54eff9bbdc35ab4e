// What every card of a report has: why the run ended early, and each of its warnings.

import { h, rich } from "../page/dom.js";
import { sentence } from "./provenance.js";

/** @param {string[]} warnings */
export const warningList = (warnings) =>
  h(
    "ul",
    { class: "warnings" },
    warnings.map((warning) => h("li", {}, rich(sentence(warning)))),
  );

/** @param {{ message: string | null, warnings: string[] }} report */
export const remarksOn = ({ message, warnings }) => [
  message && h("p", { class: "problem" }, sentence(message)),
  warningList(warnings),
];
