// The CPU workers that the page shares.

import { Thread } from "./thread.js";

/** @import { RunProgress, RunRequest, RunResult } from "../types.js" */
/** @import { Call, Job, JobOptions, Start } from "./thread.js" */

const CORES = Math.max(2, navigator.hardwareConcurrency || 2);
const MOST = Math.min(6, CORES);

/** The requests of src/web/figures.rs. */
const FOR_FIGURES = ["describe", "region", "file_kind", "read_model", "claims", "rollout"];

/** The first figure needs two, so they start with the page. */
let threads = [new Thread("figure_worker"), new Thread("figure_worker")];
// A published page waits for the larger module, which reads it.
if (location.hash.startsWith("#published") || document.querySelector("[data-site]")) threads.push(new Thread());

/**
 * Starts a job on the worker that has the least to do.
 * @type {Start}
 */
export function start(name, request, options) {
  const module = FOR_FIGURES.includes(name) ? "figure_worker" : "cpu_worker";
  threads = threads.filter((thread) => !thread.ended);
  const able = threads.filter((thread) => thread.module === module).sort((a, b) => a.load - b.load);
  if (able.length < MOST && able[0]?.load !== 0) {
    able.unshift(new Thread(module));
    threads.push(able[0]);
  }
  return able[0].start(name, request, options);
}

/** The workers of runs, with the number of jobs on each. @type {Map<Thread, number>} */
const running = new Map();

/**
 * Starts a run, whose slices may be long, apart from the short jobs. It has a worker to itself while a core is free;
 * more workers than cores would only starve the page's thread. A worker's memory is freed with its last run. A run on a
 * file never shares, since only the end of its worker can cut its reading short.
 * @type {(request: RunRequest, options?: JobOptions<RunProgress>) => Job<RunResult>}
 */
export function startRun(request, options) {
  const busy = [...running.keys()].filter(({ ended, load }) => !ended && load > 0).sort((a, b) => a.load - b.load);
  const thread = request.data || busy.length < CORES ? new Thread() : busy[0];
  if (!request.data) running.set(thread, (running.get(thread) ?? 0) + 1);
  const job = thread.start("run", request, options);
  const release = () => {
    const left = (running.get(thread) ?? 0) - 1;
    if (left > 0) return void running.set(thread, left);
    running.delete(thread);
    thread.close();
  };
  job.done.then(release, release);
  return job;
}

/** The answer to a request. @type {Call} */
export const call = (name, request) => start(name, request).done;
