// The CPU workers that the page shares. Work with long slices should have a `Thread` of its own.

import { Thread } from "./thread.js";

/** @import { Job, JobOptions } from "./thread.js" */

const MOST = Math.min(6, Math.max(2, navigator.hardwareConcurrency || 2));

/** The requests of src/web/figures.rs. */
const FOR_FIGURES = ["describe", "region", "read_model", "rollout"];

/** The first figure needs two, so they start with the page. */
let threads = [new Thread("figure_worker"), new Thread("figure_worker")];

/**
 * Starts a job on the worker that has the least to do.
 * @param {string} name
 * @param {object} [request]
 * @param {JobOptions} [options]
 * @returns {Job}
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

/**
 * The answer to a request.
 * @param {string} name
 * @param {object} [request]
 */
export function call(name, request) {
  return start(name, request).done;
}
