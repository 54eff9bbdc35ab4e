// The view of sweeps. The editor's draft has a plan; running it makes or extends a stored sweep, which is then read.

import { pointAtUnread } from "../page/box.js";
import { button, menu } from "../page/controls.js";
import { h, loadStyle } from "../page/dom.js";
import { downloadJson, picker } from "../page/files.js";
import { Holder } from "../page/holder.js";
import { notify } from "../page/notice.js";
import { isTexts, share } from "../page/state.js";
import { publishing } from "../publish/offer.js";
import { loadPace } from "../work/pace.js";
import { Thread, wasCancelled } from "../work/thread.js";
import { Editor } from "./editor.js";
import { Explorer } from "./explorer.js";
import { exportResults, importFile, stemOf } from "./files.js";
import { OpenSweep } from "./open.js";
import { PRESETS } from "./presets.js";
import { planInWords, runInWords } from "./progress.js";
import { Runner } from "./runner.js";
import { Shelf } from "./shelf.js";
import { findSweep, finishedKeys, homeOf, renameSweep, storePlan, tabs } from "./storage.js";
import { fileOf, giveTable, tableFor } from "./tables.js";
import { defaultName } from "./words.js";

/** @import { Stored } from "./types.js" */
/** @import { Definition, SweepPlan as Plan, Point } from "../types.js" */

/** Milliseconds between redrawings while results arrive. */
const REDRAW = 400;
/** The most characters of a definition at fault that the address keeps. */
const MOST_TYPED = 20_000;
const OUTDATED = "These results are of the sweep that is named above them. Press “Run” for the new one.";
const CORES = Math.min(32, navigator.hardwareConcurrency || 2);

/** `definition` is the last that was sound, `typed` one that is at fault, `unread` the boxes that cannot be read, and `stored` the id of the sweep on show. */
const state = share(
  "sweep",
  {
    definition: /** @type {Definition | null} */ (null),
    typed: /** @type {string | null} */ (null),
    unread: /** @type {Record<string, string> | null} */ (null),
    stored: /** @type {string | null} */ (null),
    view: /** @type {Record<string, unknown>} */ ({}),
  },
  { unread: isTexts, typed: (text) => typeof text === "string", stored: (id) => typeof id === "string" },
);
/** The draft's plan with its unfinished points, once it is checked. @type {Promise<{ plan: Plan, missing: Point[] } | null>} */
let draft = Promise.resolve(null);
/** @type {{ runner: Runner, sweep: OpenSweep } | null} */
let active = null;
let planner = new Thread();
let workers = CORES;
let redrawing = 0;

const editor = new Editor(
  (source) => define(source, typeof source === "string" ? { names: true } : { rebuild: false }),
  (unread) => state.set({ unread }, { replace: true }),
);
const explorer = new Explorer((view) => state.set({ view }, { replace: true }));
const shelf = new Shelf((stored) => openStored(stored, true), followStorage);
const forecastLine = h("p", { class: "forecast", role: "status" });
const problem = h("p", { class: "problem", role: "alert" });
const runButton = button("Run", () => run().catch(notify), "primary");
const pauseButton = button("Pause", () => (active?.runner.setPaused(active.runner.state === "running"), showRun()));
const [bar, runLine] = [h("progress", { "aria-label": "Finished runs" }), h("span")];
const running = h(
  "div",
  { class: "status running", hidden: true },
  pauseButton,
  button("Cancel", () => active?.runner.cancel()),
  bar,
  runLine,
);
const title = h("h2");
/** @type {Holder<OpenSweep>} */
const held = new Holder(({ stored }) => stored.id, explorer.element);
/** @type {(label: string, name: Parameters<typeof exportResults>[1]) => HTMLElement} */
const exporter = (label, name) =>
  button(label, () => held.result && exportResults(held.result.results(), name).catch(notify));
