// The CPU workers that the page's figures share. Work with long slices should have a `Thread` of its own.

import { Thread } from "./thread.js";

/** @import { Job, JobOptions } from "./thread.js" */

const MOST = Math.min(6, Math.max(2, navigator.hardwareConcurrency || 2));

/** @type {Thread[]} */
let threads = [new Thread(), new Thread()];

/**
 * Starts a job on the worker that has the least to do.
 * @param {string} name
 * @param {object} [request]
 * @param {JobOptions} [options]
 * @returns {Job}
 */
export function start(name, request, options) {
  threads = threads.filter((thread) => !thread.ended).sort((a, b) => a.load - b.load);
  if (threads.length < MOST && threads[0]?.load !== 0) threads.unshift(new Thread());
  return threads[0].start(name, request, options);
}

/**
 * The answer to a request.
 * @param {string} name
 * @param {object} [request]
 */
export function call(name, request) {
  return start(name, request).done;
}
