// The view of sweeps. The editor's draft has a plan; running it makes or extends a stored sweep, which is then read.

import { button, menu } from "../page/controls.js";
import { h, loadStyle } from "../page/dom.js";
import { download, picker } from "../page/files.js";
import { notify } from "../page/notice.js";
import { share } from "../page/state.js";
import { Thread, wasCancelled } from "../work/thread.js";
import { Editor } from "./editor.js";
import { Explorer } from "./explorer.js";
import { exportResults, importFile } from "./files.js";
import { OpenSweep } from "./open.js";
import { PRESETS } from "./presets.js";
import { outcomesInWords, planInWords, runInWords } from "./progress.js";
import { Runner } from "./runner.js";
import { Shelf } from "./shelf.js";
import { finishedKeys, homeOf, storePlan, tabs } from "./storage.js";
import { defaultName } from "./words.js";

/** @import { Definition, Plan, Point, Stored } from "./types.js" */

/** Milliseconds between redrawings while results arrive. */
const REDRAW = 400;
const CORES = Math.min(32, navigator.hardwareConcurrency || 2);

const state = share("sweep", {
  definition: /** @type {any} */ (null),
  view: /** @type {Record<string, unknown>} */ ({}),
});
/** The draft's plan with its unfinished points, once it is checked. @type {Promise<{ plan: Plan, missing: Point[] } | null>} */
let draft = Promise.resolve(null);
/** @type {OpenSweep | null} */
let shown = null;
/** @type {{ runner: Runner, sweep: OpenSweep } | null} */
let active = null;
let planner = new Thread();
let workers = CORES;
let redrawing = 0;

const editor = new Editor((source, rebuild) => define(source, { rebuild }));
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
const [title, outcomes] = [h("h2"), h("p", { class: "muted outcomes" })];
/** @type {(label: string, name: Parameters<typeof exportResults>[1]) => HTMLElement} */
const exporter = (label, name) => button(label, () => shown && exportResults(shown.results(), name).catch(notify));
const exports = [
  exporter("Runs as CSV", "results.csv"),
  exporter("Medians as CSV", "summary.csv"),
  exporter("Results file", "results.json"),
];
const reading = h(
  "section",
  { class: "reading", hidden: true },
  title,
  outcomes,
  explorer.element,
  h("div", { class: "controls" }, exports),
);

/**
 * Makes a definition the draft, checks it and shows its stored results, if it has any.
 * @param {Definition | string} source
 * @param {{ rebuild?: boolean, link?: boolean }} [options] `rebuild` where the editor does not show it yet.
 */
function define(source, { rebuild = true, link = true } = {}) {
  if (planner.load || planner.ended) {
    planner.close();
    planner = new Thread();
  }
  forecastLine.textContent = "Checking every point…";
  const check = async () => {
    /** @type {Plan} */
    const plan = await planner.start("sweep_plan", { sweep: source }).done;
    const [home, finished] = await Promise.all([homeOf(plan, shown?.stored.id), finishedKeys()]);
    if (draft !== checking) return null;
    if (rebuild) editor.show(typeof source === "string" ? JSON.parse(source.trim()) : source);
    if (link) state.set({ definition: plan.sweep }, { replace: true });
    if (home && home.id !== shown?.stored.id) read(home);
    editor.describe(plan.points[0].experiment).catch(notify);
    return { plan, missing: plan.points.filter(({ key }) => !finished.has((home?.space ?? "") + key)) };
  };
  /** @type {typeof draft} */
  const checking = check().then(
    (checked) => (draft === checking && showDraft(checked), checked),
    (error) => (draft === checking && !wasCancelled(error) && showDraft(null, error), null),
  );
  return (draft = checking);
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
  shown = sweep;
  explorer.setSweep(stored.sweep, stored.points);
  showResults();
  return sweep.load().then(() => (showResults(), sweep));
}

/** @type {(stored: Stored, scroll?: boolean) => Promise<void>} */
async function openStored(stored, scroll) {
  explorer.view = {};
  state.set({ view: {} });
  editor.show(stored.written);
  await Promise.all([read(stored), define(stored.sweep, { rebuild: false })]);
  if (scroll) reading.scrollIntoView();
}

function showResults() {
  clearTimeout(redrawing);
  redrawing = 0;
  reading.hidden = !shown;
  if (!shown) return;
  const results = shown.results();
  title.textContent = shown.stored.name;
  outcomes.textContent = outcomesInWords(results);
  explorer.show(results.points);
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
    if (!plan) return;
    const { definition } = editor;
    const sweep = await read(
      await storePlan(plan, definition, definition.name ?? defaultName(definition), shown?.stored.id),
    );
    const runner = new Runner(plan, sweep, workers);
    active = { runner, sweep };
    ticker = setInterval(showRun, REDRAW);
    showRun();
    pauseButton.focus({ preventScroll: true });
    shelf.running = sweep.stored.id;
    shelf.refresh();
    await runner.done;
    shelf.running = "";
    showResults();
    tabs.postMessage({});
    await Promise.all([shelf.refresh(), define(editor.definition, { rebuild: false, link: false })]);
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
  const stored = sweeps.find(({ id }) => id === shown?.stored.id);
  if (!stored) shown = null;
  else if (stored.total !== shown?.stored.total) read(stored);
  else shown.stored.name = stored.name;
  showResults();
  if (!active && (await draft)) define(editor.definition, { rebuild: false, link: false });
}

/** @param {ReturnType<typeof state.get>} linked */
async function followLink({ definition, view }) {
  explorer.view = view;
  editor.show(PRESETS.noise);
  await define(definition ?? PRESETS.noise, { link: false });
  showResults();
}

/**
 * Puts a sweep in the editor, and with `start` runs it.
 * @type {(definition: Definition, start?: boolean) => Promise<void>}
 */
export async function open(definition, start) {
  explorer.view = {};
  state.set({ view: {} });
  if ((await define(definition)) && start && !active) await run();
}

/** @param {Blob[]} files */
export async function openFiles([file]) {
  const found = await importFile(file);
  if (typeof found === "string") await define(found);
  else await Promise.all([openStored(found, true), shelf.refresh()]);
}

/** @param {HTMLElement} element */
export async function mount(element) {
  await Promise.all(["../lab/lab.css", "./sweep.css"].map((name) => loadStyle(new URL(name, import.meta.url))));
  const presets = Object.values(PRESETS).map((preset) => button(preset.name ?? "", () => open(preset)));
  const counts = Array.from({ length: CORES }, (_, i) => /** @type {[number, string]} */ ([i + 1, String(i + 1)]));
  const pool = menu("Workers", counts, async (chosen) => {
    workers = chosen;
    if (await draft) showDraft(await draft);
  });
  pool.set(workers);
  const save = button("Save the definition", async () => {
    const checked = await draft;
    if (checked) download("sweep.json", `${JSON.stringify(checked.plan.sweep, null, 2)}\n`, "application/json");
  });
  const files = picker("Open a file…", (chosen) => openFiles(chosen).catch(notify), { accept: ".json" });
  element.append(
    h("h1", {}, "Sweeps"),
    h(
      "p",
      { class: "lede" },
      "Vary any fields of the experiment, and your own processor runs every point. Finished runs stay in this browser, so you can stop, come back and add values.",
    ),
    h("fieldset", { class: "presets" }, h("legend", {}, "Start from"), h("div", { class: "controls" }, presets, files)),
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
    for (const sweep of new Set([shown, active?.sweep])) if (sweep?.stored.space === space) sweep?.load([key]);
  });
  state.watch(followLink);
  await Promise.all([followLink(state.get()), shelf.refresh()]);
}
