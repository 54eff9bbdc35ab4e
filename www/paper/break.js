// The Kepler networks under strain: other steps, precisions, lengths, starts, noise and weights.

import { Clock } from "../figure/clock.js";
import { Figure } from "../figure/figure.js";
import { button, choice, table } from "../page/controls.js";
import { fill, h, rich } from "../page/dom.js";
import { count, number } from "../page/format.js";
import { share } from "../page/state.js";
import { isRestarting } from "../run/case.js";
import { chargesFigure } from "../run/curves.js";
import { addHandles, isStart, withStart } from "../run/handles.js";
import { seriesOf, stops, timeKnown } from "../run/look.js";
import { pathsFigure } from "../run/paths.js";
import { Status } from "../run/status.js";
import { Cloud } from "./cloud.js";
import { Networks, SOURCE, SOURCE_TESTS } from "./networks.js";
import { PAPER_ROLLOUT } from "./shipped.js";

/** @import { Start } from "../run/handles.js" */
/** @import { Series } from "../run/look.js" */

const DEFAULTS = {
  ...SOURCE,
  ...PAPER_ROLLOUT,
  dt: 0.01,
  t_end: 128,
  start: /** @type {Start | null} */ (null),
  cursor: /** @type {number | null} */ (null),
  cloud: false,
  cloud_cursor: /** @type {number | null} */ (null),
};

/** What to look for after each kind of change. */
const HINTS = {
  none: "Change one thing at a time. Each try is added to the table under the figures.",
  dt: "In f64 the drift of the learned charge is RK4's own error, and falls at least 16-fold with each halving. In f32, rounding hides that.",
  precision:
    "If the learned charge drifts only by rounding, f64 lowers its curve by orders of magnitude and leaves the true one alone.",
  t_end:
    "The learned charge still holds. The planet slowly falls behind or runs ahead, since no symmetry fixes its period.",
  start: "Off the data the orbit is wrong, but the symmetric network conserves its own charge on that wrong orbit too.",
  noise: "Both networks are trained again on noisier samples.",
  weights:
    "A random network added to ½q̇^{2} knows nothing of gravity, so the planet flies off. With the symmetry layer it conserves its charge all the same, to a rounding error that grows with the distance. Try f64.",
};

/** The factors on the start's distance from the centre. @type {[number, string][]} */
const STARTS = [
  [1, "On the data"],
  [1.05, "5% out"],
  [0.7, "30% in"],
];

/**
 * A row of the table of tries. Its label has all that the controls can change.
 * @param {number} ordinal
 * @param {Series[]} series
 * @param {typeof DEFAULTS} settings
 */
function summary(ordinal, series, { recipe, precision, dt, t_end, start }) {
  const { method, noise, seed } = series[0].scene.experiment.training;
  const made = recipe?.untrained ? "random" : `${method}, σ\u00a0=\u00a0${number(noise)}`;
  const source = recipe ? `${made}, seed ${seed}` : "shipped";
  const pair = (/** @type {number[]} */ vector) => `(${number(vector[0], 4)},\u00a0${number(vector[1], 4)})`;
  const moved = start ? `, from ${pair(start.q)} with velocity ${pair(start.v)}` : "";
  const both = (/** @type {string} */ name) =>
    series.map(({ trace, color }, i) =>
      h("span", { class: color.ink }, i ? " / " : "", rich(number(trace?.curves[name]?.max))),
    );
  const ends = series.flatMap(({ trace, label, color }) =>
    stops(trace).map((note) => h("small", { class: color.ink }, `${label}: ${note.toLowerCase()}`)),
  );
  const label = `${ordinal}. ${source}, ${precision}, dt\u00a0=\u00a0${dt}, to t\u00a0=\u00a0${count(t_end)}${moved}`;
  return [h("span", {}, rich(label), ends), ...["dL_nn", "dL_true", "position_error"].map(both)];
}

