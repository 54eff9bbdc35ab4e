// The variational integrator beside RK4: the shipped Kepler network's drifts, and error against cost.

import { Clock } from "../figure/clock.js";
import { Figure } from "../figure/figure.js";
import { choice } from "../page/controls.js";
import { h, oncePerFrame } from "../page/dom.js";
import { number } from "../page/format.js";
import { share } from "../page/state.js";
import { adoptShipped } from "../paper/shipped.js";
import { Case } from "../run/case.js";
import { chargesFigure } from "../run/curves.js";
import { seriesOf, timeKnown } from "../run/look.js";
import { Status } from "../run/status.js";
import { call } from "../work/pool.js";

/** @import { Description } from "../figure/types.js" */
/** @import { Shape } from "../types.js" */

/** @type {{ integrator: string, label: string, color: { hue: number }, shape: Shape }[]} */
const METHODS = [
  { integrator: "rk4", label: "RK4", color: { hue: 1 }, shape: "square" },
  { integrator: "variational", label: "Variational", color: { hue: 0 }, shape: "circle" },
];
const STEPS = [0.2, 0.1, 0.05];
const COST_STEPS = [0.1, 0.05, 0.025, 0.0125];

/** @returns {Promise<[Description, string]>} */
async function costFigure() {
  /** @type {Record<string, number>[][]} */
  const reports = [];
  for (const { integrator } of METHODS) {
    const row = [];
    // One run at a time, so that none slows another; the faster of two, since the browser compiles as it goes.
    for (const dt of COST_STEPS) {
      const experiment = {
        system: { name: "kepler" },
        model: { form: "exact" },
        rollout: { integrator, dt, t_end: 256 },
      };
      const [first, second] = [(await call("run", { experiment })).report, (await call("run", { experiment })).report];
      const { rollout_seconds, max_position_error, max_dL_true } =
        Number(first.rollout_seconds) < Number(second.rollout_seconds) ? first : second;
      row.push({
        rollout_seconds: rollout_seconds ?? NaN,
        max_position_error: max_position_error ?? NaN,
        max_dL_true: max_dL_true ?? NaN,
      });
    }
    reports.push(row);
  }
  const panels = [
    ["max_position_error", "Position error", "|q − q_{true}|"],
    ["max_dL_true", "Angular momentum", "δL"],
  ].map(([key, title, label]) => ({
    title,
    x: { label: "cost in milliseconds", log: true },
    y: { label, log: true },
    marks: METHODS.flatMap(({ label, color, shape }, i) => {
      const points = { x: reports[i].map((one) => 1000 * one.rollout_seconds), y: reports[i].map((one) => one[key]) };
      return [
        { ...points, ...color },
        { ...points, ...color, kind: /** @type {const} */ ("points"), label, shape },
      ];
    }),
  }));
  const words = METHODS.map(({ label }, i) => {
    const {
      rollout_seconds: seconds,
      max_position_error: error,
      max_dL_true: drift,
    } = reports[i][COST_STEPS.length - 1];
    const figures = `position error ${number(error)} and δL ${number(drift)} in ${number(1000 * seconds)} ms`;
    return `${label} at dt = ${COST_STEPS.at(-1)}: ${figures}.`;
  });
  const footnote = `The true Kepler Lagrangian to t = 256 in f64, at dt = ${COST_STEPS.join(", ")}. Timed on this device.`;
  const data = () =>
    METHODS.map(({ label }, i) => {
      const each = (/** @type {string} */ key) => reports[i].map((one) => one[key]);
      const milliseconds = each("rollout_seconds").map((seconds) => 1000 * seconds);
      const errors = { "position error": each("max_position_error"), δL: each("max_dL_true") };
      return { name: label, columns: Object.entries({ dt: COST_STEPS, milliseconds, ...errors }) };
    });
  return [{ panels, aspect: 1.7, footnote, data }, words.join(" ")];
}

/** @param {HTMLElement} element */
export function mount(element) {
  const state = share("exact", { dt: 0.1 }, { dt: (dt) => STEPS.includes(dt) });
  const [clock, status] = [new Clock(), new Status()];
  const caption = "The same shipped network by both methods. Only the variational one keeps L_{NN} to rounding.";
  const drifts = new Figure({ id: "exact-charges", title: "Conservation", caption, clock });
  const cost = new Figure({
    id: "exact-cost",
    title: "Error against cost",
    caption: "Both have order 4. An implicit step costs more; what it buys is the charge, at any step.",
  });
  /** @type {Case[]} */
  let cases = [];
  const redraw = oncePerFrame(() => {
    status.show(cases);
    const series = seriesOf(cases).map((one, i) => ({ ...one, ...METHODS[i] }));
    if (!series.length) return;
    clock.span(cases[0].experiment.rollout.t_end);
    clock.knowUntil(timeKnown(series));
    drifts.show(...chargesFigure(series, ["L", "E"], { learnedOnly: true }));
  });

  function load() {
    const { dt } = state.get();
    step.set(dt);
    cases.forEach((one) => one.stop());
    cases = METHODS.map(({ integrator }) => {
      const network = new Case();
      network.rollout = { changes: { integrator, dt, precision: "f64" }, patient: true };
      network.watch(redraw);
      return network;
    });
    return Promise.all(cases.map((network) => network.attempt(() => adoptShipped(network, "kepler", "rotation"))));
  }

  const step = choice(
    "Step dt",
    STEPS.map((dt) => [dt, String(dt)]),
    (dt) => {
      state.set({ dt });
      load();
    },
  );
  element.append(
    h("div", { class: "controls card" }, step.element, h("span", { class: "spacer" }), status.element),
    h("div", { class: "board" }, drifts.element, cost.element),
  );
  load().then(() => cases[0].attempt(async () => cost.show(...(await costFigure()))));
  state.watch(load);
}
