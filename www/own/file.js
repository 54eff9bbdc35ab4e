// From a file to a law: open it, show how it was read, and learn from it again whenever a setting changes.

import { Figure } from "../figure/figure.js";
import { button, menu } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { count } from "../page/format.js";
import { notify } from "../page/notice.js";
import { share } from "../page/state.js";
import { call } from "../work/pool.js";
import { wasCancelled } from "../work/thread.js";
import { columnsTable } from "./columns.js";
import { keepingFocus } from "./fields.js";
import { previewFigure } from "./figures.js";
import { Reader } from "./reader.js";
import { Results } from "./results.js";
import { decided, learningControls, readingControls } from "./settings.js";
import { EXAMPLE, fetchExample, sourceCard } from "./source.js";
import { Study } from "./study.js";

/** @import { Change } from "./settings.js" */
/** @import { Draft, Preview } from "./types.js" */

const ABOUT_EXAMPLE =
  "Computed, not observed: Mercury's daily positions, worked out from the approximate orbital elements that JPL publishes.";

const state = share(
  "data",
  { experiment: /** @type {Draft | null} */ (null) },
  {
    experiment: (draft) =>
      draft.system?.name === "data" && typeof draft.system.file === "string" && draft.model instanceof Object,
  },
);

/** @type {Reader | null} */ let reader = null;
/** @type {Preview | null} */ let preview = null;
/** @type {Study | null} */ let study = null;
/** Counts the readings, so that a late answer to an earlier one is dropped. */
let turn = 0;
let run = 0;

const plot = new Figure({ id: "own-preview", title: "The file as it was read", embeddable: false });
const results = new Results();
const [heading, about] = [h("h2"), h("p", { class: "muted" })];
const [columns, reading, runs] = [h("div"), h("div", { class: "controls" }), h("div")];
const [problem, notes, learning] = [
  h("div", { role: "alert" }),
  h("ul", { class: "notes" }),
  h("div", { class: "card learning" }),
];
const [loading, loadingBar] = [h("span", { role: "status" }), h("progress", { "aria-label": "Reading", hidden: true })];
const [stage, bar] = [h("span", { role: "status" }), h("progress", { "aria-label": "Learning" })];
const action = button("Learn", () => (study?.working ? (study.stop(), showStudy(false)) : learn()), "primary");
const status = h("div", { class: "status learn" }, action, stage, bar);
const failures = h("div", { role: "alert" });
const details = h("details", {}, h("summary", {}, "Columns and their roles"), columns);
const read = h("section", { hidden: true }, heading, about, plot.element, runs, notes, problem, reading, details);
const learned = h(
  "section",
  { hidden: true },
  h("h2", {}, "The learned law"),
  learning,
  status,
  failures,
  results.element,
);

export const element = h(
  "div",
  { class: "own-file" },
  sourceCard(openFiles, () => fetchExample().then((file) => openFiles([file]), notify)),
  h("div", { class: "status loading" }, loading, loadingBar),
  read,
  learned,
);

/** @type {(words: string, wrong?: boolean) => void} */
function say(words, wrong = false) {
  loading.textContent = words;
  loading.className = wrong ? "problem" : "";
  loadingBar.hidden = !words || wrong;
}

/**
 * Reads a file. If it cannot be read, the one that was open stays open.
 * @param {File} file
 */
async function load(file) {
  const mine = ++turn;
  say(`Reading ${file.name}`);
  loadingBar.removeAttribute("value");
  const next = new Reader(file, (done) => void (loadingBar.value = done));
  try {
    const { format, rows } = await next.read;
    if (mine !== turn) return (next.close(), false);
    study?.stop();
    reader?.close();
    [reader, preview, study, run] = [next, null, null, 0];
    read.hidden = learned.hidden = true;
    details.open = false;
    heading.textContent = file.name;
    about.textContent = `${file.name === EXAMPLE ? ABOUT_EXAMPLE : `${format}.`} ${count(rows)} rows.`;
    return true;
  } catch (error) {
    next.close();
    if (mine === turn) say(`${file.name}: ${/** @type {Error} */ (error).message}.`, true);
    return false;
  }
}

/** @type {Change} */
function change({ system, model }) {
  const draft = /** @type {Draft} */ (state.get().experiment);
  state.set({ experiment: { ...draft, system: { ...draft.system, ...system }, model: { ...draft.model, ...model } } });
  update(true);
}

/**
 * Reads the open table with the present settings.
 * @param {boolean} thenLearn
 */
async function update(thenLearn) {
  const [draft, mine] = [state.get().experiment, ++turn];
  study?.stop();
  study = null;
  if (!reader || !draft) return;
  try {
    const answer = await reader.preview(draft);
    if (mine !== turn) return;
    preview = answer;
  } catch (error) {
    if (mine !== turn || wasCancelled(error)) return;
    // Settings that the worker refuses outright still leave the columns to work with.
    const plain =
      preview ??
      (await reader.preview({ system: { name: "data", file: reader.file.name }, model: {} }).catch(() => null));
    if (!plain) return say(/** @type {Error} */ (error).message, true);
    preview = { ...plain, problem: { path: "settings", message: /** @type {Error} */ (error).message } };
  }
  say("");
  keepingFocus(element, () => showPreview(/** @type {Preview} */ (preview), draft));
  if (thenLearn && !preview.problem) learn();
}

