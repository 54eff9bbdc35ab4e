// Plain names for an experiment's fields. A field that is not listed still gets a control, under its own name.

import { plain } from "../page/dom.js";

/**
 * @typedef {object} Field
 * @property {string} label
 * @property {Record<string, string>} [choices] Each value's name.
 * @property {string} [empty] What an empty box means.
 * @property {boolean} [list] Whether it is a list, even while it is `null`.
 * @property {string[]} [resets] The fields, or whole groups, whose defaults depend on this one.
 */

export const GROUPS = { system: "System", model: "Network", training: "Training", rollout: "Integration" };

const START = ["system.q", "system.v", "rollout.q", "rollout.v"];

/** @type {Record<string, Field>} */
export const FIELDS = {
  "system.name": {
    label: "System",
    choices: {
      kepler: "Kepler: a planet",
      schwarzschild: "Schwarzschild: a black hole",
      two_particle: "Two particles",
      n_body: "Many bodies",
      chain: "A field on a ring",
      lorentz_oscillator: "Relativistic oscillator",
      formula: "Your formula",
      data: "Your measurements",
    },
    resets: ["system", "model", "rollout", "training.steps", "training.starts", "training.spread"],
  },
  "system.eccentricity": { label: "Eccentricity" },
  "system.mass": { label: "Mass m" },
  "system.alpha": { label: "Strength α" },
  "system.angular_momentum": { label: "Angular momentum" },
  "system.r_s": { label: "Horizon radius r_{s}" },
  "system.dimension": { label: "Dimensions", resets: START },
  "system.masses": { label: "Masses", list: true, resets: ["system.v"] },
  "system.mu": { label: "Well μ" },
  "system.kappa": { label: "Wall κ" },
  "system.q": { label: "Start of the training path: position", list: true },
  "system.v": { label: "Start of the training path: velocity", list: true },
  "system.bodies": { label: "Bodies", resets: START },
  "system.interaction": {
    label: "Interaction",
    choices: { gravity: "Gravity", springs: "Springs", lennard_jones: "Lennard-Jones" },
  },
  "system.layout": { label: "Seed of the layout" },
  "system.sites": { label: "Sites", resets: START },
  "system.field": {
    label: "Field",
    choices: { wave: "Wave", sine_gordon: "Sine-Gordon", xy: "XY spins" },
    resets: ["model.symmetry"],
  },
  "system.holdout": { label: "Share held out" },
  "model.symmetry": { label: "Symmetries built in" },
  "model.form": {
    label: "Form of the Lagrangian",
    choices: {
      general: "General (the paper's)",
      mechanical: "Mechanical: ½mv² − V(q)",
      quadratic: "Quadratic in the velocities",
      exact: "The true one (no network)",
    },
    resets: ["model.width", "training.steps"],
  },
  "model.width": { label: "Units in a layer" },
  "model.drag": { label: "Learn a linear drag" },
  "training.method": {
    label: "Method",
    choices: { fast: "Fast: second order, seconds", paper: "The paper's: Adam, minutes" },
    resets: ["model.width", "training.steps", "training.learning_rate"],
  },
  "training.seed": { label: "Seed" },
  "training.noise": { label: "Noise σ" },
  "training.steps": { label: "Steps" },
  "training.learning_rate": { label: "Learning rate (paper's method)" },
  "training.samples": { label: "Samples", empty: "endless" },
  "training.starts": { label: "Training paths" },
  "training.spread": { label: "Spread of their starts" },
  "rollout.integrator": {
    label: "Integrator",
    choices: { rk4: "Runge–Kutta 4 (the paper's)", variational: "Variational" },
  },
  "rollout.dt": { label: "Time step" },
  "rollout.t_end": { label: "End time" },
  "rollout.precision": { label: "Precision", choices: { f64: "Double (f64)", f32: "Single (f32)" } },
  "rollout.q": { label: "Start: position", list: true, empty: "the system's own" },
  "rollout.v": { label: "Start: velocity", list: true, empty: "the system's own" },
  "rollout.size": { label: "Bodies or sites", empty: "as trained", resets: ["rollout.q", "rollout.v"] },
  "rollout.backend": {
    label: "Device for the integration",
    choices: { "": "As for training", auto: "The faster one", cpu: "CPU", webgpu: "WebGPU" },
    resets: ["rollout.precision"],
  },
  backend: {
    label: "Device",
    choices: { auto: "The faster one", cpu: "CPU", webgpu: "WebGPU" },
    resets: ["rollout.precision", "rollout.backend"],
  },
};

/**
 * @param {string} path
 * @returns {Field}
 */
export function fieldAt(path) {
  const name = path.slice(path.indexOf(".") + 1).replaceAll("_", " ");
  return FIELDS[path] ?? { label: name[0].toUpperCase() + name.slice(1) };
}

/**
 * Each field's path with its value.
 * @param {Record<string, any>} experiment
 * @returns {[string, any][]}
 */
export function fieldsOf(experiment) {
  const groups = Object.keys(GROUPS).flatMap((group) =>
    Object.entries(experiment[group] ?? {}).map(
      ([key, value]) => /** @type {[string, any]} */ ([`${group}.${key}`, value]),
    ),
  );
  return [...groups, ["backend", experiment.backend]];
}

/**
 * A copy with one field changed, and without those that must find their defaults again.
 * @param {Record<string, any>} experiment
 * @param {string} path
 * @param {unknown} value `undefined` asks for the default.
 */
export function withField(experiment, path, value) {
  const copy = structuredClone(experiment);
  /** @type {(path: string, value: unknown) => void} */
  const put = (path, value) => {
    const [group, key] = path.split(".");
    if (key) copy[group] = { ...copy[group], [key]: value };
    else copy[group] = value;
  };
  fieldAt(path).resets?.forEach((other) => put(other, undefined));
  put(path, value);
  return JSON.parse(JSON.stringify(copy));
}

/**
 * The system, and the fields in which an experiment differs from any other of that system.
 * @param {Record<string, any>} experiment
 * @param {Record<string, any>[]} all
 */
export function settingsInWords(experiment, all) {
  const others = all
    .filter(({ system }) => system.name === experiment.system.name)
    .map((other) => new Map(fieldsOf(other)));
  const differing = fieldsOf(experiment).filter(
    ([path, value]) =>
      path === "system.name" || others.some((other) => JSON.stringify(other.get(path)) !== JSON.stringify(value)),
  );
  const words = differing.map(([path, value]) => {
    const { label, choices, empty } = fieldAt(path);
    const named = typeof value === "object" && value && !Array.isArray(value);
    const text = (named ? JSON.stringify(value) : String(value ?? empty ?? "")) || "none";
    return path === "system.name"
      ? (choices?.[value] ?? value).split(":")[0]
      : `${plain(label).toLowerCase()}: ${text.slice(0, 120)}`;
  });
  return words.join(" · ");
}
