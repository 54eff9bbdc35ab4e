// `window.noether.publish`: runs experiments and a sweep, and publishes them. It leaves the visitor's draft alone.

import { call } from "../work/pool.js";
import { Batch, onCpu } from "./batch.js";
import { addResult } from "./collect.js";
import { emptyPage, sent } from "./draft.js";
import { figureOf } from "./kinds.js";
import { linkOf } from "./link.js";
import { trainMissing } from "./models.js";
import { siteOf } from "./site.js";

/** @import { Result } from "./collect.js" */
/** @import { Experiment, FigureKind, PagePart, RunResult } from "../types.js" */

/**
 * @typedef {object} Request
 * @property {string} [title]
 * @property {string} [authors]
 * @property {string} [text]
 * @property {(object | string)[]} [experiments] Neighbours of one system and one start stand side by side.
 * @property {object | string} [sweep] A definition, which is run, or a results file.
 * @property {Uint8Array} [data] The table of those that are on measurements.
 * @property {boolean} [shareRecording] Whether readers get it.
 * @property {(Partial<Omit<PagePart, "figures">> & { figures?: (FigureKind | PagePart["figures"][number])[] })[]} [parts]
 *   The heading, the text, the figures or the sliders of each result, in place of the usual ones.
 */

const SIDE_BY_SIDE = 6;

/** @type {(experiments: Experiment[], data?: Uint8Array) => Promise<RunResult[]>} */
async function runAll(experiments, data) {
  /** @type {RunResult[]} */
  const results = [];
  const requests = experiments.map((experiment) => ({
    experiment: experiment.backend === "auto" ? onCpu(experiment) : experiment,
    ...(experiment.system.name === "data" && { data, explain: true }),
  }));
  await new Batch().run(requests, async (job, i) => (results[i] = await job));
  return results;
}

/** @type {(finished: RunResult[], recording?: Blob) => Result[]} */
function grouped(finished, recording) {
  /** @type {(Result & { runs: RunResult[] })[]} */
  const groups = [];
  /** @param {RunResult} run */
  const subject = ({
    report: {
      experiment: { system, rollout },
    },
  }) => JSON.stringify([system, rollout.q, rollout.v, rollout.size]);
  for (const run of finished) {
    const last = groups.at(-1)?.runs ?? [];
    if (run.report.experiment.system.name === "data") groups.push({ runs: [run], explained: run.explained, recording });
    else if (last.length % SIDE_BY_SIDE && subject(last[0]) === subject(run)) last.push(run);
    else groups.push({ runs: [run] });
  }
  return groups;
}

/** @type {(sweep: object | string, data?: Uint8Array) => Promise<() => Promise<Result>>} */
async function planned(sweep, data) {
  const text = typeof sweep === "string" ? sweep : JSON.stringify(sweep);
  if ((await call("file_kind", { head: new TextEncoder().encode(text) })) === "results") {
    const { sweep: definition, total, lines } = await call("sweep_read", { text });
    return async () => ({ sweep: { sweep: definition, total, points: lines.map((line) => JSON.parse(line)) } });
  }
  const plan = await call("sweep_plan", { sweep, data });
  return async () => {
    const runs = await runAll(
      plan.points.map(({ experiment }) => JSON.parse(experiment)),
      data,
    );
    const points = plan.points.map(({ key, values }, i) => ({ key, values, report: runs[i].report }));
    const kept = runs.map(({ report, model }, point) => ({ report, model, point }));
    return { sweep: { sweep: plan.sweep, total: points.length, points }, runs: kept };
  };
}

/**
 * @param {Request} request
 * @returns {Promise<{ link: string | null, site: Uint8Array, note: string }>} No link where it does not fit, as the note says.
 */
export async function publish({
  title = "",
  authors = "",
  text = "",
  experiments = [],
  sweep,
  data,
  shareRecording = false,
  parts = [],
  ...others
} = {}) {
  const [unknown] = Object.keys(others);
  if (unknown)
    throw new Error(
      `publish takes no “${unknown}”; give title, authors, text, experiments, sweep, data, shareRecording or parts`,
    );
  if (![experiments, parts].every(Array.isArray))
    throw new Error("experiments and parts are lists; put them in square brackets");
  const page = emptyPage();
  Object.assign(page.document, { title, authors, text });
  // All that can be refused is refused before any work.
  await call("page_outlines", sent(page));
  const scenes = await Promise.all(experiments.map((experiment) => call("describe", { experiment })));
  const runSweep = sweep && (await planned(sweep, data));
  const recording = data && new Blob([/** @type {BlobPart} */ (data)]);
  const results = grouped(
    await runAll(
      scenes.map(({ experiment }) => experiment),
      data,
    ),
    recording,
  );
  if (runSweep) {
    const result = await runSweep();
    results.push({ ...result, recording: result.sweep?.sweep.base?.system?.name === "data" ? recording : undefined });
  }
  for (const [i, result] of results.entries()) {
    const part = await addResult(page, result);
    const { heading = "", text = "", sliders = part.sliders, figures = part.figures } = parts[i] ?? {};
    const chosen = figures.map((one) => (typeof one === "string" ? figureOf(one) : one));
    Object.assign(part, { heading, text, sliders, figures: chosen, shares_recording: shareRecording });
  }
  await trainMissing(page, new Batch());
  const [link, site] = await Promise.all([linkOf(page), siteOf(page)]);
  return { ...link, site };
}