const exports = [
  exporter("Runs as CSV", "results.csv"),
  exporter("Medians as CSV", "summary.csv"),
  exporter("Results file", "results.json"),
];
const reading = h(
  "section",
  { class: "reading", hidden: true },
  title,
  held.element,
  explorer.element,
  h("div", { class: "controls" }, exports),
  publishing(() => {
    const sweep = /** @type {OpenSweep} */ (held.result).results();
    return { sweep, view: explorer.view, recording: tableFor(sweep.sweep) };
  }),
);

/**
 * Makes a definition the draft, checks it and shows its stored results, if it has any.
 * @param {Definition | string} source
 * @param {object} [options]
 * @param {boolean} [options.rebuild] False where the editor shows it already.
 * @param {boolean} [options.brief] Whether its base has defaults written in, which the editor must not take for choices.
 * @param {boolean} [options.names] Whether its name is the visitor's word, and not that of its stored sweep.
 * @param {"push" | "replace" | null} [options.entry] How the address follows.
 */
function define(source, { rebuild = true, brief = false, names = false, entry = "push" } = {}) {
  if (planner.load || planner.ended) {
    planner.close();
    planner = new Thread();
  }
  forecastLine.textContent = "Checking every point…";
  const record = (/** @type {Parameters<typeof state.set>[0]} */ changes) =>
    entry && state.set(changes, { replace: entry === "replace" });
  const check = async () => {
    const plan = await planner.call("sweep_plan", { sweep: source, brief, data: tableFor(source) });
    const [home, finished] = await Promise.all([
      homeOf(plan, held.result?.stored.id ?? state.get().stored),
      finishedKeys(),
    ]);
    if (draft !== checking) return null;
    const written = plan.brief ?? (typeof source === "string" ? JSON.parse(source.trim()) : source);
    const name = await nameFor(home, written.name, names);
    if (draft !== checking) return null;
    plan.sweep.name = name;
    editor.show({ ...written, name }, rebuild);
    record({ definition: plan.sweep, typed: null, stored: home?.id ?? null });
    if (home && home.id !== held.result?.stored.id) read({ ...home, name: name ?? home.name });
    held.compare(home?.id ?? null, OUTDATED);
    editor.describe(plan.points[0].experiment).catch(notify);
    return { plan, missing: plan.points.filter(({ key }) => !finished.has((home?.space ?? "") + key)) };
  };
  /** @param {Error & { path?: string }} error */
  const refuse = (error) => {
    showDraft(null, error);
    if (error.path === "system.file" && fileOf(source) !== undefined && !tableFor(source)) {
      // Nothing is wrong with the definition, and its stored results need no file.
      const definition = typeof source === "string" ? JSON.parse(source.trim()) : source;
      problem.textContent = `To run, this sweep needs the file “${fileOf(source)?.slice(0, 80)}”. Open it, or drop it here.`;
      editor.show(definition, rebuild);
      record({ definition, typed: null });
      return void held.compare(entry === "push" ? null : state.get().stored, OUTDATED);
    }
    held.compare(null, OUTDATED);
    const typed = typeof source === "string" ? source : JSON.stringify(source, null, 1);
    if (typed.length <= MOST_TYPED) record({ typed });
  };
  /** @type {typeof draft} */
  const checking = check().then(
    (checked) => (draft === checking && showDraft(checked), checked),
    (error) => (draft === checking && !wasCancelled(error) && refuse(error), null),
  );
  return (draft = checking);
}

/** After a change of what is stored. */
const recheck = () => define(editor.definition, { rebuild: false, entry: state.get().definition ? "replace" : null });

/**
 * A draft and its stored sweep have one name. A name that the visitor has just given goes to both.
 * @type {(home: Stored | undefined, name: string | undefined, given: boolean) => Promise<string | undefined>}
 */
async function nameFor(home, name, given) {
  if (!home) return name;
  if (!given || !name || name === home.name) return home.name === defaultName(home.sweep) ? undefined : home.name;
  await renameSweep(home.id, name);
  if (held.result?.stored.id === home.id) held.result.stored.name = name;
  showResults();
  shelf.refresh();
  const undo = { label: "Undo", run: () => renameSweep(home.id, home.name).then(followStorage) };
  notify(`The stored sweep “${home.name}” has the new name.`, undo);
  return name;
}

