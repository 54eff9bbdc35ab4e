// Names for a sweep's fields, values and figures, and lists of values as they are typed.

import { fieldAt } from "../lab/fields.js";
import { numbersAt } from "../page/box.js";
import { number } from "../page/format.js";
import { symmetryName } from "../run/look.js";

/** @import { Notation } from "../page/box.js" */
/** @import { Definition, Report } from "./types.js" */

/** The figures of a report that can be plotted. @type {Record<string, string>} */
export const FIGURES = {
  t_valid: "Time on the orbit",
  max_position_error: "Largest position error",
  test_mse: "Test MSE",
  clean_mse: "MSE without noise",
  last_loss: "Last loss",
  max_dL_true: "Largest δL_{true}",
  max_dL_nn: "Largest δL_{NN}",
  max_dM_true: "Largest δM_{true}",
  max_dM_nn: "Largest δM_{NN}",
  max_dE_true: "Largest δE_{true}",
  max_dE_nn: "Largest δE_{NN}",
  max_dK_true: "Largest δK_{true}",
  max_dK_nn: "Largest δK_{NN}",
  max_twin_distance: "Largest distance from the twin",
  holdout_error: "Error on held-out data",
  t_reached: "Time reached",
  train_seconds: "Seconds of training",
  rollout_seconds: "Seconds of integration",
};

/** @type {Record<string, string>} */
const OUTCOMES = {
  completed: "Completed",
  diverged: "Diverged",
  singular: "Singular",
  not_converged: "Did not converge",
  training_failed: "Training failed",
};

/** @param {Report} report */
export const outcomeName = ({ outcome }) => OUTCOMES[outcome] ?? String(outcome);

/** @type {Record<string, string>} */
const SHORT = {
  "model.symmetry": "Symmetry",
  "model.form": "Form",
  "model.width": "Width",
  "rollout.dt": "Time step dt",
};

/** @param {string} path */
export const fieldName = (path) =>
  SHORT[path] ?? (path.includes(",") || /(^|\.)$/.test(path) ? path : fieldAt(path).label);

/**
 * A setting's value, in plain digits where those are short.
 * @param {number} value
 */
export function numeral(value) {
  const size = Math.abs(value);
  if (size < 1e-5 || size >= 1e10) return number(value, 4);
  return value.toLocaleString("en-US", size >= 1000 ? {} : { maximumSignificantDigits: 4 }).replace("-", "−");
}

/** @type {(path: string, value: any) => string} */
export function valueName(path, value) {
  if (path === "model.symmetry" && Array.isArray(value)) return symmetryName(value);
  if (typeof value === "number") return numeral(value);
  if (value == null) return fieldAt(path).empty ?? "default";
  if (typeof value === "string") return fieldAt(path).choices?.[value]?.replace(/:.*| \(.*/, "") ?? value.slice(0, 40);
  return JSON.stringify(value).slice(0, 40);
}

/** The varied fields, in the order of a point's values. @type {(sweep: Definition) => string[]} */
export const pathsOf = ({ vary }) => Object.keys(vary).flatMap((name) => name.split(",").map((path) => path.trim()));

/** @param {Definition} sweep */
export function defaultName(sweep) {
  const paths = pathsOf(sweep);
  const named = paths.length > 1 ? paths.filter((path) => path !== "training.seed") : paths;
  return named.map(fieldName).join(" × ").slice(0, 200) || "One run";
}

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;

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
 * @type {(path: string, numeric: boolean) => Notation<any[]>}
 */
export function listNotation(path, numeric) {
  /** @param {unknown} value */
  const word = (value) => (Array.isArray(value) ? value.join("+") || "none" : String(value ?? "default"));
  /** @param {unknown[]} values */
  const write = (values) => {
    const [words, json] = [values.map(word).join(", "), values.map((value) => JSON.stringify(value)).join(", ")];
    return JSON.stringify(readWords(path, words)) === JSON.stringify(values) ? words : json;
  };
  return numeric ? numbersAt(path) : { read: (text) => readWords(path, text), write };
}
