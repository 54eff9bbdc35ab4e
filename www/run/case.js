// One network on its way from training to a trace. Figures watch it and draw whatever it has so far.

import { UNASKED, onContinue } from "../work/allowance.js";
import { call, start } from "../work/pool.js";
import { wasCancelled } from "../work/thread.js";

/** @import { Choice } from "../work/backend.js" */
/** @import { Job, JobOptions } from "../work/thread.js" */
/** @import { Fitting, FittingOptions } from "./fitting.js" */
/** @import { Experiment, Loss, Progress, Region, Report, Scene, Trace } from "../types.js" */

export class Case {
  /** @type {"waiting" | "working" | "done" | "failed"} */
  state = "waiting";
  /**
   * Why the work stands still: the visitor paused it, or a link's allowance ran out. A pause counts once it is stored.
   * @type {"pausing" | "paused" | "asking" | null}
   */
  hold = null;
  /** @type {(Pick<Progress, "phase" | "done" | "total"> & { rate?: number }) | null} Its rate is in units of `done` a second. */
  progress = null;
  /** @type {Scene | null} */ scene = null;
  /** @type {Region | null} */ region = null;
  /** @type {Uint8Array | undefined} */ model;
  /** @type {Loss | null} */ loss = null;
  /** @type {Trace | null} */ trace = null;
  /** Of a whole run. @type {Report | null} */ report = null;
  /** Of a training that is no whole run. @type {string[]} */ warnings = [];
  /** @type {Choice | null} */ backend = null;
  /** @type {Error | null} */ error = null;
  /** Where the model came from, if it was not trained here. */
  origin = "";
  /** The release that made a run which comes from storage. @type {string | undefined} */
  release;
  /** How its paths are computed, once there is a model. @type {{ changes?: object, twin?: boolean } & JobOptions} */
  rollout = {};
  stopped = false;
  /** Resolves when the region is there, or will not come. */
  sampled = Promise.resolve();
  /** @type {Job | null} */ #job = null;
  /** @type {Job | null} */ #sampling = null;
  /** @type {Fitting | null} */ #fitting = null;
  #unlisten = () => {};
  /** @type {Set<() => void>} */ #watchers = new Set();

  /** @param {() => number | undefined} [allowance] The seconds that a job may work unasked, if a link starts it. */
  constructor(allowance = () => undefined) {
    this.allowance = allowance;
  }

  /**
   * @param {() => void} watcher
   * @returns {() => void} Stops watching.
   */
  watch(watcher) {
    this.#watchers.add(watcher);
    return () => this.#watchers.delete(watcher);
  }

  /** The experiment that is to be drawn. @returns {Experiment} */
  get experiment() {
    const { experiment } = /** @type {Scene} */ (this.scene);
    return { ...experiment, rollout: { ...experiment.rollout, ...this.rollout.changes } };
  }

  /** The true Lagrangian needs no model. */
  get canIntegrate() {
    return Boolean(this.model) || this.scene?.experiment.model.form === "exact";
  }

  /** The time that its path has reached while more of it is on the way, and otherwise Infinity. A preview gets no further. */
  get known() {
    if (this.state === "failed" || this.trace?.outcome) return Infinity;
    if (!this.trace) return 0;
    return this.model || this.progress?.phase === "rollout" ? this.trace.t_reached : Infinity;
  }

  /**
   * Does `work`, and keeps its failure for the page to show. A path from before it is of other settings, and goes.
   * @param {() => Promise<unknown>} work
   */
  async attempt(work) {
    try {
      await work();
    } catch (error) {
      if (wasCancelled(error)) return;
      this.change({ state: "failed", hold: null, trace: null, error: /** @type {Error} */ (error) });
    }
  }

  /**
   * Checks the experiment and learns what there is to draw.
   * @param {object} experiment
   * @param {boolean} [patient] Whether the region of the training data waits for the paths.
   */
  async describe(experiment, patient = false) {
    const request = { experiment };
    this.change({ scene: await call("describe", request) });
    // The run itself reports whatever keeps the samples from being made.
    /** @type {Job<Region | null>} */
    const sampling = start("region", request, { allowance: UNASKED, patient, onSpent: () => sampling.cancel() });
    this.#sampling = sampling;
    this.sampled = sampling.done.then(
      (region) => this.change({ region }),
      () => {},
    );
  }

