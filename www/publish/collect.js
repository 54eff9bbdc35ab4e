// Makes a result into a part of a page, with the figures and the sliders that most authors want.

import { call } from "../work/pool.js";
import { addFile, sent } from "./draft.js";
import { figureOf, inOrder } from "./kinds.js";
import { manifest } from "./release.js";

/** @import { Page } from "./draft.js" */
/** @import { Results } from "../sweep/types.js" */
/** @import { Explained, FigureKind, PagePart, Report } from "../types.js" */

/** @typedef {{ report: Report, model?: Uint8Array | null, given?: boolean, point?: number }} Finished */

/**
 * @typedef {object} Result
 * @property {Finished[]} [runs] Side by side.
 * @property {Explained} [explained] Of a fit.
 * @property {Results} [sweep]
 * @property {Record<string, unknown>} [view] Of the sweep.
 * @property {Blob | null} [recording]
 * @property {string} [projection] In which its author was looking at it.
 * @property {string} [release] If not this one.
 */

/** @type {FigureKind[]} */
const USUAL = ["law", "sweep", "sky", "prediction", "residuals", "accelerations", "paths", "charges", "numbers"];
/** The most sliders, and the most steps of one, that are there unasked. */
const [SLIDERS, STEPS] = [3, 6];

/** @type {(page: Page, run: Finished) => PagePart["runs"][number]} */
export const storedRun = (page, { report, model, given, point }) => ({
  report,
  model: model ? addFile(page, model) : null,
  given: Boolean(model) && (given || report.train_seconds === null),
  point: point ?? null,
});

/**
 * Adds it at the end, unless the worker refuses it.
 * @param {Page} page
 * @param {Result} result
 */
export async function addResult(page, { runs = [], explained, sweep, view = {}, recording, projection = "", release }) {
  const charts = Object.entries(explained?.charts[0] ?? {}).filter(([, { figure }]) => figure.panels.length);
  const results = sweep && new TextEncoder().encode(JSON.stringify({ version: 1, ...sweep }));
  /** @type {PagePart} */
  const part = {
    release: release ?? (await manifest()).release,
    heading: "",
    text: "",
    runs: runs.map((run) => storedRun(page, run)),
    sweep: results ? { results: addFile(page, results), view } : null,
    system: explained?.system ?? null,
    charts: charts.map(([kind]) => /** @type {FigureKind} */ (kind)),
    recording: recording ? addFile(page, new Uint8Array(await recording.arrayBuffer())) : null,
    shares_recording: false,
    figures: [figureOf("paths")],
    sliders: [],
  };
  const parts = [...page.document.parts, part];
  const outlines = await call("page_outlines", sent({ ...page, document: { ...page.document, parts } }));
  const { offered, withheld, dials, live } = outlines[parts.length - 1];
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
