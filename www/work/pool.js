// The CPU workers that the page shares.

import { PAGE_MODULE, compile } from "./compile.js";
import { Thread } from "./thread.js";

/** @import { Call, Start } from "./thread.js" */

export const CORES = Math.max(2, navigator.hardwareConcurrency || 2);
const MOST = Math.min(6, CORES);

/** The requests of src/web/figures.rs: those of the first figure, and the rest. */
const FIRST = ["describe", "region", "read_model", "rollout"];
const FOR_FIGURES = [...FIRST, "file_kind", "claims"];
/** The bytes of the largest model that the starter is fast enough for. */
const SMALL = 20_000;

/** As a worker, the starter is a slower `figure_worker` that knows one system. */
let isStarting = PAGE_MODULE === "starter";
/** The first figure needs two, so they start with the page. */
let threads = [0, 1].map(() => new Thread(isStarting ? "starter" : "figure_worker"));
// A published page waits for the larger module, which reads it.
if (location.hash.startsWith("#published") || document.querySelector("[data-site]")) threads.push(new Thread());

/** Fetches the module that takes the starter's place. If that fails, it is tried again when a job needs it. */
export function outgrowStarter() {
  if (!isStarting) return;
  compile("figure_worker").then(
    () => (isStarting = false),
    () => {},
  );
}

/** @type {(name: string, request: { experiment?: unknown, model?: unknown }) => boolean} */
function suitsStarter(name, { experiment, model }) {
  const isKepler = !experiment || Object(experiment).system?.name === "kepler";
  return isStarting && FIRST.includes(name) && isKepler && (Object(model).length ?? 0) < SMALL;
}

/** The one with the least to do. @param {Thread["module"]} module */
function threadOf(module) {
  for (const thread of threads) if (thread.module === "starter" && !isStarting && thread.isIdle) thread.close();
  threads = threads.filter((thread) => !thread.ended);
  const able = threads.filter((thread) => thread.module === module).sort((a, b) => a.load - b.load);
  if (able.length < MOST && able[0]?.load !== 0) {
    able.unshift(new Thread(module));
    threads.push(able[0]);
    if (module === "figure_worker") outgrowStarter();
  }
  return able[0];
}

/** @type {Start} */
export function start(name, request, options) {
  const module = FOR_FIGURES.includes(name) ? "figure_worker" : "cpu_worker";
  return threadOf(suitsStarter(name, Object(request)) ? "starter" : module).start(name, request, options);
}

/** The answer to a request. @type {Call} */
export function call(name, request) {
  const { done } = start(name, request);
  // Only reading a model tells which system it is of.
  return suitsStarter(name, Object(request)) ? done.catch(() => threadOf("figure_worker").call(name, request)) : done;
}
