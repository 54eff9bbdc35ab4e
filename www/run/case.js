// One network on its way from training to a trace. Figures watch it and draw whatever it has so far.

import { store } from "../page/storage.js";
import { call, start } from "../work/pool.js";
import { UNASKED, wasCancelled } from "../work/thread.js";

/** @import { Choice } from "../work/backend.js" */
/** @import { Job, JobOptions } from "../work/thread.js" */
/** @import { Experiment, Loss, Progress, Region, Scene, Trace } from "./types.js" */

/**
 * A training that is under way, or the model that it gave.
 * @typedef {{ experiment: Experiment, checkpoint?: string, model?: Uint8Array, paused?: boolean }} Kept
 */

/** By the part of the page that trains. @type {ReturnType<typeof store<Kept>>} */
export const trainings = store("trainings");

/** Milliseconds between checkpoints, and between previews. */
const [CHECKPOINT, REST] = [2000, 400];
/** The seconds of work that a preview of a network in training may take. */
const PREVIEW = 0.5;
/** Previews take turns, so that however many networks train, they take no more than one core from them. */
let lastPreview = Promise.resolve();

/**
 * Equal for experiments that train the same network.
 * @param {Experiment} experiment
 */
export const trainingKey = ({ system, model, training }) => JSON.stringify([system, model, training]);

