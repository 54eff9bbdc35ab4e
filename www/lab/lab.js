// The lab: any experiment, trained and integrated, beside earlier runs.

import { pointAtUnread } from "../page/box.js";
import { button } from "../page/controls.js";
import { fill, h, loadStyle, plain } from "../page/dom.js";
import { downloadJson, picker } from "../page/files.js";
import { fieldAt } from "../page/module.js";
import { notify } from "../page/notice.js";
import { isTexts, share, watchPlace } from "../page/state.js";
import { NETWORKS, shipped } from "../paper/shipped.js";
import { LOOK, LOOK_TESTS } from "../run/board.js";
import { SHAPES, seriesOf } from "../run/look.js";
import { deviceName } from "../run/provenance.js";
import { RunResult } from "../run/result.js";
import { HUES } from "../run/subject.js";
import { keepTraining, trainingKey, unfinishedTrainings } from "../run/trainings.js";
import { loadPace, timeOf } from "../work/pace.js";
import { call } from "../work/pool.js";
import { settingsInWords, valueAt, withField } from "./fields.js";
import { Form } from "./form.js";
import { reportCard } from "./report.js";
import { forget, keep, keyOf, loadRuns, runs, runsTable } from "./runs.js";
import { discardTraining, unfinishedTable } from "./unfinished.js";

/** @import { Draft, Experiment } from "../types.js" */
/** @import { Case } from "../run/case.js" */
/** @import { Source } from "./runs.js" */

/** @typedef {{ experiment: Experiment, model: Uint8Array, file: string }} Given A model that is run beside another. */

/** @type {Draft} */
const FIRST = { system: { name: "kepler" } };
const MOST_COMPARED = 5;

/** @param {Source} source */
const isSource = (source) =>
  typeof source?.experiment === "object" && (source.file === null || typeof source.file === "string");

/**
 * `form` is `null` while the form shows the experiment of `run`, which is the one in the figures. `typed` has the
 * boxes that are at fault.
 */
const state = share(
  "lab",
  {
    form: /** @type {Draft | null} */ (null),
    typed: /** @type {Record<string, string> | null} */ (null),
    run: /** @type {Source | null} */ (null),
    compare: /** @type {Source[]} */ ([]),
    ...LOOK,
  },
  {
    ...LOOK_TESTS,
    typed: isTexts,
    run: isSource,
    compare: (list) => list.length <= MOST_COMPARED && list.every(isSource),
  },
);

/** What the form holds, which may be at fault. */
let draft = FIRST;
/** The same with its defaults, or `null` while it is at fault. @type {Experiment | null} */
let sound = null;
/** The draft as the worker filled it in, or `null` if it was refused. @type {Promise<Experiment | null>} */
let checked = Promise.resolve(null);
/** The key of the run that was last started. */
let running = "";

