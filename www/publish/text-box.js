// A box for an author's words, with its formulas set beneath it.

import { field } from "../page/controls.js";
import { fill, h, uniqueId } from "../page/dom.js";
import { count } from "../page/format.js";
import { loadFormulas, paragraphs } from "./prose.js";

/** Characters, as in src/publication/checks.rs. */
export const LONGEST = { line: 200, caption: 2000, text: 20_000 };

/**
 * @template {string} Key
 * @param {string} label
 * @param {Record<Key, string>} holder Its `key` follows the box.
 * @param {Key} key
 * @param {() => void} onInput
 * @param {{ rows?: number, longest?: number }} [options] Without rows it is one line.
 */
export function textBox(label, holder, key, onInput, { rows, longest = LONGEST.line } = {}) {
  const [preview, problem] = [
    h("div", { class: "set", hidden: true }),
    h("p", { class: "note problem", id: uniqueId() }),
  ];
  const explain = async () => {
    const [text, length] = [holder[key], [...holder[key]].length];
    await loadFormulas([text]);
    /** @type {string[]} */
    const mistakes = [];
    const set = length > longest ? [] : paragraphs(text, mistakes).filter((one) => one.querySelector("math"));
    if (text !== holder[key]) return;
    fill(preview, set);
    preview.hidden = !set.length;
    const excess =
      length > longest && `This has ${count(length)} characters and the limit is ${count(longest)}. Shorten it.`;
    problem.textContent =
      excess || (mistakes.length ? `This formula is no LaTeX, and will show as typed. ${mistakes[0]}.` : "");
    input.ariaInvalid = excess ? "true" : null;
  };
  const oninput = () => {
    holder[key] = input.value;
    explain();
    onInput();
  };
  const attributes = { oninput, "aria-describedby": problem.id };
  /** @type {HTMLInputElement | HTMLTextAreaElement} */
  const input = rows ? h("textarea", { rows, ...attributes }) : h("input", { type: "text", ...attributes });
  input.value = holder[key];
  explain();
  return field(label, input, problem, preview);
}
