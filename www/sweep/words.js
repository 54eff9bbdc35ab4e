// A sweep's name, and lists of values as they are typed.

import { numbersAt } from "../page/box.js";
import { count } from "../page/format.js";
import { fieldAt } from "../page/module.js";

/** @import { Notation } from "../page/box.js" */
/** @import { Definition } from "../types.js" */

/** @param {Definition} sweep */
export function defaultName({ vary }) {
  const paths = Object.keys(vary).flatMap((name) => name.split(",").map((path) => path.trim()));
  const named = paths.length > 1 ? paths.filter((path) => path !== "training.seed") : paths;
  return (
    named
      .map((path) => fieldAt(path).short)
      .join(" × ")
      .slice(0, 200) || "One run"
  );
}

/** @type {(many: number, noun: string) => string} */
export const counted = (many, noun) => `${count(many)} ${noun}${many === 1 ? "" : "s"}`;

/**
 * `rk4, variational`, `none, rotation+translation`, `true, false`, or JSON values with commas between them.
 * @type {(path: string, text: string) => unknown[]}
 */
function readWords(path, text) {
  try {
    return JSON.parse(`[${text}]`);
  } catch {
    const words = text.split(/[,;]/).flatMap((word) => word.trim() || []);
    /** @param {string} word */
    const symmetry = (word) => (word === "none" ? [] : word.split(/\s*\+\s*/));
    /** @param {string} word */
    const other = (word) => (word === "true" || word === "false" ? word === "true" : word);
    return words.map((word) => (word === "default" ? null : (path === "model.symmetry" ? symmetry : other)(word)));
  }
}

/**
 * How the values of a varied field are typed.
 * @type {(path: string, numeric: boolean) => Notation<unknown[]>}
 */
export function listNotation(path, numeric) {
  /** @param {unknown} value */
  const word = (value) => (Array.isArray(value) ? value.join("+") || "none" : String(value ?? "default"));
  /** @param {unknown[]} values */
  const write = (values) => {
    const [words, json] = [values.map(word).join(", "), values.map((value) => JSON.stringify(value)).join(", ")];
    return JSON.stringify(readWords(path, words)) === JSON.stringify(values) ? words : json;
  };
  return numeric
    ? /** @type {Notation<unknown[]>} */ (numbersAt(path))
    : { read: (text) => readWords(path, text), write };
}
