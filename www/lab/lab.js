// The lab: any experiment, trained and integrated, beside earlier runs.

import { button } from "../page/controls.js";
import { fill, h, loadStyle, oncePerFrame } from "../page/dom.js";
import { picker } from "../page/files.js";
import { notify } from "../page/notice.js";
import { moduleOf } from "../page/places.js";
import { go, share } from "../page/state.js";
import { NETWORKS, shipped } from "../paper/shipped.js";
import { Board, LOOK, LOOK_TESTS } from "../run/board.js";
import { Case, trainingKey, trainings } from "../run/case.js";
import { deviceName, provenance, seriesOf } from "../run/look.js";
import { Status } from "../run/status.js";
import { call } from "../work/pool.js";
import { UNASKED } from "../work/thread.js";
import { withField } from "./fields.js";
import { Form } from "./form.js";
import { readFiles } from "./open.js";
import { downloadJson, reportCard } from "./report.js";
import { forget, keep, keyOf, runs, runsTable } from "./runs.js";

/** @import { Shape } from "../figure/types.js" */
/** @import { Experiment } from "../run/types.js" */
/** @import { Source } from "./runs.js" */

const FIRST = { system: { name: "kepler" } };
const SLOT = "lab";
/** The symbols of the runs that are compared, and so the most of them. @type {Shape[]} */
const SHAPES = ["triangle", "diamond", "ring", "cross", "star"];

/** @param {any} source */
const isSource = (source) =>
  typeof source?.experiment === "object" && (source.file === null || typeof source.file === "string");

/** `form` is `null` while the form shows the experiment of `run`, which is the one in the figures. */
const state = share(
  "lab",
  {
    form: /** @type {object | null} */ (null),
    run: /** @type {Source | null} */ (null),
    compare: /** @type {Source[]} */ ([]),
    ...LOOK,
  },
  { ...LOOK_TESTS, run: isSource, compare: (list) => list.length <= SHAPES.length && list.every(isSource) },
);

/** What the form holds, which may be at fault. @type {any} */
let draft = FIRST;
/** The draft as the worker filled it in, or `null` if it was refused. @type {Promise<Experiment | null>} */
let checked = Promise.resolve(null);
let current = new Case();
/** The key of the run that was last started. */
let running = "";

const changed = oncePerFrame(show);
const form = new Form((path, value) => edit(withField(draft, path, value), true));
const board = new Board("lab", state);
const status = new Status();
const [device, report, earlier] = [h("p", { class: "muted device" }), h("div"), h("div", { class: "runs" })];
const stale = h("p", { class: "hint", hidden: true }, "The settings have changed since the run that is shown.");
const train = button("Train", () => runDraft(false), "primary");
const integrate = button("Integrate only", () => runDraft(true));
const reset = button("Reset", () => {
  trainings.delete(SLOT);
  state.set({ run: null, form: draft });
  edit(draft, false);
  showRuns();
});

/**
 * A model that this experiment would train, if one is at hand: of the shown run, an earlier one or the paper's.
 * @param {Experiment} experiment
 * @returns {Promise<{ model?: Uint8Array, file?: string | null, origin?: string } | undefined>}
 */
async function modelFor(experiment) {
  const matches = (/** @type {{ experiment: Experiment }} */ other) =>
    trainingKey(other.experiment) === trainingKey(experiment);
  const shown = state.get().run;
  const earlier = [...runs.values()].filter((run) => run.model && matches(run));
  const run = earlier.find((run) => shown && keyOf(run) === keyOf(shown)) ?? earlier.findLast(({ file }) => !file);
  if (run || experiment.training.method !== "paper") return run;
  const { name } = experiment.system;
  const same = (/** @type {string[]} */ symmetry) =>
    String(symmetry.toSorted()) === String(experiment.model.symmetry.toSorted());
  const key = Object.entries(NETWORKS[name] ?? {}).find(([, symmetry]) => same(symmetry))?.[0];
  const network = key && (await shipped(name, key).catch(() => null));
  return network && matches(network) ? { model: network.model, origin: "A shipped network" } : undefined;
}

/** Ends the present case, and gives an empty one. */
function nextCase() {
  current.stop();
  current = new Case();
  current.watch(changed);
  changed();
  return current;
}

