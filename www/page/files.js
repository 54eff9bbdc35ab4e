// Files that leave the page, and the picker for those that come in.

import { h } from "./dom.js";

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
 * Numbers keep every digit. Text that a spreadsheet would take for a formula gets a leading apostrophe.
 * @param {unknown[][]} rows
 */
export function csv(rows) {
  /** @param {unknown} value */
  const cell = (value) => {
    if (value == null || typeof value === "number") return value == null || Number.isNaN(value) ? "" : String(value);
    const text = String(value).replace(/^[=+\-@\t\r]/, "'$&");
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return rows.map((row) => `${row.map(cell).join(",")}\n`).join("");
}

/**
 * A button that asks for files.
 * @param {string} label
 * @param {(files: File[]) => unknown} take
 * @param {{ accept?: string, multiple?: boolean }} [options]
 */
export function picker(label, take, options = {}) {
  const onchange = () => {
    const files = [...(input.files ?? [])];
    input.value = "";
    if (files.length) take(files);
  };
  const input = h("input", { type: "file", hidden: true, ...options, onchange });
  return h("span", {}, h("button", { type: "button", onclick: () => input.click() }, label), input);
}