  /**
   * Trains, or goes on with the same training from storage, and then integrates.
   * @param {FittingOptions} options
   */
  async train(options) {
    // The first figure trains nothing, so it need not wait for this.
    const { Fitting } = await import("./fitting.js");
    if (this.stopped) return;
    this.#fitting = new Fitting(this, options);
    const result = await this.#fitting.run().finally(() => (this.#fitting = null));
    if (!result || this.stopped) return;
    const { report, model, loss, trace } = result;
    if (options.whole)
      return this.change({
        report,
        model: model ?? this.model,
        loss,
        trace: trace ?? this.trace,
        state: "done",
        hold: null,
        progress: null,
      });
    if (!model) throw new Error(report?.message ?? "");
    this.warnings = report?.warnings ?? [];
    await this.adopt(model);
  }

  /**
   * Takes a model file's bytes, and integrates.
   * @param {Uint8Array} model
   */
  async adopt(model) {
    const { loss } = await call("read_model", { model });
    this.change({ model, loss });
    await this.integrate();
  }

  /** Computes the paths again, as `rollout` now says. The old trace stays until the new one begins. */
  async integrate() {
    // In mid-training the next preview does it.
    if (!this.canIntegrate || this.stopped) return this.change({ trace: null });
    const { twin = false, patient, eager } = this.rollout;
    /** @type {(trace: Trace, seconds: number) => void} */
    const onProgress = (trace, seconds) => {
      const { t_known: done, t_end: total } = trace;
      this.change({ trace, progress: { phase: "rollout", done, total, rate: done / seconds } });
    };
    const request = { ...this.rolloutOf(this.model), twin };
    const job = this.begin((limits) =>
      start("rollout", request, { ...limits, interval: 250, patient, eager, onProgress }),
    );
    this.change({ trace: await job.done, state: "done", hold: null, progress: null });
  }

  async pause() {
    if (this.state !== "working" || this.hold) return;
    this.#job?.pause();
    this.change({ hold: "pausing" });
    await this.#fitting?.keep();
    if (this.hold === "pausing") this.change({ hold: "paused" });
  }

  resume() {
    if (!this.hold) return;
    this.#job?.resume();
    this.change({ hold: null });
    this.#fitting?.resume();
  }

  /** Ends its work for good. Resolves when nothing more of it will be stored. */
  async stop() {
    this.stopped = true;
    this.#watchers.clear();
    this.#unlisten();
    this.#sampling?.cancel();
    if (this.#fitting) await this.#fitting.stop();
    this.#job?.cancel();
  }

  /**
   * The request for a rollout on the shared workers, wherever the model was trained.
   * @param {Uint8Array} [model] The true Lagrangian needs none.
   */
  rolloutOf(model) {
    const { experiment } = this;
    return { experiment: { ...experiment, rollout: { ...experiment.rollout, backend: "cpu" } }, model };
  }

  /**
   * Replaces its job.
   * @template Result
   * @param {(limits: JobOptions) => Job<Result>} make
   * @param {boolean} [wanted] Whether the visitor is known to want it, link or not.
   */
  begin(make, wanted = false) {
    // First, so that its worker counts as free.
    this.#job?.cancel();
    this.#unlisten();
    let allowance = wanted ? undefined : this.allowance();
    // The worker may have used the allowance up before it heard that it is lifted.
    const onSpent = () => allowance !== undefined && this.change({ hold: "asking" });
    const job = (this.#job = make({ allowance, onSpent }));
    const lift = () => {
      allowance = undefined;
      if (this.hold === "asking") this.resume();
      else if (!this.hold) job.resume();
    };
    if (allowance !== undefined) this.#unlisten = onContinue(lift);
    this.change({ state: "working", hold: null, error: null, progress: null });
    return job;
  }

  /** @param {Partial<Case>} changes */
  change(changes) {
    Object.assign(this, changes);
    this.#watchers.forEach((watcher) => watcher());
  }
}

/**
 * Whether its model is being integrated again, and its trace is still the old one.
 * @param {Case} network
 */
export const isRestarting = ({ state, progress, canIntegrate, trace }) =>
  state === "working" && !progress && canIntegrate && Boolean(trace);