/**
 * Puts an experiment in the form.
 * @param {any} experiment
 * @param {boolean} record Whether the address is to follow.
 */
function edit(experiment, record) {
  draft = experiment;
  const check = async () => {
    try {
      const scene = await call("describe", { experiment });
      if (draft !== experiment) return scene.experiment;
      draft = scene.experiment;
      form.show(scene);
      if (record) state.set({ form: draft });
      changed();
      // Until there is a run, the figures show what would be trained on.
      if (!state.get().run) nextCase().attempt(() => current.describe(scene.experiment));
      modelFor(draft).then((found) => (integrate.hidden = !found));
      return scene.experiment;
    } catch (error) {
      // Even a refused link leaves a form to work with.
      if (!form.element.querySelector("select")) form.show(await call("describe", { experiment: (draft = FIRST) }));
      form.refuse(/** @type {Error} */ (error));
      return null;
    }
  };
  return (checked = check());
}

/**
 * Runs an experiment from its checkpoint or from the start; with a model, only its scoring and its rollout.
 * @param {Experiment} experiment
 * @param {{ model?: Uint8Array, file?: string | null, origin?: string, allowance?: number }} options
 */
function run(experiment, { model, file = null, origin = file ? `The model in ${file}` : "", allowance }) {
  const started = Object.assign(nextCase(), { model, origin });
  running = keyOf({ experiment, file });
  showRuns();
  return started.attempt(async () => {
    await started.describe(experiment);
    await started.train({ slot: SLOT, whole: true, allowance });
    if (!started.report) return;
    const { scene, region, trace, loss, report } = started;
    const source = { experiment: report.experiment, file };
    keep({ ...source, scene, region, trace, loss, report, origin, model: started.model });
    // The link names the backend that ran, and the form keeps the visitor's choice.
    state.set(
      { run: source, form: JSON.stringify(draft) === JSON.stringify(report.experiment) ? null : draft },
      { replace: true },
    );
    integrate.hidden = !(await modelFor(draft).catch(() => null));
    showRuns();
  });
}

/** @param {boolean} reuse */
async function runDraft(reuse) {
  const experiment = await checked;
  if (!experiment) return void form.element.querySelector(".problem")?.scrollIntoView({ block: "center" });
  const known = (reuse && (await modelFor(experiment))) || {};
  await trainings.delete(SLOT);
  state.set({ form: null, run: { experiment, file: known.file ?? null }, cursor: null });
  // Under the form, on a narrow screen, the figures would be out of sight.
  const results = /** @type {HTMLElement} */ (train.closest(".results"));
  if (results.getBoundingClientRect().top > innerHeight / 2) results.scrollIntoView();
  await run(experiment, known);
}

/** Makes the page what the address says. */
async function restore() {
  const { form: written, run: source } = state.get();
  showRuns();
  changed();
  // Back over a change of the form or of the view leaves a run under way alone.
  if (source && current.state === "working" && keyOf(source) === running)
    return void edit(written ?? source.experiment, false);
  const known = source && runs.get(keyOf(source));
  const unfinished = await trainings.get(SLOT);
  const resumes =
    unfinished && (source ? trainingKey(source.experiment ?? {}) === trainingKey(unfinished.experiment) : !written);
  await edit(written ?? source?.experiment ?? (resumes ? unfinished.experiment : FIRST), false);
  if (resumes) {
    // Without a link that says so, a training from an earlier visit waits to be resumed.
    if (!source) await trainings.set(SLOT, { ...unfinished, paused: true });
    state.set({ run: { experiment: unfinished.experiment, file: null } }, { replace: true });
    return void run(unfinished.experiment, {});
  }
  if (known) {
    const { experiment: _, ...results } = known;
    return void Object.assign(nextCase(), results, { state: "done" });
  }
  if (!source) return;
  if (source.file)
    return void nextCase().attempt(() =>
      Promise.reject(
        new Error(`This link needs the model file “${source.file}”, which it does not hold. Open that file.`),
      ),
    );
  const found = await modelFor(source.experiment).catch(() => undefined);
  run(source.experiment, { ...(found?.file ? {} : found), allowance: state.fromLink() ? UNASKED : undefined });
}

/** All that decides a run's figures, wherever it runs. @type {(experiment: Experiment) => string} */
const settingsOf = (experiment) => trainingKey(experiment) + JSON.stringify({ ...experiment.rollout, backend: null });

