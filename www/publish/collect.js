// Makes a result into a part of a page, with the figures and the sliders that most authors want.

import { call } from "../work/pool.js";
import { addFile, outlineOf } from "./draft.js";
import { figureOf, inOrder } from "./kinds.js";
import { manifest } from "./release.js";

/** @import { Page } from "./draft.js" */
/** @import { Results } from "../sweep/types.js" */
/** @import { Explained, FigureKind, PagePart, Report } from "../types.js" */

/** @typedef {{ report: Report, model?: Uint8Array | null, given?: boolean, point?: number, release?: string }} Finished `release` if not this one. */

/**
 * @typedef {object} Result
 * @property {Finished[]} [runs] Side by side.
 * @property {Explained} [explained] Of a fit.
 * @property {Results} [sweep]
 * @property {Record<string, unknown>} [view] Of the sweep.
 * @property {Blob | null} [recording]
 * @property {string} [projection] In which its author was looking at it.
 */

/** @type {FigureKind[]} */
const USUAL = ["law", "sweep", "sky", "prediction", "residuals", "accelerations", "paths", "charges", "numbers"];
/** The most sliders, and the most steps of one, that are there unasked. */
const [SLIDERS, STEPS] = [3, 6];
/** As in src/publication/checks.rs. */
const PARTS = 12;

/** @type {(page: Page, run: Finished, now: string) => PagePart["runs"][number]} */
export const storedRun = (page, { report, model, given, point, release }, now) => ({
  release: release ?? now,
  report,
  model: model ? addFile(page, model) : null,
  given: Boolean(model) && (given || report.train_seconds === null),
  point: point ?? null,
});

/** What a page stores of a fit, beside its report. @param {Explained} [explained] */
export const fitOf = (explained) => ({
  system: explained?.system ?? null,
  derived: (explained?.answer.figures ?? []).map(
    ({ name, values }) => /** @type {[string, string]} */ ([name, values[0]]),
  ),
});

/**
 * Whether this version made a sweep's points, from this table. Their keys stand for both.
 * @type {(sweep: Results, data?: Blob | null) => Promise<boolean>}
 */
async function isOfThisVersion({ sweep, points }, data) {
  const plan = await call("sweep_plan", { sweep, data }).catch(() => null);
  const keys = new Set(plan?.points.map(({ key }) => key));
  return points.every(({ key }) => keys.has(key));
}

/**
 * Adds it at the end, unless the worker refuses it.
 * @param {Page} page
 * @param {Result} result
 */
export async function addResult(page, { runs = [], explained, sweep, view = {}, recording: table, projection = "" }) {
  const { release } = await manifest();
  const isKnown = sweep && (await isOfThisVersion(sweep, table));
  // Another file of the same name must not go to readers.
  const recording = (!sweep || isKnown) && table;
  const charts = Object.entries(explained?.charts[0] ?? {}).filter(([, { figure }]) => figure.panels.length);
  const results = sweep && new TextEncoder().encode(JSON.stringify({ version: 1, ...sweep }));
  /** @type {PagePart} */
  const part = {
    heading: "",
    text: "",
    runs: runs.map((run) => storedRun(page, run, release)),
    sweep: results ? { release: isKnown ? release.split("+")[0] : null, results: addFile(page, results), view } : null,
    ...fitOf(explained),
    charts: charts.map(([kind]) => /** @type {FigureKind} */ (kind)),
    recording: recording ? addFile(page, new Uint8Array(await recording.arrayBuffer())) : null,
    shares_recording: false,
    figures: [figureOf("paths")],
    sliders: [],
  };
  if (page.document.parts.length >= PARTS)
    throw new Error(`A page has at most ${PARTS} results. Remove one from your draft.`);
  const { offered, withheld, dials, live } = await outlineOf(page, part);
  // The paper's method would take minutes for each model of a sweep.
  const isSlow = Boolean(sweep) && live.some(({ experiment }) => experiment.training.method === "paper");
  const isLearned = !sweep && live.some(({ experiment }) => experiment.model.form !== "exact");
  const unwanted = isLearned ? [] : ["charges", "numbers", isSlow && "paths"];
  const isSpace = /^(\d{3}|q\d+-\d+-\d+)$/.test(projection);
  const kinds = [...offered, ...withheld].filter((kind) => USUAL.includes(kind) || (isSpace && kind === "space"));
  part.figures = inOrder(kinds.filter((kind) => !unwanted.includes(kind))).map((kind) => ({
    ...figureOf(kind),
    projection: kind === (isSpace ? "space" : "paths") ? projection : "",
  }));
  part.sliders = dials
    .filter(({ steps }) => !isSlow && steps.length <= STEPS)
    .slice(0, sweep ? 1 : SLIDERS)
    .map(({ path, steps, range }) => ({ path, range: steps.length ? null : range }));
  page.document.parts.push(part);
  return part;
}