/** @type {(checked: Awaited<typeof draft>, error?: Error & { path?: string }) => void} */
function showDraft(checked, error) {
  problem.textContent = error?.message ?? "";
  editor.blame(error?.path);
  forecastLine.textContent = checked ? planInWords(checked.plan, checked.missing, workers) : "";
  runButton.textContent =
    checked?.missing.length && checked.missing.length < checked.plan.points.length ? "Run the rest" : "Run";
}

/**
 * Shows a stored sweep's results.
 * @param {Stored} stored
 */
function read(stored) {
  const own = active?.sweep.stored.id === stored.id && active.sweep.stored.total === stored.total;
  // A larger sweep takes longer to draw, and so is drawn less often.
  const redraw = () => (redrawing ||= setTimeout(showResults, REDRAW + stored.total / 10));
  const sweep = own && active ? active.sweep : new OpenSweep(stored, redraw);
  held.take(sweep);
  showResults();
  return sweep
    .load()
    .then(showResults)
    .then(() => sweep);
}

/** @type {(stored: Stored, scroll?: boolean) => Promise<void>} */
async function openStored(stored, scroll) {
  explorer.view = {};
  editor.forgetUnread();
  state.set({ view: {}, stored: stored.id, definition: stored.sweep, typed: null });
  editor.show(stored.written);
  await Promise.all([read(stored), define(stored.sweep, { brief: true, entry: "replace" })]);
  if (scroll) reading.scrollIntoView();
}

function showResults() {
  clearTimeout(redrawing);
  redrawing = 0;
  reading.hidden = !held.result;
  if (!held.result) return;
  title.textContent = held.result.stored.name;
  explorer.figure.stem = stemOf(held.result.stored.name);
  return explorer.show(held.result);
}

function showRun() {
  running.hidden = !active;
  forecastLine.hidden = runButton.disabled = Boolean(active);
  if (!active) return;
  const { runner, sweep } = active;
  Object.assign(bar, { max: sweep.keys.size, value: sweep.reports.size });
  pauseButton.textContent = runner.state === "paused" ? "Resume" : "Pause";
  runLine.textContent = runInWords(
    runner,
    runner.plan.points.filter(({ key }) => !sweep.reports.has(key)),
  );
}

async function run() {
  runButton.disabled = true;
  let ticker = 0;
  try {
    const plan = (await draft)?.plan;
    if (pointAtUnread(editor.element) || !plan) return;
    const { definition } = editor;
    const stored = await storePlan(
      plan,
      definition,
      definition.name ?? defaultName(definition),
      held.result?.stored.id,
    );
    state.set({ stored: stored.id }, { replace: true });
    const sweep = await read(stored);
    const runner = new Runner(plan, sweep, workers, tableFor(plan.sweep));
    active = { runner, sweep };
    ticker = setInterval(showRun, REDRAW);
    showRun();
    pauseButton.focus({ preventScroll: true });
    shelf.running = sweep.stored.id;
    shelf.refresh();
    await runner.done;
    shelf.running = "";
    await showResults();
    tabs.postMessage({});
    await Promise.all([shelf.refresh(), draft.then((sound) => sound && recheck())]);
    problem.textContent ||= runner.problem;
  } finally {
    const focused = running.contains(document.activeElement);
    clearInterval(ticker);
    active = null;
    showRun();
    if (focused) runButton.focus({ preventScroll: true });
  }
}

/** Catches up with sweeps that were renamed, extended or deleted, here or in another tab. */
async function followStorage() {
  const sweeps = await shelf.refresh();
  if (active && !sweeps.some(({ id }) => id === active?.sweep.stored.id)) active.runner.cancel();
  const stored = sweeps.find(({ id }) => id === held.result?.stored.id);
  if (!stored) held.take(null);
  else if (stored.total !== held.result?.stored.total) read(stored);
  else held.result.stored.name = stored.name;
  showResults();
  if (await draft) recheck();
  else held.compare(null, OUTDATED);
}

