// The trainings that were paused or left anywhere on the page, with the way back into each.

import { button, table } from "../page/controls.js";
import { h } from "../page/dom.js";
import { count } from "../page/format.js";
import { notify } from "../page/notice.js";
import { endTraining, findTraining, keepTraining } from "../run/trainings.js";
import { settingsInWords } from "./fields.js";

/** @import { Training } from "../run/trainings.js" */
/** @import { Experiment } from "../types.js" */

/**
 * Deletes a training, and offers it back.
 * @param {Experiment} experiment
 * @param {(training: Training) => unknown} onUndo
 */
export async function discardTraining(experiment, onUndo) {
  const training = await findTraining(experiment);
  if (training?.paused === undefined) return;
  await endTraining(experiment);
  const run = () => keepTraining({ ...training, paused: true }).then(() => onUndo(training));
  if (training.checkpoint) notify("The unfinished training is deleted.", { label: "Undo", run });
}

/**
 * @param {Training[]} trainings
 * @param {(experiment: Experiment) => unknown} onOpen
 * @param {() => unknown} onChange
 */
export function unfinishedTable(trainings, onOpen, onChange) {
  const experiments = trainings.map(({ experiment }) => experiment);
  const rows = trainings.map(({ experiment, step }, i) => {
    /** @type {(label: string, run: () => unknown) => HTMLElement} */
    const action = (label, run) =>
      Object.assign(button(label, run, "quiet"), { ariaLabel: `${label} training ${i + 1}` });
    const { method, steps } = experiment.training;
    return [
      settingsInWords(experiment, experiments),
      method === "paper" ? "The paper's" : "Fast",
      step === undefined ? "–" : `${count(step)} of ${count(steps)}`,
      [
        action("Open", () => onOpen(experiment)),
        action("Delete", () => discardTraining(experiment, onChange).then(onChange)),
      ],
    ];
  });
  const title = "Unfinished trainings";
  return rows.length ? [h("h2", {}, title), table(title, ["Settings", "Method", "Steps", "Actions"], rows)] : [];
}
