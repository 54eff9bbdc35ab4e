// Whole runs, as many at once as there are cores.

import { startOnBackend } from "../work/backend.js";
import { WorkError } from "../work/thread.js";

/** @import { Job } from "../work/thread.js" */
/** @import { Experiment, RunRequest, RunResult } from "../types.js" */

/** There a run has the same digits in every browser. @type {(experiment: Experiment) => Experiment} */
export const onCpu = (experiment) => ({
  ...experiment,
  backend: "cpu",
  rollout: { ...experiment.rollout, backend: null },
});

export class Batch {
  /** @type {Set<Job<RunResult>>} */
  #jobs = new Set();
  #stopped = false;

  /** @param {(done: number, total: number) => void} [onProgress] Hears of the runs that are done, with their parts. */
  constructor(onProgress = () => {}) {
    this.onProgress = onProgress;
  }

  /**
   * @param {RunRequest[]} requests
   * @param {(job: Promise<RunResult>, index: number) => Promise<unknown>} take Gets each as it starts.
   */
  async run(requests, take) {
    const [waiting, shares] = [requests.entries(), requests.map(() => 0)];
    const tell = () =>
      this.onProgress(
        shares.reduce((sum, share) => sum + share, 0),
        shares.length,
      );
    const work = async () => {
      for (const [i, request] of waiting) {
        if (this.#stopped) throw new WorkError({ kind: "cancelled", message: "Cancelled." });
        /** @param {import("../types.js").RunProgress} view */
        const onProgress = ({ progress: { phase, done, total } }) => {
          if (phase === "training" && total) shares[i] = (0.9 * done) / total;
          tell();
        };
        const job = startOnBackend("run", request, { interval: 400, onProgress });
        this.#jobs.add(job);
        await take(job.done, i).finally(() => this.#jobs.delete(job));
        shares[i] = 1;
        tell();
      }
    };
    tell();
    await Promise.all(Array.from({ length: navigator.hardwareConcurrency || 2 }, work)).catch((error) => {
      this.stop();
      throw error;
    });
  }

  stop() {
    this.#stopped = true;
    this.#jobs.forEach((job) => job.cancel());
  }
}
