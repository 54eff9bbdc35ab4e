// Files that leave the page, and the picker for those that come in.

import { h } from "./dom.js";
import { notify } from "./notice.js";

/**
 * @param {string} name
 * @param {BlobPart | Uint8Array} contents
 * @param {string} [type]
 */
export function download(name, contents, type = "application/octet-stream") {
  const href = URL.createObjectURL(new Blob([/** @type {BlobPart} */ (contents)], { type }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Numbers keep every digit. Text that a spreadsheet would take for a formula gets a leading apostrophe. Excel
 * reads letters such as θ only after a byte-order mark, which a table in ASCII is spared.
 * @param {unknown[][]} rows
 */
export function csv(rows) {
  /** @param {unknown} value */
  const cell = (value) => {
    if (value == null || typeof value === "number") return value == null || Number.isNaN(value) ? "" : String(value);
    const text = String(value).replace(/^[=+\-@\t\r]/, "'$&");
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const text = rows.map((row) => `${row.map(cell).join(",")}\n`).join("");
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
}

/** @type {(name: string, value: unknown) => void} */
export const downloadJson = (name, value) => download(name, `${JSON.stringify(value, null, 2)}\n`, "application/json");

/**
 * Opens files in the view that reads them.
 * @param {File[]} files
 */
export const openFiles = (files) => import("./open.js").then((module) => module.openFiles(files)).catch(notify);

/** A button that asks for files. */
export function picker() {
  const onchange = () => {
    const files = [...(input.files ?? [])];
    input.value = "";
    if (files.length) openFiles(files);
  };
  const input = h("input", { type: "file", hidden: true, multiple: true, onchange });
  return h("span", {}, h("button", { type: "button", onclick: () => input.click() }, "Open a file…"), input);
}
