// Where a file comes from: a picker, the clipboard or an example. A drop arrives through the page.

import { button } from "../page/controls.js";
import { h } from "../page/dom.js";
import { openFiles, picker } from "../page/files.js";
import { EXAMPLES } from "./examples.js";

export const PASTED = "pasted table";

/** @param {(name: string) => unknown} onExample */
export function sourceCard(onExample) {
  /** @param {DataTransfer | null} clipboard */
  const takePasted = (clipboard) => {
    const [files, text] = [[...(clipboard?.files ?? [])], clipboard?.getData("text/plain") ?? ""];
    // A spreadsheet puts a picture of the cells beside their text.
    if (text.includes("\n")) openFiles([new File([text], PASTED)]);
    else if (files.length) openFiles(files);
    else return false;
    return true;
  };
  const area = h("textarea", {
    rows: 1,
    placeholder: "…or paste a table here",
    "aria-label": "Paste a table",
    spellcheck: "false",
  });
  area.addEventListener("change", () => {
    if (area.value.trim()) openFiles([new File([area.value], PASTED)]);
    area.value = "";
  });
  const examples = [...EXAMPLES].map(([name, { label }]) => button(label, () => onExample(name)));
  const element = h(
    "div",
    { class: "source" },
    h("div", { class: "controls" }, picker(), area),
    h(
      "p",
      { class: "muted" },
      "Drop a table of times and positions anywhere on this page: from Tracker, PASCO, Vernier, phyphox, JPL Horizons, pandas or NumPy, as text, a workbook or an archive. It stays in your browser.",
    ),
    h("div", { class: "examples" }, h("span", { class: "muted" }, "Or try a simulated one:"), examples),
  );
  addEventListener("paste", (event) => {
    const typing = event.target !== area && /** @type {Element} */ (event.target).matches?.("input, textarea");
    if (element.checkVisibility() && !typing && takePasted(event.clipboardData)) event.preventDefault();
  });
  return element;
}
