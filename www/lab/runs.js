// The lab's finished runs, kept in the browser, and the table that compares them.

import { button, table } from "../page/controls.js";
import { h, plain, rich } from "../page/dom.js";
import { number } from "../page/format.js";
import { store } from "../page/storage.js";
import { fieldAt, fieldsOf } from "./fields.js";

/** @import { Case } from "../run/case.js" */
/** @import { Experiment } from "../run/types.js" */

/**
 * What a link holds of a run. `file` names a model that was opened and not trained.
 * @typedef {{ experiment: Experiment, file: string | null }} Source
 */

/** @typedef {Source & Pick<Case, "scene" | "region" | "trace" | "loss" | "model" | "report" | "origin"> & { number: number }} Run */

/** Older runs are dropped. */
const MOST = 20;

/** @param {Source} source */
export const keyOf = ({ experiment, file }) => JSON.stringify([experiment, file]);

/** @type {ReturnType<typeof store<Run>>} */
const kept = store("runs");

/** Oldest first. @type {Map<string, Run>} */
export const runs = new Map((await kept.entries()).sort(([, a], [, b]) => a.number - b.number));

/** @param {Omit<Run, "number">} finished */
export function keep(finished) {
  const key = keyOf(finished);
  const run = {
    ...finished,
    number: runs.get(key)?.number ?? 1 + Math.max(0, ...[...runs.values()].map((run) => run.number)),
  };
  runs.set(key, run);
  kept.set(key, run);
  [...runs.values()].slice(0, -MOST).forEach(forget);
}

/** @param {Run} run */
export function forget(run) {
  runs.delete(keyOf(run));
  kept.delete(keyOf(run));
}

/**
 * The system, and the fields in which this run differs from another of that system.
 * @param {Run} run
 */
function settings({ experiment, file }) {
  const alike = [...runs.values()].filter((other) => other.experiment.system.name === experiment.system.name);
  const others = alike.map((other) => new Map(fieldsOf(other.experiment)));
  const differing = fieldsOf(experiment).filter(
    ([path, value]) =>
      path === "system.name" || others.some((other) => JSON.stringify(other.get(path)) !== JSON.stringify(value)),
  );
  const words = differing.map(([path, value]) => {
    const { label, choices, empty } = fieldAt(path);
    const text =
      (typeof value === "object" && value && !Array.isArray(value)
        ? JSON.stringify(value)
        : String(value ?? empty ?? "")) || "none";
    return path === "system.name"
      ? (choices?.[value] ?? value).split(":")[0]
      : `${plain(label).toLowerCase()}: ${text.slice(0, 40)}`;
  });
  return [...words, ...(file ? [file] : [])].join(" · ");
}

/**
 * @param {object} options
 * @param {string | null} options.shown The key of the run that the figures show.
 * @param {Source[]} options.compared
 * @param {(source: Source) => void} options.onOpen
 * @param {(source: Source, compare: boolean) => void} options.onCompare
 * @param {(run: Run) => void} options.onDelete
 */
export function runsTable({ shown, compared, onOpen, onCompare, onDelete }) {
  /** @type {(label: string, name: string, run: () => void) => HTMLElement} */
  const action = (label, name, run) => Object.assign(button(label, run, "quiet"), { ariaLabel: `${label} ${name}` });
  const rows = [...runs].reverse().map(([key, run]) => {
    const [name, { report }] = [`run ${run.number}`, run];
    const onchange = (/** @type {any} */ event) => onCompare(run, event.target.checked);
    const checked = key === shown || compared.some((source) => keyOf(source) === key);
    const box = h("input", {
      type: "checkbox",
      checked,
      disabled: key === shown,
      "aria-label": `Compare ${name}`,
      onchange,
    });
    const numbers = [report.test_mse, report.max_position_error, report.max_dL_nn, report.max_dL_true].map((value) =>
      rich(number(value)),
    );
    const actions = [action("Open", name, () => onOpen(run)), action("Delete", name, () => onDelete(run))];
    return [
      h("label", { class: "toggle" }, box, run.number),
      settings(run),
      report.outcome.replace("_", " "),
      ...numbers,
      actions,
    ];
  });
  const missing = compared.filter((source) => !runs.has(keyOf(source)));
  const absent = missing.map((source, i) => {
    const open = action("Open", `the link's run ${i + 1}`, () => onOpen(source));
    return ["–", "The link compares with a run that this browser has yet to make.", "", "", "", "", "", open];
  });
  const headings = ["Run", "Settings", "Outcome", "Test loss", "Position error", "δL_{NN}", "δL_{true}", "Actions"];
  return table("Runs", headings, [...rows, ...absent]);
}
