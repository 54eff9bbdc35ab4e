// From a typed Lagrangian to a true system, and a network that learns it.

import { button, menu } from "../page/controls.js";
import { fill, h, oncePerFrame, rich } from "../page/dom.js";
import { download } from "../page/files.js";
import { number } from "../page/format.js";
import { notify } from "../page/notice.js";
import { moduleOf, openInLab } from "../page/places.js";
import { go, share } from "../page/state.js";
import { Board, LOOK, LOOK_TESTS } from "../run/board.js";
import { Case, trainings } from "../run/case.js";
import { provenance, seriesOf } from "../run/look.js";
import { Status } from "../run/status.js";
import { call } from "../work/pool.js";
import { UNASKED } from "../work/thread.js";
import { formMenu, keepingFocus, symmetryToggles, textField, toNumber } from "./fields.js";
import { FormulaForm } from "./formula-form.js";

/** @import { Draft } from "./types.js" */

const SLOT = "formula";
/** Milliseconds without a keystroke after which the formula is checked. */
const PAUSE = 150;
/** Paths in a family of starts. */
const FAMILY = 16;
const VERDICTS = {
  holds: "✓ the formula has it",
  lacks: "✗ the formula lacks it",
  motion_only: "✗ only up to a total derivative",
};
const FIGURES = {
  max_position_error: "Position error",
  test_mse: "Test loss",
  max_dE_true: "δE_{true}",
  max_dL_true: "δL_{true}",
  max_dM_true: "δM_{true}",
};

/** @typedef {{ name: string, verdict: keyof VERDICTS, warning: string | null }} Checked */

/** `run` is what the figures show of `experiment`. */
const state = share(
  "formula",
  { experiment: /** @type {Draft | null} */ (null), run: /** @type {"simulate" | "learn" | null} */ (null), ...LOOK },
  {
    ...LOOK_TESTS,
    run: (run) => run === "simulate" || run === "learn",
    experiment: (draft) => draft.system?.name === "formula",
  },
);

/** @type {{ name: string, title: string, experiment: Draft }[]} */
let presets = [];
/** What the controls hold, which may be at fault. @type {Draft} */
let draft;
/** The draft, or `null` if it was refused. @type {Promise<Draft | null>} */
let checked = Promise.resolve(null);
let current = new Case();
let timer = 0;

const form = new FormulaForm(() => {
  clearTimeout(timer);
  timer = window.setTimeout(takeForm, PAUSE);
});
const [board, status] = [new Board("formula", state), new Status()];
const [chooser, learning, report] = [h("div", { class: "controls" }), h("div", { class: "card learning" }), h("div")];
const looking = h("div", { class: "controls" }, board.controls, board.clock.element);
const shown = h("div", { hidden: true }, report, looking, board.element);
const changed = oncePerFrame(show);
const sweeping = button("Sweep a parameter", sweep);
const actions = h(
  "div",
  { class: "controls" },
  button("Learn it", () => runDraft("learn"), "primary"),
  button("Simulate it", () => runDraft("simulate")),
  button("Open in the lab", async () => (await settled()) && openInLab(draft)),
  sweeping,
  status.element,
);

export const element = h("div", { class: "own-formula" }, chooser, form.element, learning, actions, shown);

function takeForm() {
  timer = 0;
  edit({ ...draft, system: form.system }, true);
}

/** The checked draft, with the last keystrokes in it. */
function settled() {
  if (timer) (clearTimeout(timer), takeForm());
  return checked;
}

/**
 * @param {Draft} next
 * @param {boolean} record Whether the address is to follow.
 */
function edit(next, record) {
  draft = next;
  const check = async () => {
    const { problem, mistake, symmetries } = await call("formula", { system: next.system });
    if (draft !== next) return checked;
    form.mark(problem, mistake);
    if (problem) return null;
    sweeping.hidden = !Object.keys(next.system.parameters ?? {}).length;
    const admitted = symmetries.map((/** @type {Checked} */ { name }) => name);
    draft = {
      ...next,
      model: { ...next.model, symmetry: next.model.symmetry?.filter((name) => admitted.includes(name)) },
    };
    keepingFocus(learning, () => showSettings(symmetries));
    if (record) state.set({ experiment: draft, run: null }, { replace: !state.get().run });
    return draft;
  };
  return (checked = check().catch((error) => (notify(error), null)));
}