/** @param {HTMLElement} element */
export function mount(element) {
  const state = share("break", DEFAULTS, {
    ...SOURCE_TESTS,
    start: isStart,
    cursor: Number.isFinite,
    cloud_cursor: Number.isFinite,
  });
  /** The start under a pointer that is still dragging. @type {Start | null} */
  let dragged = null;
  let restart = false;
  /** @type {Map<string, ReturnType<typeof summary>>} */
  const tries = new Map();

  const clock = new Clock({ onChoose: (cursor) => state.set({ cursor }, { replace: true }) });
  const paths = new Figure({
    id: "break-paths",
    title: "Trajectories",
    caption: "Seen from above the orbit's plane.",
    clock,
    onDraw: () => placeHandles(),
  });
  const charges = new Figure({
    id: "break-charges",
    title: "Conservation",
    caption: "Relative drift since the start.",
    clock,
  });
  const [status, hint, record] = [
    new Status(),
    h("p", { class: "hint", "aria-live": "polite" }, HINTS.none),
    h("div", { class: "tries" }),
  ];
  const cloud = new Cloud(
    () => (state.set({ cloud: true }), networks.changed()),
    (cloud_cursor) => state.set({ cloud_cursor }, { replace: true }),
  );
  const rollout = () => {
    const { precision, dt, t_end, start } = state.get();
    return { changes: { precision, dt, t_end, ...(dragged ?? start) }, eager: Boolean(dragged) };
  };
  const onSource = (/** @type {string} */ source) =>
    fill(hint, rich(source === "untrained" ? HINTS.weights : HINTS.none));
  const long = () =>
    state.get().t_end / state.get().dt > DEFAULTS.t_end / DEFAULTS.dt || state.get().t_end > DEFAULTS.t_end;
  const options = { state, rollout, long, onChange, onSource, untrained: true };
  const networks = new Networks({ id: "break", system: "kepler", ...options });
  const ownStart = () => networks.cases[0].scene?.start;
  const currentStart = () => dragged ?? state.get().start ?? ownStart();
  const placeHandles = addHandles(paths, currentStart, (start, settled) => {
    [dragged, restart] = [settled ? null : start, !settled];
    placeHandles();
    if (settled) change({ start }, "start");
    networks.changed();
  });
  /** @param {number} factor */
  const scaled = (factor) => {
    const own = ownStart();
    return own && factor !== 1 ? { q: own.q.map((x) => x * factor), v: own.v } : null;
  };

  const controls = {
    dt: choice(
      "Halve the time step",
      [0.01, 0.005, 0.0025].map((dt) => [dt, String(dt)]),
      (dt) => change({ dt }, "dt"),
    ),
    precision: choice(
      "Precision",
      [
        ["f32", "f32"],
        ["f64", "f64"],
      ],
      (precision) => change({ precision }, "precision"),
    ),
    t_end: choice(
      "Run longer",
      [
        [128, "t = 128"],
        [1280, "× 10"],
        [12800, "× 100"],
      ],
      (t_end) => change({ t_end }, "t_end"),
    ),
    start: choice("Start", STARTS, (factor) => change({ start: scaled(factor) }, "start")),
    noise: choice(
      "Raise the noise σ",
      [1e-3, 1e-2, 1e-1].map((noise) => [noise, String(noise)]),
      (noise) => {
        fill(hint, HINTS.noise);
        networks.choose(networks.recipe?.training.method ?? "fast", { noise });
      },
    ),
  };

  /** @type {(changes: Partial<typeof DEFAULTS>, cause: keyof HINTS) => void} */
  function change(changes, cause) {
    state.set({ ...changes, cursor: null, cloud: false, cloud_cursor: null });
    fill(hint, rich(HINTS[cause]));
    apply();
  }

  function apply() {
    cloud.clear();
    clock.choose(state.get().cursor, false);
    if (!networks.load()) networks.integrate();
  }

  function onChange() {
    const [{ cases }, settings] = [networks, state.get()];
    status.show(cases);
    controls.dt.set(settings.dt);
    controls.precision.set(settings.precision);
    controls.t_end.set(settings.t_end);
    controls.noise.set(settings.recipe?.training.noise ?? cases[0].scene?.experiment.training.noise ?? NaN);
    controls.start.set(
      STARTS.find(([factor]) => JSON.stringify(scaled(factor)) === JSON.stringify(settings.start))?.[0] ?? NaN,
    );
    const series = seriesOf(cases);
    if (!series.length || (dragged && cases.some(isRestarting))) return;
    const [description, words] = pathsFigure(series, "01", { steady: true });
    if (settings.recipe?.untrained)
      for (const { marks } of description.panels)
        marks.forEach((mark) => mark.kind === "region" && (mark.label = "Training data (unused)"));
    paths.show({ ...withStart(description, /** @type {Start} */ (currentStart())), aspect: 1.6 }, words);
    charges.show(...chargesFigure(series, ["L"]));
    clock.span(settings.t_end);
    clock.knowUntil(timeKnown(series));

    if (restart && !cases.some(isRestarting)) {
      restart = false;
      networks.integrate();
    }
    const trained = cases.every(({ model }) => model);
    cloud.button.disabled = !trained;
    if (!trained) cloud.clear();
    else if (settings.cloud && !cloud.released) cloud.release(cases, settings.cloud_cursor, networks.allowance());
    if (!dragged && cases.every(({ state }) => state === "done")) {
      const { recipe, precision, dt, t_end, start } = settings;
      const key = JSON.stringify([recipe && { ...recipe, backend: null }, precision, dt, t_end, start]);
      const index = [...tries.keys()].indexOf(key);
      tries.set(key, summary(1 + (index < 0 ? tries.size : index), series, settings));
      const headings = [
        "Your tries (no symmetry / rotations)",
        "Largest δL_{NN}",
        "Largest δL_{true}",
        "Largest position error",
      ];
      fill(record, table("Your tries", headings, [...tries.values()]));
    }
  }

  const reset = button("Undo all", () => change(DEFAULTS, "none"));
  element.append(
    h(
      "div",
      { class: "card" },
      h(
        "div",
        { class: "controls" },
        Object.values(controls).map((control) => control.element),
        networks.controls,
        reset,
      ),
      hint,
    ),
    h("div", {}, h("div", { class: "timeline" }, clock.element, status.element), paths.element, charges.element),
    record,
    cloud.element,
  );
  clock.playWithin(element);
  state.watch(apply);
  apply();
}
