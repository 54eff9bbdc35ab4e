// Trainings in the browser's storage, each under what it trains. So no training can take another's place.

import { store } from "../page/storage.js";

/** @import { Experiment } from "../types.js" */

/**
 * A training that is unfinished, the model that one gave, or both.
 * @typedef {object} Training
 * @property {Experiment} experiment
 * @property {boolean} [paused] Set, to either value, while it is unfinished.
 * @property {string} [checkpoint] Absent until its first step.
 * @property {number} [step]
 * @property {string} [on] The backend that made the checkpoint.
 * @property {string} [place] The part of the page that last worked on it.
 * @property {number} [updated]
 * @property {Uint8Array} [model]
 * @property {string} [backend] The one that trained the model.
 */

/**
 * Equal for experiments that train the same network.
 * @param {Experiment} experiment
 */
export const trainingKey = ({ system, model, training }) => JSON.stringify([system, model, training]);

/** @type {ReturnType<typeof store<Training>>} */
const kept = store("trainings");
/** @type {Promise<unknown> | undefined} */
let migration;

/** Version 1 stored a training under the name of its place. */
async function migrate() {
  for (const [key, training] of await kept.entries()) {
    const own = trainingKey(training.experiment);
    if (key === own) continue;
    if (await kept.update(own, (other) => ({ ...other, ...training, place: key }))) await kept.delete(key);
  }
}

/** The store, in the order of the calls. */
const opened = () => (migration ??= migrate()).then(() => kept);

/** @param {Experiment} experiment */
export const findTraining = async (experiment) => (await opened()).get(trainingKey(experiment));

/** The latest first. */
export async function unfinishedTrainings() {
  const all = (await (await opened()).entries()).map(([, training]) => training);
  return all.filter(({ paused }) => paused !== undefined).sort((a, b) => (b.updated ?? 0) - (a.updated ?? 0));
}

/**
 * Stores how far a training is. Of two tabs that train the same network, the one that is further on counts.
 * @param {Training} training
 */
export async function keepTraining({ checkpoint, step = 0, on, ...rest }) {
  /** @param {Training | undefined} old */
  const merged = (old) => {
    const further = checkpoint && (step >= (old?.step ?? 0) || on !== old?.on);
    return { ...old, ...rest, ...(further && { checkpoint, step, on }), updated: Date.now() };
  };
  await (await opened()).update(trainingKey(rest.experiment), merged);
}

/**
 * Drops a training's checkpoint, and keeps its model if there is one.
 * @param {Experiment} experiment
 * @param {{ model?: Uint8Array, backend?: string }} [result]
 */
export async function endTraining(experiment, result) {
  /** @param {Training | undefined} old */
  const ended = (old) => {
    const { model, backend } = (result?.model ? result : old) ?? {};
    return model && { experiment, model, backend };
  };
  await (await opened()).update(trainingKey(experiment), ended);
}