/** @param {Checked[]} symmetries */
function showSettings(symmetries) {
  const { model, training = {} } = draft;
  /** @type {(part: "model" | "training", changes: object) => unknown} */
  const change = (part, changes) => edit({ ...draft, [part]: { ...draft[part], ...changes } }, true);
  const starts = menu(
    "Train on",
    [
      [false, "This one path"],
      [true, "A family of other starts"],
    ],
    (family) => change("training", { starts: family ? FAMILY : 1 }),
  );
  starts.set(training.starts > 1);
  const chosen = model.symmetry ?? [];
  const verdict = (/** @type {string} */ name) =>
    h("span", { class: "muted" }, VERDICTS[symmetries.find((one) => one.name === name)?.verdict ?? "lacks"]);
  const warnings = symmetries.filter(({ name, warning }) => warning && chosen.includes(name));
  fill(
    learning,
    h(
      "div",
      { class: "controls" },
      formMenu(model.form ?? "general", (value) => change("model", { form: value })),
      starts.element,
      textField("Noise σ", String(training.noise ?? 0.001), (text) => change("training", { noise: toNumber(text) }), {
        size: "6",
      }),
    ),
    symmetries.length
      ? symmetryToggles(
          symmetries.map(({ name }) => name),
          chosen,
          (symmetry) => change("model", { symmetry }),
          verdict,
        )
      : h(
          "p",
          { class: "muted" },
          "Energy is conserved in any case. Declare position vectors to build in rotations or translations.",
        ),
    warnings.map(({ warning }) => h("p", { class: "problem", role: "alert" }, warning)),
  );
}

/** @type {(experiment: Draft, kind: string, allowance?: number) => Promise<void>} */
function run(experiment, kind, allowance) {
  current.stop();
  const started = (current = new Case());
  started.watch(changed);
  return started.attempt(async () => {
    await started.describe(kind === "learn" ? experiment : { ...experiment, model: { form: "exact" } });
    await started.train({ slot: SLOT, whole: true, allowance });
  });
}

/** @param {"simulate" | "learn"} kind */
async function runDraft(kind) {
  const experiment = await settled();
  if (!experiment) return void form.element.querySelector("[aria-invalid=true]")?.scrollIntoView({ block: "center" });
  await trainings.delete(SLOT);
  state.set({ experiment, run: kind, cursor: null });
  await run(experiment, kind);
  // The link holds every field, so that a later change of a default does not change it.
  const filled = kind === "learn" && state.get().run === kind && draft === experiment && current.report?.experiment;
  if (filled) state.set({ experiment: filled }, { replace: true });
}

/** Opens the sweeps' editor on the first parameter, around its present value. */
async function sweep() {
  const base = await settled();
  if (!base) return;
  const [name, value] = Object.entries(base.system.parameters)[0];
  const values = value
    ? [0.5, 0.75, 1, 1.5, 2].map((factor) => Number((factor * value).toPrecision(12)))
    : [0, 0.1, 0.2];
  go("sweep");
  const vary = { [`system.parameters.${name}`]: values, "training.seed": [1, 2, 3] };
  await (await moduleOf("sweep")).open({ name: `A formula's ${name}`, base, vary });
}

/** The report that is on show. @type {unknown} */
let reported;

function show() {
  status.show(current.state === "waiting" ? [] : [current]);
  shown.hidden = !current.scene;
  board.loss.element.hidden = current.scene?.experiment.model.form === "exact";
  board.show(seriesOf([current]), provenance(current));
  if (reported === current.report) return;
  const { report: figures, model } = current;
  reported = figures;
  const item = (/** @type {[string, string]} */ [key, name]) =>
    figures[key] !== null &&
    h(
      "div",
      { "data-key": key, "data-value": figures[key] },
      h("dt", {}, rich(name)),
      h("dd", {}, rich(number(figures[key]))),
    );
  const unseen =
    figures?.experiment.training.starts > 1 &&
    model &&
    h("p", { class: "muted" }, "The path and the test loss are of starts that training never saw.");
  const save =
    model &&
    h(
      "div",
      { class: "controls" },
      button("Save the model", () => download("formula.safetensors", model)),
    );
  fill(
    report,
    figures &&
      h(
        "div",
        { class: "card summary" },
        h("dl", {}, Object.entries(FIGURES).map(item)),
        figures.message && h("p", { class: "problem" }, figures.message),
        unseen,
        save,
      ),
  );
}

/** Makes the panel what the address says. */
async function restore() {
  const { experiment, run: kind } = state.get();
  const describe = () => call("describe", { experiment }).then((scene) => scene.experiment);
  const wanted =
    (experiment &&
      (await describe().catch((error) => notify(`This link's formula cannot be used: ${error.message}`)))) ||
    presets[0].experiment;
  const choices = presets.map(({ name, title }) => /** @type {[string, string]} */ ([name, title]));
  const control = menu("Preset", choices, (name) => {
    const { experiment } = presets.find((preset) => preset.name === name) ?? presets[0];
    form.system = experiment.system;
    edit(experiment, true);
  });
  control.set(presets.find((preset) => preset.experiment.system.lagrangian === wanted.system.lagrangian)?.name ?? "");
  fill(chooser, control.element);
  form.system = wanted.system;
  // Defaults that follow from the formula must follow the next one too.
  const { symmetry, form: shape } = wanted.model;
  const { noise, starts, seed } = wanted.training ?? {};
  const valid = await edit(
    { system: wanted.system, model: { symmetry, form: shape }, training: { noise, starts, seed } },
    false,
  );
  if (valid && kind) return void run(wanted, kind, state.fromLink() ? UNASKED : undefined);
  current.stop();
  current = new Case();
  changed();
}

export async function start() {
  ({ presets } = await call("presets"));
  state.watch(restore);
  await restore();
}