const result = new RunResult("lab", state, reportCard, show);
const { board, changed } = result;
const form = new Form(change, keepEdits);
const [device, time] = [h("p", { class: "muted device" }), h("span", { class: "muted time" })];
const [earlier, unfinished] = [h("div", { class: "runs" }), h("div", { class: "unfinished" })];
const train = button("Train", () => runDraft(false), "primary");
const trainBoth = button("With and without symmetry", () => runBoth().catch(notify));
const integrate = button("Integrate only", () => runDraft(true));
const reset = button("Reset", async () => {
  const shown = result.current;
  await Promise.all(result.cases.map((one) => one.stop()));
  if (shown.scene && !shown.model)
    await discardTraining(shown.experiment, ({ experiment }) => openSource({ experiment, file: null }));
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
  result.current.stop().then(showUnfinished);
  return result.next();
}

/**
 * A change that sends typed values back to their defaults can be undone.
 * @type {(path: string, value: unknown) => Promise<void>}
 */
async function change(path, value) {
  const [before, { label, resets }] = [sound, fieldAt(path)];
  edit(withField(draft, path, value), true);
  if (!before || !resets.length || path === "system.name") return;
  const { brief } = await call("brief", { experiment: before });
  const lost = resets
    .filter((other) => valueAt(brief, other) != null)
    .map((other) => `“${plain(fieldAt(other).label)}”`);
  const undo = { label: "Undo", run: () => edit(before, true) };
  if (lost.length) notify(`The new “${plain(label)}” has brought its own ${lost.join(" and ")}.`, undo);
}

/** What is at fault has no place in the experiment, and must still outlive a reload. */
function keepEdits() {
  const { edits } = form;
  state.set({ typed: Object.keys(edits).length ? edits : null }, { replace: true });
  changed();
}

/**
 * Puts an experiment in the form.
 * @param {Draft} experiment
 * @param {boolean} record Whether the address is to follow.
 */
function edit(experiment, record) {
  draft = experiment;
  const check = async () => {
    try {
      const scene = await call("describe", { experiment });
      if (draft !== experiment) return scene.experiment;
      draft = sound = scene.experiment;
      form.show(scene, !record);
      time.textContent = `Takes ${timeOf(scene.effort)}.`;
      trainBoth.hidden = scene.experiment.model.form === "exact";
      if (record) state.set({ form: draft, typed: null });
      if (record) keepEdits();
      changed();
      // Until there is a run, the figures show what would be trained on.
      if (!state.get().run) nextCase().attempt(() => result.current.describe(scene.experiment));
      modelFor(sound).then((found) => (integrate.hidden = !found));
      return scene.experiment;
    } catch (error) {
      if (draft !== experiment) return null;
      sound = null;
      changed();
      // Even a refused link leaves a form to work with.
      if (!form.element.querySelector("select")) form.show(await call("describe", { experiment: (draft = FIRST) }));
      form.refuse(/** @type {Error} */ (error));
      time.textContent = "";
      if (record) keepEdits();
      return null;
    }
  };
  return (checked = check());
}

/** @type {(run: Case, finished: import("../types.js").RunResult, file: string | null) => Promise<void>} */
const keepFinished = ({ scene, region, origin }, { report, trace, loss, model }, file) =>
  keep({ experiment: report.experiment, file, scene, region, trace, loss, report, origin, model: model ?? undefined });

/** @type {(to: Case, run: import("./runs.js").Run) => void} */
const showKept = (to, { experiment: _, ...results }) => to.change({ ...results, state: "done" });

/**
 * Runs the present run's experiment without its symmetry, unless that is kept; or in its place a given model.
 * @type {(experiment: Experiment, asked?: boolean, given?: Given) => Promise<void>}
 */
function runFree(experiment, asked, given) {
  const started = Object.assign(
    result.nextFree(),
    given && { model: given.model, origin: `The model in ${given.file}` },
  );
  return started.attempt(async () => {
    const [free] = given ? [given.experiment] : await call("pair", { experiment });
    const known = !asked && runs.get(keyOf({ experiment: free, file: null }));
    if (known) return showKept(started, known);
    await started.describe(free);
    await started.train({
      place: "lab",
      whole: true,
      asked,
      keep: (finished) => keepFinished(started, finished, given?.file ?? null),
    });
    showRuns();
  });
}

/**
 * Runs an experiment from its checkpoint or from the start; with a model, only its scoring and its rollout.
 * @param {Experiment} experiment
 * @param {{ model?: Uint8Array, file?: string | null, origin?: string, asked?: boolean }} options
 */
function run(experiment, { model, file = null, origin = file ? `The model in ${file}` : "", asked }) {
  const started = Object.assign(nextCase(), { model, origin });
  running = keyOf({ experiment, file });
  showRuns();
  /** @param {import("../types.js").RunResult} finished */
  const store = async (finished) => {
    const { report } = finished;
    await keepFinished(started, finished, file);
    const source = { ...state.get().run, experiment: report.experiment, file };
    // The link names the backend that ran, and the form keeps the visitor's choice.
    const form = JSON.stringify(draft) === JSON.stringify(report.experiment) ? null : (state.get().form ?? draft);
    if (started === result.current) state.set({ run: source, form }, { replace: true });
  };
  return started.attempt(async () => {
    await started.describe(experiment);
    await started.train({ place: "lab", whole: true, asked, keep: store });
    integrate.hidden = !(sound && (await modelFor(sound).catch(() => null)));
    showRuns();
  });
}

/** The checked draft. If there is none, what is at fault comes into view. */
async function settled() {
  const experiment = await checked;
  if (pointAtUnread(form.element)) return null;
  if (!experiment) form.element.querySelector("[role=alert]")?.scrollIntoView({ block: "center" });
  return experiment;
}

/** @param {boolean} reuse */
async function runDraft(reuse) {
  const experiment = await settled();
  if (!experiment) return;
  const known = (reuse && (await modelFor(experiment))) || {};
  state.set({ form: null, run: { experiment, file: known.file ?? null }, cursor: null });
  scrollToResults();
  await run(experiment, { ...known, asked: true });
}

async function runBoth() {
  const written = await settled();
  if (!written) return;
  const [, experiment] = await call("pair", { experiment: written });
  state.set({ form: null, run: { experiment, file: null, both: true }, cursor: null });
  await edit(experiment, false);
  scrollToResults();
  await Promise.all([run(experiment, { asked: true }), runFree(experiment, true)]);
}

/** Under the form, on a narrow screen, the figures would be out of sight. */
function scrollToResults() {
  const results = /** @type {HTMLElement} */ (train.closest(".results"));
  if (results.getBoundingClientRect().top > innerHeight / 2) results.scrollIntoView();
}

/** @param {Source} source */
function openSource({ experiment, file }) {
  state.set({ form: null, typed: null, run: { experiment, file } });
  return restore();
}

/** Makes the page what the address says. */
async function restore() {
  const { form: written, typed, run: linked } = state.get();
  showRuns();
  changed();
  // Back over a change of the form or of the view leaves a run under way alone.
  const { current } = result;
  const underWay = linked && current.state === "working" && !current.stopped && keyOf(linked) === running;
  const trainings = await unfinishedTrainings();
  const last = linked || written ? undefined : trainings.find(({ place }) => place === "lab");
  const source = last ? { experiment: last.experiment, file: null } : linked;
  // Without a link that says so, a training from an earlier visit waits to be resumed.
  if (last) await keepTraining({ ...last, paused: true });
  if (last) state.set({ run: source }, { replace: true });
  await edit(written ?? source?.experiment ?? FIRST, false);
  if (typed) form.retype(typed);
  if (!source || underWay) return;
  const known = runs.get(keyOf(source));
  const addFree = () => void (linked?.both && runFree(source.experiment));
  if (known) return (showKept(nextCase(), known), addFree());
  if (source.file) {
    const message = `This link needs the model file “${source.file}”, which it does not hold. Open that file.`;
    return void nextCase().attempt(() => Promise.reject(new Error(message)));
  }
  const resumes = trainings.some(({ experiment }) => trainingKey(experiment) === trainingKey(source.experiment ?? {}));
  const found = resumes ? undefined : await modelFor(source.experiment).catch(() => undefined);
  run(source.experiment, found?.file ? {} : { ...found });
  addFree();
}

function show() {
  const [{ run: source, compare, typed }, { current }] = [state.get(), result];
  reset.disabled = !source;
  // Until there is a run, the figures follow the form.
  const wanted = source ? (typed ? null : sound) : (current.scene?.experiment ?? null);
  const moved = result.show(wanted, "Press “Train” for the new ones.");
  time.hidden = !moved && Boolean(source);
  device.textContent = current.backend ? `Runs on ${deviceName(current.backend.name)}: ${current.backend.reason}.` : "";
  const others = compare.flatMap((other) =>
    source && keyOf(other) === keyOf(source) ? [] : (runs.get(keyOf(other)) ?? []),
  );
  const [all, own] = [seriesOf([...result.cases, ...others]), result.cases.length];
  const names = String(current.scene?.space.names);
  result.beside = others.filter(({ scene }) => String(scene?.space.names) === names);
  const experiments = all.map(({ scene }) => scene.experiment);
  const series = all.map((one, i) => {
    const subject = settingsInWords(experiments[i], experiments);
    if (i < own) return { ...one, subject, label: others.length ? `This run: ${one.label}` : one.label };
    const label = `Run ${others[i - own].number}: ${one.label}`;
    return { ...one, subject, label, color: { hue: HUES[i - own] }, shape: SHAPES[i - own] };
  });
  board.show(series, source ? {} : { footnote: "Not trained yet." });
  board.element.classList.toggle("untrained", !source);
}

function showRuns() {
  const { run: shown, compare } = state.get();
  /** @type {(source: Source, on: boolean) => void} */
  const onCompare = ({ experiment, file }, on) => {
    const others = state.get().compare.filter((other) => keyOf(other) !== keyOf({ experiment, file }));
    state.set({ compare: on ? [...others, { experiment, file }].slice(-MOST_COMPARED) : others });
    if (on && others.length === MOST_COMPARED) showRuns();
    changed();
  };
  const table = runsTable({
    shown: shown && keyOf(shown),
    compared: compare,
    onCompare,
    onOpen: openSource,
    onDelete: (run) => forget(run, showRuns).then(() => (onCompare(run, false), showRuns())),
  });
  const advice = h("p", { class: "muted" }, "Tick a run to draw it beside this one. All stay in this browser.");
  fill(earlier, runs.size + compare.length ? [h("h2", {}, "Your runs"), advice, table] : []);
}

/** All but the one on show. */
async function showUnfinished() {
  const all = await unfinishedTrainings();
  const underWay = [!result.current.model && state.get().run, result.free?.scene];
  const shown = underWay.flatMap((one) => (one && one.experiment ? trainingKey(one.experiment) : []));
  const others = all.filter(({ experiment }) => !shown.includes(trainingKey(experiment)));
  /** @param {Experiment} experiment */
  const open = async (experiment) => {
    await keepTraining({ experiment, paused: true });
    state.set({ form: null, typed: null, run: { experiment, file: null } });
    await edit(experiment, false);
    run(experiment, {});
    train.scrollIntoView({ block: "center" });
  };
  fill(unfinished, unfinishedTable(others, open, showUnfinished));
}

/**
 * @param {Draft} experiment
 * @param {{ model?: Uint8Array, file?: string, train?: boolean, beside?: Given }} options `train` starts the run at once.
 */
export async function open(experiment, { model, file, train = Boolean(model), beside }) {
  state.set({ form: experiment, typed: null, run: null, cursor: null }, { replace: true });
  const filled = await edit(experiment, false);
  if (!filled || !train) return;
  state.set({ form: null, run: { experiment: filled, file: file ?? null } }, { replace: true });
  run(filled, { model, file, asked: true });
  if (beside) runFree(filled, true, beside);
}

/** @param {HTMLElement} element */
export async function mount(element) {
  await Promise.all([loadStyle(new URL("./lab.css", import.meta.url)), loadRuns(), loadPace()]);
  const save = button(
    "Save the experiment",
    async () => (await settled()) && downloadJson(`${draft.system.name}.json`, draft),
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
      h("div", { class: "card settings" }, form.element, h("div", { class: "controls" }, picker(), save)),
      h(
        "div",
        { class: "results" },
        h(
          "div",
          { class: "timeline" },
          h("div", { class: "controls" }, train, trainBoth, integrate, reset),
          time,
          result.status.element,
        ),
        result.holder.element,
        device,
        result.report,
        result.publishing,
        h("div", { class: "controls looking" }, board.controls, board.clock.element),
        board.element,
      ),
    ),
    unfinished,
    earlier,
  );
  watchPlace((place) => place === "lab" && showUnfinished());
  state.watch(restore);
  await restore();
}
