// The CPU workers that the page shares.

import { Thread } from "./thread.js";

/** @import { Call, Start } from "./thread.js" */

export const CORES = Math.max(2, navigator.hardwareConcurrency || 2);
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

/** The answer to a request. @type {Call} */
export const call = (name, request) => start(name, request).done;
