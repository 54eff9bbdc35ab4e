// The figures on a log axis: the charges' drifts, the distances between paths, and the loss.

import { against } from "../figure/data.js";
import { number } from "../page/format.js";
import { TRUTH, stops } from "./look.js";
import { smallPrint, sourcesOf } from "./provenance.js";

/** @import { DataSeries, Description } from "../figure/types.js" */
/** @import { Loss, Mark, Panel, Trace } from "../types.js" */
/** @import { Series } from "./look.js" */

/** Each charge's symbol in a curve's name, with its symbol in print and its name. @type {Record<string, string[]>} */
export const CHARGES = {
  L: ["L", "angular momentum"],
  M: ["M", "momentum"],
  K: ["K", "centre-of-mass charge"],
  Ptau: ["P", "momentum of τ"],
  E: ["E", "energy"],
};

/** Drifts past this are off the scale: the path has long been lost. */
const CEILING = 1e3;

/**
 * One curve of each series against time.
 * @param {Series[]} all
 * @param {string} name
 * @param {string} label
 * @returns {[Panel, string, DataSeries[]]}
 */
function curvePanel(all, name, label) {
  const present = all.flatMap((series) =>
    series.trace?.curves[name] ? [{ ...series, curve: series.trace.curves[name] }] : [],
  );
  const marks = present.map(({ curve, label, color, shape }) => ({
    x: curve.t,
    y: curve.values,
    ...(color.ink === "truth" ? TRUTH : { label, ...color, shape, beads: present.length > 1, size: 1.3 }),
  }));
  const ends = all.flatMap(({ trace }) => trace?.t_end ?? []);
  const tops = present.map(({ curve }) => curve.max).filter((max) => max > 0);
  const least = Math.min(
    ...present.map(({ curve }) => curve.values.reduce((min, x) => (x > 0 && x < min ? x : min), Infinity)),
  );
  const y = {
    label,
    log: true,
    // The first steps and chance returns to zero would take up most of the axis.
    min: tops.length ? Math.max(1e-17, 1e-3 * Math.min(...tops), least / 2) : 1e-17,
    max: tops.length ? Math.min(CEILING, 4 * Math.max(...tops)) : 1,
  };
  y.min = Math.min(y.min, 1e-2 * y.max);
  const ended = present.flatMap(({ label, trace }) => stops(trace).map((note) => `${label}: ${note.toLowerCase()}`));
  const standIn = present
    .filter(({ curve }) => curve.standsIn)
    .map(({ label }) => `${label}: small at the start, so divided by its mean size`);
  const words = present.map(({ label, curve }) => `${number(curve.max)} (${label.toLowerCase()})`).join(", ");
  const panel = {
    time: true,
    x: { label: "time t", max: ends.length ? Math.max(...ends) : undefined },
    y,
    marks,
    notes: standIn,
  };
  const data = present.map(({ label: series, curve }) => against(series, "t", curve.t, label, curve.values));
  return [panel, words && `Largest ${label}: ${words}. ${ended.map((stop) => `${stop}. `).join("")}`, data];
}

/**
 * The change of the energy, over the work of the forces. The two agree where the books balance.
 * @type {(all: Series[], side: string, index: string, kind: string) => { panel: Panel, words: string, data: DataSeries[] }}
 */
function workPanel(all, side, index, kind) {
  const [change, done] = [`ΔE_{${index}}`, `W_{${index}}`];
  const parts = all.flatMap(({ label, color, trace }) => {
    const [energy, work] = [trace?.curves[`energy_${side}`], trace?.curves[`work_${side}`]];
    return energy && work ? [{ label, color, energy, work }] : [];
  });
  const marks = parts.flatMap(({ label, color, energy, work }) => [
    { x: work.t, y: work.values, ...TRUTH, label: "Work of the forces" },
    { x: energy.t, y: energy.values, ...color, label, size: 1.3 },
  ]);
  const words = parts.map(
    ({ label, energy, work }) =>
      `${label}: ${change} ends at ${number(energy.values.at(-1), 3)} and ${done} at ${number(work.values.at(-1), 3)}. `,
  );
  return {
    panel: {
      title: `${kind} energy and work`,
      time: true,
      x: { label: "time t" },
      y: { label: `${change} and ${done}${side === "nn" ? ", own unit" : ""}` },
      marks,
    },
    words: words.join(""),
    data: parts.flatMap(({ label, energy, work }) => [
      against(label, "t", energy.t, change, energy.values),
      against(label, "t", work.t, done, work.values),
    ]),
  };
}

/**
 * The symbols of the charges that these series have.
 * @param {Series[]} all
 */
export function chargesOf(all) {
  const names = all.flatMap(({ trace }) => Object.keys(trace?.curves ?? {}));
  return [...new Set(names.flatMap((name) => /^d(\w+)_nn$/.exec(name)?.[1] ?? []))];
}

/** Whether forces act on any of them. @param {Series[]} all */
export const areForced = (all) => all.some(({ trace }) => trace?.curves.work_true ?? trace?.curves.work_nn);

