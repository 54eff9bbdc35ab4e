// The fits of one file: one that chooses its model or was given it, or networks from several seeds, each with the symmetry
// and without.

import { wasCancelled } from "../work/thread.js";

/** @import { Job, Thread } from "../work/thread.js" */
/** @import { Draft, Effort, EndedRuns, Equation, RunProgress, RunResult } from "../types.js" */

/** @typedef {{ model: Uint8Array, file: string }} OpenedModel */

export class Study {
  /** In the order of their ends. @type {RunResult[]} */
  ended = [];
  /** Of each training. @type {Effort[]} */
  efforts = [];
  /** What kept a training from a result. @type {string[]} */
  failures = [];
  working = true;
  /** The formula that leads the search so far. @type {Equation[]} */
  leading = [];
  /** Whether a network is being trained. */
  trains = false;
  /** The share of each training that is done. */
  #shares = [0];
  /** @type {Job[]} */
  #jobs = [];
  #onChange;

  /**
   * @param {string} key Stands for all that goes into it.
   * @param {Thread[]} threads They hold the table.
   * @param {Draft} draft
   * @param {OpenedModel | null} opened
   * @param {(finished: boolean) => void} onChange Hears whether a training has just finished.
   */
  constructor(key, threads, draft, opened, onChange) {
    this.key = key;
    this.experiment = { ...draft, backend: /** @type {const} */ ("cpu") };
    this.opened = opened;
    this.#onChange = onChange;
    this.#conduct(threads, this.experiment)
      .catch((error) => wasCancelled(error) || this.failures.push(error.message))
      .then(() => {
        if (this.working) (this.stop(), onChange(true));
      });
  }

  /** @type {(threads: Thread[], experiment: Draft) => Promise<void>} */
  async #conduct(threads, experiment) {
    /** @type {{ runs: Draft[], efforts: Effort[] }} */
    const { runs, efforts } = this.opened
      ? { runs: [experiment], efforts: [] }
      : await threads[0].call("study_runs", { experiment });
    this.efforts = efforts;
    this.#shares = runs.map(() => 0);
    const waiting = runs.entries();
    /** @param {Thread} thread */
    const work = async (thread) => {
      for (const [index, run] of waiting) {
        if (!this.working) return;
        await this.#run(thread, run, index, run.model?.symmetry?.length !== runs[0].model?.symmetry?.length);
        this.#shares[index] = 1;
        if (this.working) this.#onChange(true);
      }
    };
    await Promise.all(threads.map(work));
  }

  /** @type {(thread: Thread, experiment: Draft, index: number, free: boolean) => Promise<void>} */
  async #run(thread, experiment, index, free) {
    const onProgress = (/** @type {RunProgress} */ { progress, leading, placement }) => {
      [this.leading, this.trains] = [leading ?? [], Boolean(placement)];
      if (progress.phase === "training") this.#shares[index] = (0.95 * progress.done) / progress.total;
      this.#onChange(false);
    };
    const job = thread.start("run", { experiment, model: this.opened?.model, explain: true }, { onProgress });
    this.#jobs.push(job);
    const result = await job.done;
    this.ended.push(result);
    const { outcome, message, experiment: made } = result.report;
    if (outcome !== "completed" && !result.explained?.is_chosen)
      this.failures.push(`With seed ${made.training.seed}${free ? " and no symmetry" : ""}, ${message}.`);
  }

  /**
   * What there is to show so far, with the figures of one run of the file.
   * @param {Thread} thread It holds the table.
   * @param {number} run
   */
  learned(thread, run) {
    /** @type {EndedRuns["ended"]} */
    const ended = this.ended.map(({ report, findings }) => [
      report,
      findings && { ...findings, runs: findings.runs.slice(run, run + 1) },
    ]);
    return thread.call("learned", { experiment: this.experiment, ended, run });
  }

  /**
   * How one of its models predicts another file.
   * @type {(thread: Thread, result: RunResult, file: File) => Promise<RunResult>}
   */
  test(thread, { model }, file) {
    return thread.call("run", { experiment: this.experiment, model, test: [file, file.name], explain: true });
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