/** @type {(preview: Preview, draft: Draft) => void} */
function showPreview(shown, draft) {
  const { problem: question, inspection } = shown;
  read.hidden = false;
  learned.hidden = !inspection;
  run = Math.min(run, (shown.runs?.length ?? 1) - 1);
  const reset =
    question?.path === "settings" && button("Forget these settings", () => reader && openFiles([reader.file], true));
  const sentence = question?.message
    .replace(/^./, (first) => (question.path === "settings" ? first : first.toUpperCase()))
    .replace(/[^.?]$/, "$&.");
  fill(
    problem,
    question && h("div", { class: `card ${question.path ? "question" : "refusal"}` }, h("p", {}, sentence), reset),
  );
  fill(
    notes,
    (inspection?.warnings ?? []).map((warning) => h("li", {}, warning)),
  );
  fill(
    columns,
    columnsTable(shown, draft.system, (system) => change({ system })),
  );
  fill(reading, readingControls(shown, draft, change));
  details.open ||= /columns|bodies/.test(question?.path ?? "");
  if (inspection) fill(learning, learningControls(shown, draft, change));
  const names = (shown.runs ?? []).map(
    (_, i) => /** @type {[number, string]} */ ([i, `Run ${i + 1} of ${inspection.runs.length}`]),
  );
  const chooser = menu(
    "Run to draw (all are learned from)",
    names,
    (index) => ((run = index), draw(shown), showStudy(true)),
  );
  chooser.set(run);
  fill(runs, names.length > 1 && h("div", { class: "controls" }, chooser.element));
  draw(shown);
  showStudy(true);
}

/** @param {Preview} shown */
function draw(shown) {
  plot.element.hidden = shown.raw?.length === 0;
  if (!plot.element.hidden) plot.show(...previewFigure(shown, run));
}

function learn() {
  const draft = state.get().experiment;
  if (!reader || !preview || !draft) return;
  study?.stop();
  study = new Study(reader.threads, decided(draft, preview), showStudy);
  showStudy(true);
}

/** @param {boolean} changed Whether there may be new results to draw. */
function showStudy(changed) {
  const [done, total] = study?.count ?? [0, 0];
  const words = study?.working ? `Training: ${done} of ${total} networks done` : study && done < total ? "Stopped" : "";
  if (stage.textContent !== words) stage.textContent = words;
  Object.assign(bar, { hidden: !study?.working, value: study?.share ?? 0 });
  action.textContent = study?.working ? "Stop" : "Learn";
  action.className = study?.working ? "" : "primary";
  action.hidden = Boolean(preview?.problem) || (total > 0 && done === total);
  status.dataset.state = study?.working ? "working" : study ? "done" : "waiting";
  if (!changed) return;
  fill(
    failures,
    (study?.failures ?? []).map((message) => h("p", { class: "problem" }, message)),
  );
  if (study && preview && reader) results.show(preview, study, run, reader.file.name);
  else results.element.hidden = true;
}

/**
 * @param {File[]} files
 * @param {boolean} [afresh] Drops the settings even if they are of a file of this name.
 */
export async function openFiles([file, ...more], afresh = false) {
  if (more.length)
    notify(`Only ${file.name} was opened. To learn from several runs, put them in one file, one below the other.`);
  // A link's settings wait for their file. A new version of the open file, or another paste, starts afresh.
  const awaited = !afresh && state.get().experiment?.system.file === file.name && reader?.file.name !== file.name;
  if (!(await load(file))) return;
  if (!awaited) state.set({ experiment: { system: { name: "data", file: file.name }, model: {} } });
  await update(true);
}

/** @param {any} experiment */
export async function open(experiment) {
  state.set({
    experiment: { system: experiment.system, model: experiment.model ?? {}, training: experiment.training },
  });
  await restore();
}

/** Makes the panel what the address says. */
async function restore() {
  const draft = state.get().experiment;
  const name = draft?.system.file;
  study?.stop();
  read.hidden = learned.hidden = true;
  if (!draft) return say("");
  try {
    await call("describe", { experiment: draft });
    if (name === EXAMPLE && reader?.file.name !== name) await load(await fetchExample());
  } catch (error) {
    state.set({ experiment: null }, { replace: true });
    return say(
      `These settings cannot be used (${/** @type {Error} */ (error).message}). Open a file to start afresh.`,
      true,
    );
  }
  if (reader?.file.name === name) return update(!state.fromLink());
  say(
    `This link needs the file “${name.slice(0, 80)}”, which it does not hold. Open that file, and the link's settings apply.`,
    true,
  );
}

export async function start() {
  state.watch(restore);
  await restore();
}