/**
 * The charges to show unasked: not the energy, unless it is the only one or forces act.
 * @type {(all: Series[], charges: string[]) => string[]}
 */
export function mainCharges(all, charges) {
  const others = charges.filter((charge) => charge !== "E");
  return others.length && !areForced(all) ? others : charges;
}

/**
 * A row for each charge: the network's own on the left, the true one on the right.
 * @param {Series[]} all
 * @param {string[]} charges
 * @param {{ learnedOnly?: boolean }} [options]
 * @returns {[Description, string]}
 */
export function chargesFigure(all, charges, { learnedOnly = false } = {}) {
  const hasNoNetwork = all.every(({ scene }) => scene.experiment.model.form === "exact");
  const parts = charges.flatMap((charge) => {
    const [symbol, name] = CHARGES[charge] ?? [charge, "charge"];
    const sides = [
      ["nn", "NN", "Learned"],
      ["true", "true", "True"],
    ].filter((_, i) => (learnedOnly ? i === 0 : i === 1 || !hasNoNetwork));
    const known = sides.filter(
      ([side]) => all.every(({ trace }) => !trace) || all.some(({ trace }) => trace?.curves[`d${charge}_${side}`]),
    );
    // Under a force the energy is to change, by the work that the force does.
    const worked = known.filter(([side]) => charge === "E" && all.some(({ trace }) => trace?.curves[`work_${side}`]));
    const pair = known
      .filter((side) => !worked.includes(side))
      .map(([side, index, kind]) => {
        const [panel, words, data] = curvePanel(all, `d${charge}_${side}`, `δ${symbol}_{${index}}`);
        return { panel: { ...panel, title: `${kind} ${name}` }, words, data };
      });
    // One scale for a pair, so that heights can be compared.
    const min = Math.min(...pair.map(({ panel }) => panel.y?.min ?? 1));
    const max = Math.max(...pair.map(({ panel }) => panel.y?.max ?? 1));
    const drifts = pair.map(({ panel, ...rest }) => ({ panel: { ...panel, y: { ...panel.y, min, max } }, ...rest }));
    return [...drifts, ...worked.map(([side, index, kind]) => workPanel(all, side, index, kind))];
  });
  const words = [...new Set(parts.flatMap((part) => part.words.split(/(?<=\.) /)))].join(" ");
  const data = () => parts.flatMap((part) => part.data);
  return [{ panels: parts.map(({ panel }) => panel), aspect: 2.1, data, ...smallPrint(all) }, words];
}

/**
 * @param {Series[]} all
 * @param {Trace} [truth] Of the true Lagrangian, with the same twin.
 * @returns {[Description, string]}
 */
export function distancesFigure(all, truth) {
  /** @type {Series[]} */
  const exact = truth ? [{ ...all[0], label: "Truth", color: { ink: "truth" }, trace: truth }] : [];
  const [twin, twinWords, twinData] = curvePanel([...exact, ...all], "twin_distance", "δq_{NN}");
  const [error, errorWords, errorData] = curvePanel(all, "position_error", "|q_{NN} − q_{true}|");
  const panels = [
    { ...twin, title: "From the twin" },
    { ...error, title: "From the true path" },
  ];
  const words = [...new Set(`${twinWords}${errorWords}`.split(/(?<=\.) /))].join(" ");
  return [{ panels, aspect: 2.1, data: () => [...twinData, ...errorData], ...smallPrint(all) }, words];
}

/**
 * @param {Series[]} all
 * @returns {[Description, string]}
 */
export function lossFigure(all) {
  const trained = all.flatMap((series) => (series.loss?.steps.length ? [{ ...series, loss: series.loss }] : []));
  /** @type {Mark[]} */
  const marks = trained.map(({ loss, label, color, shape }) => ({
    x: loss.steps,
    y: loss.values,
    label,
    ...color,
    shape,
    beads: trained.length > 1,
    size: 1.1,
  }));
  const steps = all.map(({ scene }) => scene.experiment.training.steps);
  // Trainings of very different lengths can be compared only on a log axis.
  const x =
    Math.max(...steps) > 20 * Math.min(...steps) ? { log: true } : { min: 0, max: Math.max(...steps, 1) * 1.01 };
  const words = trained.map(
    ({ label, loss }) =>
      `${label}: from ${number(loss.values[0])} to ${number(loss.last_mean ?? loss.values.at(-1))} in ${number(loss.steps.at(-1), 6)} steps.`,
  );
  const panel = {
    x: { label: "training step", ...x },
    y: { label: "mean squared error", log: true },
    marks,
    notes: trained.length ? [] : ["No training"],
  };
  const data = () => trained.map(({ label, loss }) => against(label, "step", loss.steps, panel.y.label, loss.values));
  const print = { footnote: sourcesOf(all), unfinished: all.some(({ partway }) => partway) };
  return [{ panels: [panel], aspect: 1, tallest: 270, data, ...print }, words.join(" ") || "No training."];
}
