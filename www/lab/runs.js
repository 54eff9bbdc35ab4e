// The lab's finished runs, kept in the browser, and the table that compares them.

import { button, table } from "../page/controls.js";
import { h, rich } from "../page/dom.js";
import { number } from "../page/format.js";
import { notify } from "../page/notice.js";
import { store } from "../page/storage.js";
import { manifest } from "../publish/release.js";
import { warningList } from "../run/remarks.js";
import { settingsInWords } from "./fields.js";

/** @import { Case } from "../run/case.js" */
/** @import { Experiment, Report } from "../types.js" */

/**
 * What a link holds of a run. `file` names a model that was opened and not trained.
 * With `both`, the same runs without the symmetry too.
 * @typedef {{ experiment: Experiment, file: string | null, both?: boolean }} Source
 */

/** @typedef {Source & Pick<Case, "scene" | "region" | "trace" | "loss" | "model" | "origin"> & { release?: string, report: Report, number: number }} Run */

/** @param {Source} source */
export const keyOf = ({ experiment, file }) => JSON.stringify([experiment, file]);

/** Its runs do not name it. */
const FIRST_RELEASE = "0.1.0";

/** @type {ReturnType<typeof store<Run>>} */
const kept = store("runs");

/**
 * A trace of version 1 had neither its settings nor its warnings, and its true path just ended.
 * @param {[string, Run]} entry
 * @returns {[string, Run]}
 */
function upgraded([key, run]) {
  const { trace, report } = run;
  if (!trace || trace.rollout) return [key, run];
  const last = trace.truth?.t.at(-1) ?? 0;
  const added = { rollout: report.experiment.rollout, warnings: report.warnings };
  return [key, { ...run, trace: { ...trace, ...added, truth_end: last < trace.t_known ? last : null } }];
}

/** @type {Map<string, Run>} */
export const runs = new Map();

export async function loadRuns() {
  for (const [key, run] of (await kept.entries()).map(upgraded)) runs.set(key, { release: FIRST_RELEASE, ...run });
}

/** @param {Omit<Run, "number">} finished */
export async function keep(finished) {
  const key = keyOf(finished);
  const release = finished.release ?? (await manifest().catch(() => null))?.release;
  const numbers = [...runs.values()].map((run) => run.number);
  const run = { ...finished, release, number: runs.get(key)?.number ?? 1 + Math.max(0, ...numbers) };
  await kept.set(key, run);
  runs.set(key, run);
}

/**
 * Deletes a run, and offers it back.
 * @param {Run} run
 * @param {() => void} onUndo
 */
export async function forget(run, onUndo) {
  const key = keyOf(run);
  if (!runs.has(key)) return;
  await kept.delete(key);
  if (!runs.delete(key)) return;
  const undo = async () => {
    const taken = [...runs.values()].some(({ number }) => number === run.number);
    if (!taken) runs.set(key, run);
    await keep(run).then(onUndo);
  };
  notify(`Run ${run.number} is deleted.`, { label: "Undo", run: undo });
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
  const experiments = [...runs.values()].map(({ experiment }) => experiment);
  const newestFirst = [...runs].sort(([, a], [, b]) => b.number - a.number);
  const rows = newestFirst.map(([key, run]) => {
    const [name, { report }] = [`run ${run.number}`, run];
    const checked = key === shown || compared.some((source) => keyOf(source) === key);
    const box = h("input", {
      type: "checkbox",
      checked,
      disabled: key === shown,
      "aria-label": `Compare ${name}`,
      onchange: ({ target }) => onCompare(run, target.checked),
    });
    const numbers = [report.test_mse, report.max_position_error, report.max_dL_nn, report.max_dL_true].map((value) =>
      rich(number(value)),
    );
    const actions = [action("Open", name, () => onOpen(run)), action("Delete", name, () => onDelete(run))];
    return [
      h("label", { class: "toggle" }, box, run.number),
      [
        [settingsInWords(run.experiment, experiments), run.file].filter(Boolean).join(" · "),
        warningList(report.warnings),
      ],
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
