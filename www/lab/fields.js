// An experiment's fields by their dotted paths. Their names are in src/view/fields.rs.

import { plain } from "../page/dom.js";
import { fieldAt } from "../page/module.js";

/** @import { Draft, Experiment } from "../types.js" */

export const GROUPS = { system: "System", model: "Network", training: "Training", rollout: "Integration" };

/** Named even where all runs agree in them. */
const ALWAYS = ["system.name", "model.symmetry", "training.noise", "training.seed"];

/** @type {(experiment: object, path: string) => unknown} */
export const valueAt = (experiment, path) => path.split(".").reduce((part, key) => Object(part)[key], experiment);

/**
 * A copy with these fields changed. `undefined` asks for the default.
 * @type {<T extends object>(experiment: T, changes: [path: string, value: unknown][]) => T}
 */
export function withValues(experiment, changes) {
  const copy = Object(structuredClone(experiment));
  for (const [path, value] of changes) {
    const [group, key] = path.split(".");
    copy[group] = key ? { ...copy[group], [key]: value } : value;
  }
  return JSON.parse(JSON.stringify(copy));
}

/** Each field's path with its value. @type {(experiment: Experiment) => [string, unknown][]} */
export function fieldsOf(experiment) {
  const keys = (/** @type {string} */ group) => Object.keys(Object(valueAt(experiment, group)));
  const paths = Object.keys(GROUPS).flatMap((group) => keys(group).map((key) => `${group}.${key}`));
  return [...paths, "backend"].map((path) => [path, valueAt(experiment, path)]);
}

/**
 * A copy with one field changed, and without those that must find their defaults again.
 * @type {<T extends Partial<Draft>>(experiment: T, path: string, value: unknown) => T}
 */
export const withField = (experiment, path, value) =>
  withValues(experiment, [
    ...fieldAt(path).resets.map((other) => /** @type {[string, unknown]} */ ([other, undefined])),
    [path, value],
  ]);

/**
 * The system, its main settings, and the fields in which an experiment differs from any other of that system.
 * @type {(experiment: Experiment, all: Experiment[]) => string}
 */
export function settingsInWords(experiment, all) {
  const others = all
    .filter(({ system }) => system.name === experiment.system.name)
    .map((other) => new Map(fieldsOf(other)));
  const differing = fieldsOf(experiment).filter(
    ([path, value]) =>
      ALWAYS.includes(path) || others.some((other) => JSON.stringify(other.get(path)) !== JSON.stringify(value)),
  );
  const words = differing.map(([path, value]) => {
    const { short, choices, empty } = fieldAt(path);
    const named = typeof value === "object" && value && !Array.isArray(value);
    const text = (named ? JSON.stringify(value) : String(value ?? empty ?? "")) || "none";
    return path === "system.name"
      ? (Object.fromEntries(choices)[text] ?? text).split(":")[0]
      : `${plain(short).toLowerCase()}: ${text.slice(0, 120)}`;
  });
  return words.join(" · ");
}
