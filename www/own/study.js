// The trainings on one file: several seeds, each with the symmetry and without. Or the one run of a model that was opened.

import { wasCancelled } from "../work/thread.js";

/** @import { Job, Thread } from "../work/thread.js" */
/** @import { Draft, Fit, OpenedModel, Summary } from "./types.js" */

export class Study {
  /** With the chosen symmetry, in the order of their seeds. @type {Fit[]} */
  fits = [];
  /** Without it. @type {Fit[]} */
  free = [];
  /** Of all that have ended, the failed ones too. @type {Summary | null} */
  summary = null;
  /** What kept a training from a result. @type {string[]} */
  failures = [];
  working = true;
  /** The share of each training that is done. */
  #shares = [0];
  /** @type {unknown[]} */
  #reports = [];
  /** @type {Job[]} */
  #jobs = [];
  #onChange;

  /**
   * @param {Thread[]} threads They hold the table.
   * @param {Draft} draft
   * @param {OpenedModel | null} opened
   * @param {(finished: boolean) => void} onChange Hears whether a training has just finished.
   */
  constructor(threads, draft, opened, onChange) {
    this.opened = opened;
    this.#onChange = onChange;
    this.#conduct(threads, { ...draft, backend: "cpu" })
      .catch((error) => wasCancelled(error) || this.failures.push(error.message))
      .then(() => {
        if (this.working) ((this.working = false), onChange(true));
      });
  }

  /** @type {(threads: Thread[], experiment: Draft) => Promise<void>} */
  async #conduct(threads, experiment) {
    /** @type {Draft[]} */
    const runs = this.opened ? [experiment] : (await threads[0].start("study_runs", { experiment }).done).runs;
    this.#shares = runs.map(() => 0);
    const waiting = runs.entries();
    /** @param {Thread} thread */
    const work = async (thread) => {
      for (const [index, run] of waiting) {
        if (!this.working) return;
        await this.#run(thread, run, index, run.model.symmetry?.length !== runs[0].model.symmetry?.length);
        const reports = [...this.#reports];
        const { summary } = await thread.start("study_summary", { experiment, reports }).done;
        if (reports.length === this.#reports.length) this.summary = summary;
        this.#shares[index] = 1;
        if (this.working) this.#onChange(true);
      }
    };
    await Promise.all(threads.map(work));
  }

  /** @type {(thread: Thread, experiment: Draft, index: number, free: boolean) => Promise<void>} */
  async #run(thread, experiment, index, free) {
    const onProgress = (/** @type {any} */ { progress }) => {
      if (progress.phase === "training") this.#shares[index] = (0.95 * progress.done) / progress.total;
      this.#onChange(false);
    };
    const job = thread.start("run", { experiment, model: this.opened?.model }, { onProgress });
    this.#jobs.push(job);
    /** @type {Fit} */
    const fit = await job.done;
    this.#reports.push(fit.report);
    const { outcome, message, experiment: made } = fit.report;
    if (outcome !== "completed")
      this.failures.push(`With seed ${made.training.seed}${free ? " and no symmetry" : ""}, ${message}.`);
    if (!fit.findings) return;
    const side = free ? this.free : this.fits;
    side.push(fit);
    side.sort((a, b) => a.report.experiment.training.seed - b.report.experiment.training.seed);
  }

  /** From 0 to 1. */
  get share() {
    return this.#shares.reduce((sum, share) => sum + share) / this.#shares.length;
  }

  /** Trainings finished, and trainings in all. */
  get count() {
    return [this.#shares.filter((share) => share === 1).length, this.#shares.length];
  }

  stop() {
    this.working = false;
    this.#jobs.forEach((job) => job.cancel());
  }
}
