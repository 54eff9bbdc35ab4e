// How a network is named and drawn. Its colour and its symbol follow from its symmetry, on every figure.

import { count, number } from "../page/format.js";

/** @import { Ink, Shape } from "../figure/types.js" */
/** @import { Case } from "./case.js" */
/** @import { Experiment, Loss, Region, Scene, Trace } from "./types.js" */

/**
 * What a figure draws of one network.
 * @typedef {object} Series
 * @property {string} label
 * @property {{ ink?: Ink, shade?: number }} color
 * @property {Shape} shape
 * @property {Scene} scene
 * @property {Trace | null} trace
 * @property {Loss | null} loss
 * @property {Region | null} region
 * @property {number} [known] As in a `Case`.
 */

/** A true curve is wide and pale, so that a learned one shows on top of it. */
export const TRUTH = /** @type {const} */ ({ ink: "truth", size: 3.5, opacity: 0.6, label: "Truth" });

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
  if (!model.symmetry.length) return ["free", "square"];
  if (profile.default_symmetry.every((name) => model.symmetry.includes(name))) return ["symmetric", "circle"];
  return model.symmetry.includes("rotation") ? ["rotation", "diamond"] : ["translation", "triangle"];
}

/**
 * @param {(Pick<Case, "scene" | "trace" | "loss" | "region"> & { known?: number })[]} cases
 * @returns {Series[]} Nothing until all are described, so that panels keep their places.
 */
export function seriesOf(cases) {
  if (cases.some(({ scene }) => !scene)) return [];
  return cases.map(({ scene: described, trace, loss, region, known }) => {
    const scene = /** @type {Scene} */ (described);
    const [ink, shape] = inkOf(scene);
    const { form, symmetry } = scene.experiment.model;
    const label = form === "exact" ? "True Lagrangian" : symmetryName(symmetry);
    return { label, color: { ink }, shape, scene, trace, loss, region, known };
  });
}

/**
 * How far a clock may run without passing a path that is still being computed.
 * @param {{ known?: number }[]} all Series or cases.
 */
export const timeKnown = (all) => Math.min(...all.map(({ known }) => known ?? Infinity));

/**
 * Whether some path has yet to reach its end.
 * @param {Series[]} all
 */
export const isUnfinished = (all) => all.some(({ trace }) => !trace?.outcome);

/** @type {Record<string, string>} */
const STOPS = { singular: "Broke down (singular mass matrix)", not_converged: "A step did not converge" };

/**
 * What a reader must know of a path before trusting it.
 * @param {Trace | null} trace
 */
export function warnings(trace) {
  const stop = STOPS[trace?.outcome ?? ""] ?? "Diverged";
  const notes = [
    trace?.left_at === 0 && "⚠ Starts outside the training data",
    trace?.left_at && `⚠ Leaves the training data at t = ${number(trace.left_at, 3)}`,
    trace?.outcome && trace.outcome !== "completed" && `${stop} at t = ${number(trace.t_reached, 3)}`,
  ];
  return notes.filter((note) => typeof note === "string");
}

/** @param {string} backend */
export const deviceName = (backend) => (backend === "webgpu" ? "WebGPU" : "the CPU");

/**
 * The method, the form and the integrator behind a figure.
 * @param {Case[]} networks Trained alike.
 */
export function provenance(...networks) {
  const [first] = networks;
  if (!first?.scene) return "";
  const { model, training, rollout } = /** @type {Experiment} */ (first.report?.experiment ?? first.experiment);
  const method = training.method === "paper" ? "the paper's method" : `the ${training.method} method`;
  const noise = `, σ = ${number(training.noise)}`;
  const partway = networks.some(({ progress }) => ["sampling", "training"].includes(progress?.phase ?? ""));
  const steps = `${partway ? "partway through " : ""}${count(training.steps)} steps`;
  const recipe = `${method}, ${model.form} form, ${steps}${noise}, seed ${training.seed}`;
  const trained = first.backend && !first.origin ? `Trained here on ${deviceName(first.backend.name)}` : first.origin;
  const source =
    model.form === "exact"
      ? "The true Lagrangian"
      : first.loss || !first.origin
        ? `${trained || "Trained"}: ${recipe}`
        : trained;
  const integrator = rollout.integrator === "rk4" ? "RK4" : `the ${rollout.integrator} integrator`;
  const device = deviceName(first.report?.rollout_backend ?? "cpu");
  return `${source}. Integrated on ${device} by ${integrator} in ${rollout.precision}, dt = ${number(rollout.dt, 3)}.`;
}
