// What a run is of, in words, and the looks that tell several runs apart.

import { settingsInWords } from "../lab/fields.js";
import { FORCES } from "../page/box.js";
import { fieldAt } from "../page/module.js";
import { SHAPES } from "./look.js";

/** @import { Series } from "./look.js" */
/** @import { Experiment } from "../types.js" */

/** Those of runs that no symmetry tells apart. The first four are no symmetry's. */
export const HUES = [2, 5, 3, 4, 0, 1];

/** @param {Experiment} experiment */
export const systemName = (experiment) => settingsInWords(experiment, []).split(" · ")[0].replace(/^Your/, "A");

/** With its parameters. @param {Experiment} experiment */
export function systemInWords(experiment) {
  const { system } = experiment;
  if (system.name !== "formula") {
    const isShort = (/** @type {unknown} */ value) =>
      value !== null && String(value).length < 60 && value?.constructor !== Object;
    const own = Object.entries(system).filter(([key, value]) => !["name", "q", "v"].includes(key) && isShort(value));
    const words = own.map(
      ([key, value]) =>
        `${fieldAt(`system.${key}`).short.replace(/^./, (first) => first.toLowerCase())} = ${[value].flat().join(" and ")}`,
    );
    return [systemName(experiment), ...words].join(", ");
  }
  const { lagrangian, forces, parameters, q, v } = system;
  const named = Object.entries(parameters).map(([name, value]) => `, ${name} = ${value}`);
  return `L = ${lagrangian}${forces ? `, with the forces ${FORCES.write(forces)}` : ""}${named.join("")}, from (${q?.join(", ")}) with velocity (${v?.join(", ")})`;
}

/**
 * Series of one name get numbers, colours of their own, and the settings in which they differ.
 * @type {(all: Series[]) => Series[]}
 */
export function toldApart(all) {
  const experiments = all.map(({ scene }) => scene.experiment);
  const areAlike = new Set(all.map(({ label }) => label)).size < all.length;
  const areOfOneSystem = new Set(experiments.map(({ system }) => JSON.stringify(system))).size === 1;
  return all.map((one, i) => {
    const isPlain = !areAlike && areOfOneSystem;
    const own = experiments[i].system.name === "formula" ? undefined : systemInWords(experiments[i]);
    const differences = isPlain ? [] : settingsInWords(experiments[i], experiments).split(" · ").slice(1);
    const subject = [own ?? [], differences].flat().join(" · ");
    if (!areAlike) return { ...one, subject };
    return { ...one, subject, label: `Run ${i + 1}: ${one.label}`, color: { hue: HUES[i] }, shape: SHAPES[i] };
  });
}
