// A job whose work can pass from one worker to another, unnoticed by whoever holds it.

import { WorkError } from "./thread.js";

/** @import { Job } from "./thread.js" */

/** @template Result */
export class Relay {
  /** The first one speaks for all. @type {Job<Result>[]} */
  #jobs = [];
  #paused = false;
  #resumed = false;
  ended = false;
  /** @type {(result: Result) => void} */
  resolve = () => {};
  /** @type {(error: unknown) => void} */
  reject = () => {};

  /** @type {Job<Result>} */
  job = {
    done: new Promise((resolve, reject) => {
      this.resolve = (result) => (this.#end(), resolve(result));
      this.reject = (error) => (this.#end(), reject(error));
    }),
    pause: () => {
      this.#paused = true;
      this.#jobs.forEach((job) => job.pause());
    },
    resume: () => {
      [this.#paused, this.#resumed] = [false, true];
      this.#jobs.forEach((job) => job.resume());
    },
    cancel: () => this.reject(new WorkError({ kind: "cancelled", message: "Cancelled." })),
    ask: async (what) => this.#jobs[0]?.ask(what) ?? null,
  };

  constructor() {
    // Whoever cancels a job need not also wait for it.
    this.job.done.catch(() => {});
  }

  /** Whether the holder has lifted the job's allowance. */
  get resumed() {
    return this.#resumed;
  }

  /**
   * Runs a job beside any other. The first to finish gives the result.
   * @param {Job<Result>} job
   * @param {(error: unknown) => void} [onFailure] By default the whole fails.
   */
  add(job, onFailure = this.reject) {
    this.#jobs.push(job);
    if (this.#paused) job.pause();
    if (this.ended) this.drop(job);
    job.done.then(this.resolve, (error) => {
      if (!this.#jobs.includes(job)) return;
      this.drop(job);
      onFailure(error);
    });
    return job;
  }

  /** @param {Job} job */
  drop(job) {
    this.#jobs = this.#jobs.filter((other) => other !== job);
    job.cancel();
  }

  #end() {
    this.ended = true;
    this.#jobs.forEach((job) => this.drop(job));
  }
}