/** @param {number} milliseconds */
const wait = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export class Case {
  /** @type {"waiting" | "working" | "done" | "failed"} */
  state = "waiting";
  /** Why the work stands still: the visitor paused it, or a link's allowance ran out. @type {"paused" | "asking" | null} */
  hold = null;
  /** @type {(Progress & { rate?: number }) | null} Its rate is in units of `done` a second. */
  progress = null;
  /** @type {Scene | null} */ scene = null;
  /** @type {Region | null} */ region = null;
  /** @type {Uint8Array | undefined} */ model;
  /** @type {Loss | null} */ loss = null;
  /** @type {Trace | null} */ trace = null;
  /** Of a whole run. @type {any} */ report = null;
  /** @type {Choice | null} */ backend = null;
  /** @type {Error | null} */ error = null;
  /** Where the model came from, if it was not trained here. */
  origin = "";
  /** How its paths are computed, once there is a model. @type {{ changes?: object, twin?: boolean } & JobOptions} */
  rollout = {};
  /** @type {Job | null} */ #job = null;
  /** @type {Job | null} */ #preview = null;
  /** @type {Job | null} */ #sampling = null;
  #stopped = false;
  /** Whether the visitor has asked for the training, so that a reload may go on with it. */
  #wanted = false;
  #keep = async () => {};
  /** @type {Set<() => void>} */ #watchers = new Set();

  /**
   * @param {() => void} watcher
   * @returns {() => void} Stops watching.
   */
  watch(watcher) {
    this.#watchers.add(watcher);
    return () => this.#watchers.delete(watcher);
  }

  /** The experiment that is drawn. @returns {Experiment} */
  get experiment() {
    const { experiment } = /** @type {Scene} */ (this.scene);
    return { ...experiment, rollout: { ...experiment.rollout, ...this.rollout.changes } };
  }

  /** The time that its path has reached while more of it is on the way, and otherwise Infinity. A preview gets no further. */
  get known() {
    if (this.state === "failed" || this.trace?.outcome) return Infinity;
    if (!this.trace) return 0;
    return this.model || this.progress?.phase === "rollout" ? this.trace.t_reached : Infinity;
  }

  /**
   * Does `work`, and keeps its failure for the page to show.
   * @param {() => Promise<unknown>} work
   */
  async attempt(work) {
    try {
      await work();
    } catch (error) {
      if (!wasCancelled(error)) this.#change({ state: "failed", hold: null, error: /** @type {Error} */ (error) });
    }
  }

  /**
   * Checks the experiment and learns what there is to draw.
   * @param {object} experiment
   */
  async describe(experiment) {
    const request = { experiment };
    this.#change({ scene: await call("describe", request) });
    // The run itself reports whatever keeps the samples from being made.
    /** @type {Job} */
    const sampling = start("region", request, { allowance: UNASKED, onSpent: () => sampling.cancel() });
    this.#sampling = sampling;
    sampling.done.then(
      ({ region }) => this.#change({ region }),
      () => {},
    );
  }

  /**
   * Trains, with previews. It resumes from what `slot` keeps of the same experiment, and keeps checkpoints there.
   * @param {{ slot: string, whole?: boolean, allowance?: number }} options A whole run also scores and integrates.
   */
  async train({ slot, whole = false, allowance }) {
    const { experiment, model } = this;
    // The first figure trains nothing, so it need not wait for this.
    const { startOnBackend } = await import("../work/backend.js");
    const found = model ? undefined : await trainings.get(slot);
    const kept = found && trainingKey(found.experiment) === trainingKey(experiment) ? found : undefined;
    if (this.#stopped) return;
    this.#wanted = Boolean(kept) || allowance === undefined;
    if (kept?.model) return this.adopt(kept.model);
    const request = { experiment, model, checkpoint: kept?.checkpoint, train_only: !whole };
    /** The start of this stage's work. @type {{ phase: string, done: number, seconds: number } | undefined} */
    let first;
    const job = startOnBackend("run", request, {
      ...this.#holding(this.#wanted ? undefined : allowance),
      interval: 200,
      onBackend: (backend) => this.#change({ backend }),
      onProgress: ({ progress, placement, loss, trace }, seconds) => {
        if (placement?.reason && progress.phase === "training") this.backend = placement;
        if (!first || first.phase !== progress.phase) first = { ...progress, seconds };
        const rate = (progress.done - (first?.done ?? 0)) / (seconds - (first?.seconds ?? 0));
        this.#change({ progress: { ...progress, rate }, loss, trace: trace ?? this.trace });
        if (kept?.paused) ((kept.paused = false), this.pause());
      },
    });
    this.#begin(job);
    this.#keep = async () => {
      if (!this.#wanted || this.progress?.phase !== "training") return;
      const checkpoint = (await job.ask("checkpoint"))?.checkpoint;
      if (checkpoint && this.#job === job)
        await trainings.set(slot, { experiment, checkpoint, paused: this.hold === "paused" });
    };
    this.#repeat(job, CHECKPOINT, async () => this.hold || this.#keep());
    this.#repeat(job, REST, async () => {
      // A training that is restored in a pause has no path yet.
      if (this.hold && this.trace) return;
      await (lastPreview = lastPreview.then(() => this.attempt(() => this.#showPreview(job))));
    });
    const result = await job.done;
    this.#job = null;
    this.#preview?.cancel();
    if (whole) trainings.delete(slot);
    else if (result.model) trainings.set(slot, { experiment, model: result.model });
    if (whole) return this.#change({ ...result, state: "done", hold: null, progress: null });
    if (!result.model) throw new Error(result.report.message);
    await this.adopt(result.model);
  }

  /**
   * Takes a model file's bytes, and integrates.
   * @param {Uint8Array} model
   */
  async adopt(model) {
    const { loss } = await call("read_model", { model });
    this.#change({ model, loss });
    await this.integrate();
  }

  /** Computes the paths again, as `rollout` now says. The old trace stays until the new one begins. */
  async integrate() {
    if (!this.model || this.#stopped) return;
    const { twin = false, allowance, patient, eager } = this.rollout;
    /** @type {(trace: Trace, seconds: number) => void} */
    const onProgress = (trace, seconds) => {
      const { t_known: done, t_end: total } = trace;
      this.#change({ trace, progress: { phase: "rollout", done, total, rate: done / seconds } });
    };
    const request = { ...this.#onCpu(this.model), twin };
    // First, so that its worker counts as free.
    this.#job?.cancel();
    const job = start("rollout", request, { ...this.#holding(allowance), interval: 250, patient, eager, onProgress });
    this.#begin(job);
    this.#change({ trace: await job.done, state: "done", hold: null, progress: null });
  }

  pause() {
    if (this.state !== "working" || this.hold) return;
    this.#job?.pause();
    this.#change({ hold: "paused" });
    this.#keep();
  }

  resume() {
    if (!this.hold) return;
    this.#wanted = true;
    this.rollout = { ...this.rollout, allowance: undefined };
    this.#job?.resume();
    this.#change({ hold: null });
  }

  /** Ends its work for good. */
  stop() {
    this.#stopped = true;
    this.#sampling?.cancel();
    this.#job?.cancel();
    this.#preview?.cancel();
    this.#job = null;
    this.#watchers.clear();
  }

  /**
   * The request for a rollout on the shared workers, wherever the model was trained.
   * @param {Uint8Array} model
   */
  #onCpu(model) {
    const { experiment } = this;
    return { experiment: { ...experiment, rollout: { ...experiment.rollout, backend: "cpu" } }, model };
  }

  /** @param {number | undefined} allowance */
  #holding(allowance) {
    return { allowance, onSpent: () => this.#change({ hold: "asking" }) };
  }

  /** @param {Job} job */
  #begin(job) {
    this.#job?.cancel();
    this.#job = job;
    this.#change({ state: "working", hold: null, error: null, progress: null });
  }

  /** @type {(job: Job, rest: number, work: () => Promise<unknown>) => Promise<void>} */
  async #repeat(job, rest, work) {
    for (await wait(rest); this.#job === job && this.state === "working"; await wait(rest)) {
      if (this.progress?.phase === "training") await work();
    }
  }

  /**
   * As much of the present network's path as a moment's work gives.
   * @param {Job} training
   */
  async #showPreview(training) {
    const model = (await training.ask("model"))?.model;
    if (!model || this.#job !== training) return;
    const request = this.#onCpu(model);
    const trace = await new Promise((resolve) => {
      this.#preview = start("rollout", request, { allowance: PREVIEW, interval: Infinity, onProgress: resolve });
      this.#preview.done.then(resolve, () => resolve(null));
    });
    this.#preview?.cancel();
    if (trace && this.#job === training && this.progress?.phase !== "rollout") this.#change({ trace });
  }

  /** @param {Partial<Case>} changes */
  #change(changes) {
    Object.assign(this, changes);
    this.#watchers.forEach((watcher) => watcher());
  }
}

/**
 * Whether its model is being integrated again, and its trace is still the old one.
 * @param {Case} network
 */
export const isRestarting = ({ state, progress, model, trace }) =>
  state === "working" && !progress && Boolean(model && trace);
