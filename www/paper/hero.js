// The first screen: the two Kepler networks side by side, running, from a start that can be dragged.

import { Clock, stillness } from "../figure/clock.js";
import { Figure } from "../figure/figure.js";
import { drawn } from "../figure/sheet.js";
import { button, choice } from "../page/controls.js";
import { fill, h, rich } from "../page/dom.js";
import { number } from "../page/format.js";
import { share } from "../page/state.js";
import { isRestarting } from "../run/case.js";
import { addHandles, isStart, withStart } from "../run/handles.js";
import { seriesOf, timeKnown } from "../run/look.js";
import { pathsFigure } from "../run/paths.js";
import { Status } from "../run/status.js";
import { Networks, SOURCE, SOURCE_TESTS } from "./networks.js";
import { PAPER_ROLLOUT } from "./shipped.js";

/** @import { Start } from "../run/handles.js" */
/** @import { Series } from "../run/look.js" */

const CAPTION =
  "Both networks are running in your browser now. They have the same size, data and training; only the first layer " +
  "differs. A drag integrates the same weights again from the new start.";

/** The shipped pairs, by their method. @type {[string, string][]} */
const PAIRS = [
  ["fast", "Our fast method"],
  ["paper", "The paper's method"],
];

/**
 * What to make of the symmetric network's path from a start that it never saw.
 * @param {Series} series
 */
function offTheOrbit({ trace, byRadius }) {
  const error = number(trace?.curves.position_error?.max);
  if (byRadius && trace?.left_radii_at == null) {
    return `Neither network saw this orbit. But the symmetric one needs the force only at each distance, and the data cover these distances. So far it is at most ${error} from the truth.`;
  }
  const cause = byRadius
    ? `This orbit reaches distances that the data do not cover, where a network can only guess. So far the symmetric one is at most ${error} from the truth.`
    : "By the paper's method a network knows only the orbit that it was shown, so from this start both can be far from the truth.";
  const drift = number(trace?.curves.dL_nn?.max);
  return `${cause} The symmetry still guarantees the network's own angular momentum, L_{NN}, which here changes by at most ${drift} of itself.`;
}

/** @type {(value?: unknown) => void} */
let markReady;
/** Resolves when both paths have been drawn, or have failed. */
export const ready = new Promise((resolve) => (markReady = resolve));

/** @param {HTMLElement} element */
export function mount(element) {
  const defaults = {
    ...SOURCE,
    pair: "fast",
    start: /** @type {Start | null} */ (null),
    cursor: /** @type {number | null} */ (null),
  };
  const isPair = (/** @type {string} */ pair) => PAIRS.some(([name]) => name === pair);
  const tests = { ...SOURCE_TESTS, pair: isPair, start: isStart, cursor: Number.isFinite };
  const state = share("claim", defaults, tests, { pair: "paper" });
  let start = state.get().start;
  /** The start that is being integrated. */
  let integrated = start;
  let dragging = false;

  const clock = new Clock({ seconds: 11, loop: true, onChoose: (cursor) => state.set({ cursor }, { replace: true }) });
  const figure = new Figure({ id: "claim", title: "The same orbit, learned twice", caption: CAPTION, clock, onDraw });
  const status = new Status({ quiet: true });
  const rollout = () => ({ changes: { ...PAPER_ROLLOUT, ...integrated }, eager: true });
  const method = () => state.get().pair;
  const networks = new Networks({ id: "claim", system: "kepler", state, rollout, method, onChange });
  const pairs = choice("Trained by", PAIRS, (pair) => {
    state.set({ pair, recipe: null, cursor: null });
    networks.load();
    run(null);
  });
  const meters = [0, 1].map(() => h("div", { class: "meter", "aria-hidden": "true" }));
  const hint = h("p", { class: "hint", hidden: true });
  const currentStart = () => start ?? networks.cases[0].scene?.start;
  const placeHandles = addHandles(figure, currentStart, move);
  const reset = button("Reset the start", () => move(null, true));

  function integrate() {
    integrated = start;
    networks.integrate();
  }

  /** @param {number | null} cursor */
  function run(cursor) {
    clock.choose(cursor, false);
    if (cursor === null && !stillness.matches) clock.play();
  }

  /** @type {(to: Start | null, settled: boolean) => void} */
  function move(to, settled) {
    start = to;
    if (settled) state.set({ start, cursor: null });
    if (settled) run(null);
    else clock.stop();
    dragging = !settled;
    placeHandles();
    follow();
    networks.changed();
  }

  /** Restarts only when the last restart has been seen, or a fast drag would never show a path. */
  function follow() {
    if (start !== integrated && !networks.cases.some(isRestarting)) integrate();
  }

  function onChange() {
    const { cases } = networks;
    status.show(cases);
    reset.disabled = !start;
    pairs.set(networks.recipe ? "" : method());
    if (cases.some(({ error, hold }) => error || hold)) markReady();
    const series = seriesOf(cases);
    // The fast method learns the law at the data's distances. The paper's learns it along their one orbit.
    if (series.length) series[1].byRadius = series[1].scene.experiment.training.method === "fast";
    // A picture of the old paths would only hold up that of the new ones.
    if (series.some(({ region }) => region) && !cases.some(isRestarting)) {
      const [description, words] = pathsFigure(series, "01", { reveal: true, steady: true });
      const drifts = series.map(({ trace }) => number(trace?.curves.dL_true?.max)).join(" and ");
      figure.show(
        { ...withStart(description, /** @type {Start} */ (currentStart())), aspect: 1.55 },
        `${words} Largest δL_{true}: ${drifts}.`,
      );
      hint.hidden = !start || series[1].trace?.left_at == null;
      if (!hint.hidden) fill(hint, rich(offTheOrbit(series[1])));
      // Under a drag the new paths show whole, as far as they have come.
      if (dragging) clock.set(null);
      if (series.every(({ trace }) => trace)) drawn().then(markReady);
      clock.span(cases[0].experiment.rollout.t_end);
    }
    clock.knowUntil(timeKnown(cases));
    follow();
  }

  function onDraw() {
    placeHandles();
    networks.cases.forEach(({ trace }, i) => {
      const [curve, frame] = [trace?.curves.dL_true, figure.frames[i]];
      meters[i].hidden = !curve || !frame;
      if (!curve || !frame) return;
      const drift = curve.values.reduce(
        (most, value, k) => (curve.t[k] <= (clock.t ?? Infinity) ? Math.max(most, value) : most),
        0,
      );
      fill(
        meters[i],
        "True angular momentum off by ",
        h("b", {}, drift > 10 ? "over 1000 %" : rich(`${number(100 * drift)} %`)),
      );
      Object.assign(meters[i].style, { left: `${frame.bounds[0] + 6}px`, top: `${frame.bounds[3] - 22}px` });
    });
  }

  figure.stage.append(...meters);
  figure.stage.after(h("div", { class: "controls transport" }, clock.element, pairs.element, reset), hint);
  const retrain = h("details", { open: Boolean(state.get().recipe) }, h("summary", {}, "Train these two afresh"));
  retrain.append(h("div", { class: "controls" }, networks.controls));
  element.append(figure.element, retrain, status.element);
  clock.playWithin(figure.stage);
  networks.load();
  run(state.get().cursor);
  state.watch((value) => {
    integrated = start = value.start;
    if (!networks.load()) integrate();
    run(value.cursor);
  });
}
