// One worker of a sweep's pool. It runs one point at a time, and is replaced if it crashes or falls silent.

import { startOnBackend } from "../work/backend.js";
import { Thread, WorkError } from "../work/thread.js";

/** @import { Job } from "../work/thread.js" */
/** @import { Training } from "./types.js" */
/** @import { Point, Progress, Report, RunProgress } from "../types.js" */

/** Seconds without a word after which a worker counts as dead. A browser that kills one sends no event. */
const PATIENCE = 60;

export class Lane {
  /** @type {Thread | null} */
  #thread = null;
  /** @type {Job<{ report: Report, checkpoint?: string | null }> | null} */
  #job = null;
  #paused = false;
  /** What the point under way is doing. @type {Progress | null} */
  progress = null;

  /** @param {Blob} [data] The table of a sweep on measurements. */
  constructor(data) {
    this.data = data;
  }

  /**
   * @param {Point} point
   * @param {Training | undefined} trained
   * @param {boolean} keep Whether other points want its training.
   */
  async run(point, trained, keep) {
    const experiment = JSON.parse(point.experiment);
    const insists = (experiment.rollout.backend ?? experiment.backend) === "webgpu" || experiment.backend === "webgpu";
    let silence = 0;
    /** @param {Progress | RunProgress} view */
    const onProgress = (view) => ([silence, this.progress] = [0, "progress" in view ? view.progress : view]);
    const options = { onProgress, interval: 500 };
    const checkpoint = trained?.checkpoint;
    if (insists && (!trained || experiment.rollout.backend === "webgpu")) {
      this.#job = startOnBackend("run", { experiment, checkpoint, data: this.data }, options);
    } else {
      // What was trained side by side on the GPU is scored and integrated here, on the CPU.
      if (insists) experiment.backend = "cpu";
      if (!this.#thread || this.#thread.ended) {
        this.#thread = new Thread();
        if (this.data) await this.#thread.call("table", { data: this.data });
      }
      this.#job = this.#thread.start("sweep_point", { experiment, checkpoint, keep }, options);
    }
    const watch = setInterval(() => {
      if (this.#paused || ++silence <= PATIENCE) return;
      this.#thread?.close(new WorkError({ kind: "crash", message: "A worker fell silent." }));
    }, 1000);
    if (this.#paused) this.#job.pause();
    try {
      const result = await this.#job.done;
      if (trained?.backend === "webgpu") creditGpu(result.report);
      return result;
    } finally {
      clearInterval(watch);
      this.#job = this.progress = null;
    }
  }

  /** @param {boolean} paused */
  setPaused(paused) {
    this.#paused = paused;
    this.#job?.[paused ? "pause" : "resume"]();
  }

  close() {
    this.#job?.cancel();
    this.#thread?.close();
  }
}

/** @param {Report} report */
function creditGpu(report) {
  report.train_backend = report.experiment.backend = "webgpu";
  report.experiment.rollout.backend = report.rollout_backend === "webgpu" ? null : "cpu";
}
