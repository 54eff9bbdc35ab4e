// How a network is named and drawn. Its colour and its symbol follow from its symmetry, on every figure.

import { number } from "../page/format.js";

/** @import { Ink, Loss, Region, Scene, Shape, Trace } from "../types.js" */
/** @import { Case } from "./case.js" */

/**
 * What a figure draws of one network, with what made it.
 * @typedef {object} Series
 * @property {string} label
 * @property {{ ink?: Ink, hue?: number }} color
 * @property {Shape} shape
 * @property {Scene} scene
 * @property {Trace | null} trace
 * @property {Loss | null} loss
 * @property {Region | null} region
 * @property {number} [known] As in a `Case`.
 * @property {string} origin Likewise.
 * @property {string} [subject] Its system in words, where the page around it does not say.
 * @property {string} [trainedOn] The backend.
 * @property {string | null} [integratedOn]
 * @property {boolean} partway Whether it is still in training.
 * @property {string[]} warnings
 * @property {boolean} [byRadius] Whether the data's distances from the centre, not their one orbit, are its range.
 */

/** A true curve is wide and pale, so that a learned one shows on top of it. */
export const TRUTH = /** @type {const} */ ({ ink: "truth", size: 3.5, opacity: 0.6, label: "Truth" });

/** The forms that no given symmetry describes. @type {Record<string, string | undefined>} */
const NAMED_FORMS = {
  exact: "True Lagrangian",
  law: "Fitted formula",
  network: "Best network",
  auto: "Best model",
};

/** Whether a run chooses its own model. @param {string} form */
export const isChosen = (form) => form !== "exact" && form in NAMED_FORMS;

/** For series that no symmetry names. @type {Shape[]} */
export const SHAPES = ["triangle", "diamond", "ring", "cross", "star", "square", "circle"];

/** @type {Record<string, string>} */
export const SYMMETRIES = {
  rotation: "Rotations",
  reflection: "Reflections",
  translation: "Translations",
  permutation: "Permutations",
  shift: "Shifts",
  galilean: "Galilean boosts",
  lorentz: "Lorentz transformations",
};

/** @param {string[]} symmetry */
export function symmetryName(symmetry) {
  const words = symmetry.map((name) => SYMMETRIES[name] ?? name);
  const names = [words.slice(0, -1).join(", "), words.at(-1)].filter(Boolean).join(" and ");
  return names ? names[0] + names.slice(1).replace(/\b[RTPS]/g, (initial) => initial.toLowerCase()) : "No symmetry";
}

/**
 * @param {Scene} scene
 * @returns {[Ink, Shape]}
 */
export function inkOf({ experiment: { model }, profile }) {
  if (model.form === "exact") return ["text", "circle"];
  if (isChosen(model.form)) return ["symmetric", "circle"];
  if (!model.symmetry.length) return ["free", "square"];
  if (profile.default_symmetry.every((name) => model.symmetry.includes(name))) return ["symmetric", "circle"];
  return model.symmetry.includes("rotation") ? ["rotation", "diamond"] : ["translation", "triangle"];
}

/**
 * @param {(Pick<Case, "scene" | "trace" | "loss" | "region" | "report" | "origin"> & Partial<Case>)[]} cases
 * @returns {Series[]} Nothing until all are described, so that panels keep their places.
 */
export function seriesOf(cases) {
  if (cases.some(({ scene }) => !scene)) return [];
  return cases.map(({ scene: described, trace, loss, region, known, report, origin, backend, progress, warnings }) => {
    // A model that was given decides its own form and method, which only the report knows.
    const scene = /** @type {Scene} */ (report ? { ...described, experiment: report.experiment } : described);
    const [ink, shape] = inkOf(scene);
    const { form, symmetry } = scene.experiment.model;
    return {
      label: NAMED_FORMS[form] ?? symmetryName(symmetry),
      color: { ink },
      shape,
      scene,
      trace,
      loss,
      region,
      known,
      origin,
      trainedOn: report?.train_backend ?? backend?.name,
      integratedOn: report?.rollout_backend,
      partway: progress?.phase === "sampling" || progress?.phase === "training",
      warnings: report?.warnings ?? [...(warnings ?? []), ...(trace?.warnings ?? [])],
    };
  });
}

/**
 * How far a clock may run without passing a path that is still being computed.
 * @param {{ known?: number }[]} all Series or cases.
 */
export const timeKnown = (all) => Math.min(...all.map(({ known }) => known ?? Infinity));

/** @type {Record<string, string>} */
const STOPS = { singular: "Broke down (singular mass matrix)", not_converged: "A step did not converge" };

/** @param {number} t */
const at = (t) => `at t = ${number(t, 3)}`;

/**
 * Where the learned and the true path ended early.
 * @param {Trace | null} trace
 */
export function stops(trace) {
  const notes = [
    trace?.outcome && trace.outcome !== "completed" && `${STOPS[trace.outcome] ?? "Diverged"} ${at(trace.t_reached)}`,
    trace?.truth_end != null && `The true path broke down ${at(trace.truth_end)}`,
  ];
  return notes.filter((note) => typeof note === "string");
}

/**
 * What a reader must know of a path before trusting it.
 * @param {Series} series
 */
export function notesOn({ trace, byRadius }) {
  if (trace?.left_at == null) return stops(trace);
  const [t, data] = byRadius ? [trace.left_radii_at, "training data's distances"] : [trace.left_at, "training data"];
  const left = t ? `⚠ Leaves the ${data} ${at(t)}` : `⚠ Starts outside the ${data}`;
  return [t == null ? "A new orbit, at distances that the training data cover" : left, ...stops(trace)];
}
