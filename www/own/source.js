// Where a file comes from: a picker, the clipboard or the example. A drop arrives through the page.

import { button } from "../page/controls.js";
import { h } from "../page/dom.js";
import { openFiles, picker } from "../page/files.js";

export const PASTED = "pasted table";
export const EXAMPLE = "mercury-from-jpl-elements.csv";

export async function fetchExample() {
  const response = await fetch(new URL(EXAMPLE, import.meta.url));
  if (!response.ok) throw new Error("The example did not load. Check the connection, and try again.");
  return new File([await response.blob()], EXAMPLE);
}

/** @param {() => unknown} onExample */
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
  const element = h(
    "div",
    { class: "source" },
    h("div", { class: "controls" }, picker(), button("Try Mercury's orbit", onExample), area),
    h(
      "p",
      { class: "muted" },
      "Drop a table of times and positions anywhere on this page: from Tracker, PASCO, Vernier, JPL Horizons, pandas, NumPy or a spreadsheet. It stays in your browser.",
    ),
  );
  addEventListener("paste", (event) => {
    const typing = event.target !== area && /** @type {Element} */ (event.target).matches?.("input, textarea");
    if (element.checkVisibility() && !typing && takePasted(event.clipboardData)) event.preventDefault();
  });
  return element;
}
