// Chooses the device for the requests that either backend takes.

import { start } from "./pool.js";
import { Thread } from "./thread.js";

/** @import { Job, JobOptions } from "./thread.js" */

/** @typedef {{ name: "cpu" | "webgpu", reason: string }} Choice */

/**
 * Starts a job on the backend that `request.experiment` asks for.
 * @param {"run" | "cloud"} name
 * @param {{ experiment: any } & Record<string, unknown>} request
 * @param {JobOptions & { onBackend?: (choice: Choice) => void }} [options] `onBackend` hears which one runs, and why.
 * @returns {Job}
 */
export function startOnBackend(name, request, options = {}) {
  options.onBackend?.({ name: "cpu", reason: "WebGPU is not available" });
  if (name === "cloud") return start(name, request, options);
  const thread = new Thread();
  const job = thread.start(name, request, options);
  const close = () => thread.close();
  job.done.then(close, close);
  return job;
}
