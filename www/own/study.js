// Several trainings on one file: from three seeds, for a spread, and one without the symmetry.

import { wasCancelled } from "../work/thread.js";

/** @import { Job, Thread } from "../work/thread.js" */
/** @import { Draft, Fit } from "./types.js" */

const SEEDS = 3;

export class Study {
  /** With the chosen symmetry, in the order of their seeds. @type {Fit[]} */
  fits = [];
  /** @type {Fit | null} */
  free = null;
  /** What kept a training from a result. @type {string[]} */
  failures = [];
  /** The share of each training that is done. @type {number[]} */
  #shares;
  /** @type {Job[]} */
  #jobs = [];
  #stopped = false;

  /**
   * @param {Thread[]} threads They hold the table.
   * @param {Draft} draft
   * @param {(finished: boolean) => void} onChange Hears whether a training has just finished.
   */
  constructor(threads, draft, onChange) {
    const first = draft.training?.seed ?? 1;
    /** @type {(seed: number, symmetry: unknown) => object} */
    const variant = (seed, symmetry) => ({
      ...draft,
      model: { ...draft.model, symmetry },
      training: { ...draft.training, seed },
      backend: "cpu",
    });
    const queue = Array.from({ length: SEEDS }, (_, i) => ({
      free: false,
      experiment: variant(first + i, draft.model.symmetry),
    }));
    if (draft.model.symmetry?.length) queue.splice(1, 0, { free: true, experiment: variant(first, []) });
    this.#shares = queue.map(() => 0);
    const waiting = queue.entries();
    /** @param {Thread} thread */
    const work = async (thread) => {
      for (const [index, { free, experiment }] of waiting) {
        if (this.#stopped) return;
        const onProgress = (/** @type {any} */ { progress }) => {
          if (progress.phase === "training") this.#shares[index] = (0.95 * progress.done) / progress.total;
          onChange(false);
        };
        const job = thread.start("run", { experiment }, { onProgress });
        this.#jobs.push(job);
        await job.done.then(
          (fit) => this.#take(fit, free),
          (error) => wasCancelled(error) || this.#fail(error.message, free),
        );
        this.#shares[index] = 1;
        if (!this.#stopped) onChange(true);
      }
    };
    threads.forEach(work);
  }

  /** @type {(fit: Fit, free: boolean) => void} */
  #take(fit, free) {
    if (!fit.findings) return this.#fail(fit.report.message, free);
    if (free) this.free = fit;
    else
      this.fits = [...this.fits, fit].sort(
        (a, b) => a.report.experiment.training.seed - b.report.experiment.training.seed,
      );
  }

  /** @type {(message: string, free: boolean) => void} */
  #fail(message, free) {
    const text = free ? `There is no comparison without the symmetry: ${message}` : message;
    if (!this.failures.includes(text)) this.failures.push(text);
  }

  /** From 0 to 1. */
  get share() {
    return this.#shares.reduce((sum, share) => sum + share) / this.#shares.length;
  }

  /** Trainings finished, and trainings in all. */
  get count() {
    return [this.#shares.filter((share) => share === 1).length, this.#shares.length];
  }

  get working() {
    return !this.#stopped && this.share < 1;
  }

  stop() {
    this.#stopped = true;
    this.#jobs.forEach((job) => job.cancel());
  }
}