/** @param {ReturnType<typeof state.get>} linked */
async function followLink({ definition, typed, unread, stored, view }) {
  editor.unread = unread ?? {};
  explorer.view = view;
  if (held.result?.stored.id !== stored) held.take(null);
  editor.show(PRESETS.noise);
  await define(definition ?? PRESETS.noise, { brief: Boolean(definition), entry: null });
  const waiting = needsTable() && stored && (await findSweep(stored));
  if (waiting) read(waiting);
  showResults();
  if (typed === null) return;
  editor.showText(typed);
  await define(typed, { entry: null });
}

/**
 * Puts a sweep in the editor, and with `start` runs it.
 * @type {(definition: Definition, start?: boolean, table?: File) => Promise<void>}
 */
export async function open(definition, start, table) {
  if (table) giveTable(definition, table);
  explorer.view = {};
  editor.forgetUnread();
  const checked = await define(definition);
  state.set({ view: {} }, { replace: true });
  if (checked && start && !active) await run();
}

/** @type {(file: Blob, kind: string, table?: File) => Promise<void>} */
export async function openFile(file, kind, table) {
  if (kind === "results") await Promise.all([openStored(await importFile(file), true), shelf.refresh()]);
  else await define(await file.text(), { brief: true, names: true });
  if (table && fileOf(editor.definition) === undefined)
    notify(`This sweep reads no file, so ${table.name} was left out.`);
  else if (table) await takeTable(table);
}

/** Whether the editor's sweep is of measurements, and lacks them. */
export const needsTable = () => fileOf(editor.definition) !== undefined && !tableFor(editor.definition);

/**
 * Gives the editor's sweep its measurements. A file of another name makes it another sweep.
 * @param {File} table
 */
export async function takeTable(table) {
  const { definition } = editor;
  const file = fileOf(definition)?.split(/[/\\]/).at(-1) === table.name ? fileOf(definition) : table.name;
  const named = /** @type {Definition} */ ({
    ...definition,
    base: { ...definition.base, system: { ...definition.base?.system, file } },
  });
  giveTable(named, table);
  await define(named, { brief: true, entry: "replace" });
}

/** @param {HTMLElement} element */
export async function mount(element) {
  await Promise.all(["../lab/lab.css", "./sweep.css"].map((name) => loadStyle(new URL(name, import.meta.url))));
  await loadPace();
  const presets = Object.values(PRESETS).map((preset) => button(preset.name ?? "", () => open(preset)));
  const counts = Array.from({ length: CORES }, (_, i) => /** @type {[number, string]} */ ([i + 1, String(i + 1)]));
  const pool = menu("Workers", counts, async (chosen) => {
    workers = chosen;
    if (await draft) showDraft(await draft);
  });
  pool.set(workers);
  const save = button("Save the definition", async () => {
    const checked = await draft;
    if (checked && !pointAtUnread(editor.element))
      downloadJson(`${stemOf(checked.plan.sweep.name)}.json`, checked.plan.sweep);
  });
  element.append(
    h("h1", {}, "Sweeps"),
    h(
      "p",
      { class: "lede" },
      "Vary any fields of the experiment, and your own processor runs every point. Finished runs stay in this browser, so you can stop, come back and add values.",
    ),
    h(
      "fieldset",
      { class: "presets" },
      h("legend", {}, "Start from"),
      h("div", { class: "controls" }, presets, picker()),
    ),
    h(
      "div",
      { class: "card" },
      editor.element,
      h("div", { class: "controls launch" }, runButton, pool.element, forecastLine, save),
      problem,
      running,
    ),
    reading,
    shelf.element,
  );
  tabs.addEventListener("message", ({ data: { space, key } }) => {
    if (!key) return void followStorage();
    for (const sweep of new Set([held.result, active?.sweep])) if (sweep?.stored.space === space) sweep?.load([key]);
  });
  state.watch(followLink);
  await Promise.all([followLink(state.get()), shelf.refresh()]);
}