/** The report that is on show. @type {unknown} */
let reported;

function show() {
  status.show(current.state === "waiting" ? [] : [current]);
  const { run: source, compare } = state.get();
  reset.disabled = !source;
  stale.hidden = !source || !current.scene || settingsOf(draft) === settingsOf(current.scene.experiment);
  device.textContent = current.backend ? `Runs on ${deviceName(current.backend.name)}: ${current.backend.reason}.` : "";
  if (reported !== current.report) fill(report, current.report && reportCard(current));
  reported = current.report;
  const others = compare.flatMap((other) =>
    source && keyOf(other) === keyOf(source) ? [] : (runs.get(keyOf(other)) ?? []),
  );
  const series = seriesOf([current, ...others]).map((one, i) => {
    if (!i) return others.length ? { ...one, label: `This run: ${one.label}` } : one;
    return {
      ...one,
      label: `Run ${others[i - 1].number}: ${one.label}`,
      color: { shade: 0.2 + 0.13 * i },
      shape: SHAPES[i - 1],
    };
  });
  board.show(series, source ? provenance(current) : "Not trained yet.");
  board.element.classList.toggle("untrained", !source);
}

function showRuns() {
  const { run: shown, compare } = state.get();
  /** @type {(source: Source, on: boolean) => void} */
  const onCompare = ({ experiment, file }, on) => {
    const others = state.get().compare.filter((other) => keyOf(other) !== keyOf({ experiment, file }));
    state.set({ compare: on ? [...others, { experiment, file }].slice(-SHAPES.length) : others });
    if (on && others.length === SHAPES.length) showRuns();
    changed();
  };
  const table = runsTable({
    shown: shown && keyOf(shown),
    compared: compare,
    onCompare,
    onOpen: ({ experiment, file }) => (state.set({ form: null, run: { experiment, file } }), restore()),
    onDelete: (run) => (forget(run), onCompare(run, false), showRuns()),
  });
  const advice = h(
    "p",
    { class: "muted" },
    "Tick a run to draw it beside this one. The last twenty stay in this browser.",
  );
  fill(earlier, runs.size + compare.length ? [h("h2", {}, "Your runs"), advice, table] : []);
}

/**
 * @param {any} experiment
 * @param {{ model?: Uint8Array, file?: string, train?: boolean }} options
 */
export async function open(experiment, { model, file, train = Boolean(model) }) {
  // Measurements have a view of their own, which can ask for the file.
  if (experiment.system?.name === "data") return (go("own"), (await moduleOf("own")).open(experiment));
  state.set({ form: experiment, run: null, cursor: null }, { replace: true });
  const filled = await edit(experiment, false);
  if (!filled || !train) return;
  await trainings.delete(SLOT);
  state.set({ form: null, run: { experiment: filled, file: file ?? null } }, { replace: true });
  run(filled, { model, file });
}

/** @param {File[]} files */
export async function openFiles(files) {
  const { experiment, ...options } = await readFiles(files);
  // An entry for Back, which `open` then fills in.
  state.set({ form: experiment });
  await open(experiment, options);
}

/** @param {HTMLElement} element */
export async function mount(element) {
  await loadStyle(new URL("./lab.css", import.meta.url));
  const files = picker("Open a file…", (chosen) => openFiles(chosen).catch(notify), {
    accept: ".json,.safetensors",
    multiple: true,
  });
  const save = button(
    "Save the experiment",
    async () => (await checked) && downloadJson(`${draft.system.name}.json`, draft),
  );
  integrate.hidden = true;
  element.append(
    h("h1", {}, "The lab"),
    h(
      "p",
      { class: "lede" },
      "Choose a system and its symmetries, and train. Or drop a model or an experiment file on this page.",
    ),
    h(
      "div",
      { class: "lab" },
      h("div", { class: "card settings" }, form.element, h("div", { class: "controls" }, files, save)),
      h(
        "div",
        { class: "results" },
        h("div", { class: "timeline" }, h("div", { class: "controls" }, train, integrate, reset), status.element),
        stale,
        device,
        report,
        h("div", { class: "controls looking" }, board.controls, board.clock.element),
        board.element,
      ),
    ),
    earlier,
  );
  state.watch(restore);
  await restore();
}
