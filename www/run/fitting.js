// A case's training: it goes on from what is stored, stores as it goes, and previews the network's path.

import { startOnBackend } from "../work/backend.js";
import { call, start } from "../work/pool.js";
import { WorkError } from "../work/thread.js";
import { endTraining, findTraining, keepTraining } from "./trainings.js";

/** @import { Job } from "../work/thread.js" */
/** @import { Case } from "./case.js" */
/** @import { Training } from "./trainings.js" */
/** @import { RunProgress, RunResult } from "../types.js" */

/**
 * @typedef {object} FittingOptions
 * @property {string} place The part of the page that trains.
 * @property {boolean} [whole] A whole run also scores and integrates.
 * @property {boolean} [asked] The visitor has just asked for training, so neither a pause nor a stored model counts.
 * @property {(result: RunResult) => Promise<unknown>} [keep] Stores the result, in place of the model alone.
 */

/** Milliseconds between checkpoints, and between previews. */
const [CHECKPOINT, REST] = [2000, 400];
/** The seconds of work that a preview may take. */
const PREVIEW = 0.5;
/** Previews take turns, so that however many networks train, they take no more than one core from them. */
let lastPreview = Promise.resolve();

/** @param {number} milliseconds */
const wait = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export class Fitting {
  /** @type {Job | null} */ #job = null;
  /** @type {Job | null} */ #preview = null;
  /** The network of the checkpoint, until there is a job to ask. @type {Uint8Array | undefined} */ #stored;
  #over = false;
  /** The last checkpoint on its way to storage. */
  #keeping = Promise.resolve();
  #wake = () => {};
  #network;
  #options;
  #experiment;

  /**
   * @param {Case} network
   * @param {FittingOptions} options
   */
  constructor(network, options) {
    this.#network = network;
    this.#options = options;
    this.#experiment = network.experiment;
  }

  /** @returns {Promise<Partial<RunResult> | undefined>} Nothing once it is stopped. */
  async run() {
    const [network, experiment, { whole, asked, keep }] = [this.#network, this.#experiment, this.#options];
    const kept = network.model ? undefined : await findTraining(experiment);
    const reusable = !asked && kept?.paused === undefined && ["auto", kept?.backend].includes(experiment.backend);
    if (kept?.model && (reusable || (!whole && !kept.backend))) {
      if (!whole) return { model: kept.model };
      network.change({ model: kept.model, origin: "Trained earlier in this browser" });
    }
    const trains = !network.model;
    try {
      if (trains) this.#repeat(REST, () => this.#previewInTurn());
      const checkpoint = trains ? await this.#restore(kept) : undefined;
      if (this.#over) return;
      const wanted = Boolean(kept);
      const job = (this.#job = this.#start(checkpoint, wanted));
      const due = () => !network.hold && (wanted || network.allowance() === undefined);
      if (trains) this.#repeat(CHECKPOINT, async () => due() && this.keep());
      if (kept?.paused) this.keep();
      const result = await job.done;
      this.#end();
      // The result is stored before the checkpoint goes, and both before it is shown.
      await Promise.all([this.#keeping, keep?.(result)]);
      const backend = result.report.train_backend ?? undefined;
      if (trains) await endTraining(experiment, keep ? undefined : { model: result.model ?? undefined, backend });
      return result;
    } finally {
      this.#end();
    }
  }

  /** Stores the training as it stands. */
  keep() {
    const [network, job] = [this.#network, this.#job];
    if (network.model || !job || this.#over) return this.#keeping;
    const store = async () => {
      const { checkpoint, step } = (await job.ask("checkpoint")) ?? {};
      const paused = network.hold === "pausing" || network.hold === "paused";
      const [{ place }, on] = [this.#options, network.backend?.name ?? "cpu"];
      await keepTraining({ experiment: this.#experiment, place, checkpoint, step, on, paused });
      const { progress } = network;
      if (paused && checkpoint && progress?.phase === "training")
        network.change({ progress: { ...progress, done: step ?? progress.done } });
    };
    return (this.#keeping = this.#keeping.then(store));
  }

  /** After a pause. */
  resume() {
    this.#wake();
    this.keep();
  }

  /** Resolves when the last checkpoint is stored. */
  stop() {
    this.#end();
    return this.#keeping;
  }

  #end() {
    this.#over = true;
    this.#preview?.cancel();
    this.#wake();
  }

  /**
   * Shows a stored training. One that was paused stays so, at its very step, with no worker, until it is resumed.
   * @param {Training | undefined} kept
   * @returns {Promise<string | undefined>} The checkpoint to go on from.
   */
  async #restore(kept) {
    // A run that is asked of the CPU has the CPU's digits, which another device's checkpoint would spoil.
    const checkpoint = this.#experiment.backend === "cpu" && kept?.on === "webgpu" ? undefined : kept?.checkpoint;
    /** @param {unknown} error */
    const dropDamaged = async (error) => {
      if (!(error instanceof WorkError) || error.kind !== "file") throw error;
      return void (await endTraining(this.#experiment));
    };
    const found = checkpoint ? await call("read_checkpoint", { checkpoint }).catch(dropDamaged) : undefined;
    this.#stored = found?.model;
    if (found) this.#network.change({ loss: found.loss });
    if (kept?.paused && !this.#options.asked && !this.#over) {
      const total = this.#experiment.training.steps;
      const progress = /** @type {const} */ ({ phase: "training", done: found?.step ?? 0, total });
      this.#network.change({ state: "working", hold: "paused", progress });
      await new Promise((resolve) => (this.#wake = () => resolve(null)));
    }
    return found ? checkpoint : undefined;
  }

  /** @type {(checkpoint: string | undefined, wanted: boolean) => Job<RunResult>} */
  #start(checkpoint, wanted) {
    const network = this.#network;
    const request = {
      experiment: this.#experiment,
      model: network.model,
      checkpoint,
      train_only: !this.#options.whole,
    };
    /** The start of this stage's work. @type {{ phase: string, done: number, seconds: number } | undefined} */
    let first;
    /** @type {(view: RunProgress, seconds: number) => void} */
    const onProgress = ({ progress, placement, loss, trace }, seconds) => {
      if (placement?.reason && progress.phase === "training")
        network.backend = { ...placement, reason: placement.reason };
      if (!first || first.phase !== progress.phase) first = { ...progress, seconds };
      const rate = (progress.done - (first?.done ?? 0)) / (seconds - (first?.seconds ?? 0));
      network.change({ progress: { ...progress, rate }, loss: loss ?? network.loss, trace: trace ?? network.trace });
    };
    /** @param {Case["backend"]} backend */
    const onBackend = (backend) => network.change({ backend });
    return network.begin(
      (limits) => startOnBackend("run", request, { ...limits, interval: 200, onBackend, onProgress }),
      wanted,
    );
  }

  /** @type {(rest: number, work: () => Promise<unknown>) => Promise<void>} */
  async #repeat(rest, work) {
    for (await wait(rest); !this.#over; await wait(rest)) {
      if (this.#network.progress?.phase === "training") await work();
    }
  }

  /** A training that stands still needs a path only where it has none: after a reload, or a change of the rollout. */
  async #previewInTurn() {
    if (this.#network.hold && this.#network.trace) return;
    await (lastPreview = lastPreview.then(() => this.#network.attempt(() => this.#showPreview())));
  }

  /** As much of the present network's path as a moment's work gives. */
  async #showPreview() {
    const network = this.#network;
    const model = this.#job ? (await this.#job.ask("model"))?.model : this.#stored;
    if (!model || this.#over) return;
    const { rollout } = network;
    const trace = await new Promise((resolve) => {
      const options = { allowance: PREVIEW, interval: Infinity, onProgress: resolve };
      this.#preview = start("rollout", network.rolloutOf(model), options);
      this.#preview.done.then(resolve, () => resolve(null));
    });
    this.#preview?.cancel();
    const current = !this.#over && rollout === network.rollout && network.progress?.phase !== "rollout";
    if (trace && current) network.change({ trace });
  }
}
