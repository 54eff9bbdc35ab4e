// What is learned from a file, and the answers to its questions.

import { menu } from "../page/controls.js";
import { h } from "../page/dom.js";
import { checkbox, formMenu, symmetryToggles, textField, toList, toNumber } from "./fields.js";

/** @import { Draft, Preview } from "./types.js" */

/** @typedef {(changes: { system?: object, model?: object }) => void} Change */

/**
 * The draft with what the data suggest in place of what it leaves open.
 * @param {Draft} draft
 * @param {Preview} preview
 * @returns {Draft}
 */
export function decided(draft, { symmetries, inspection }) {
  const { symmetry, drag, form = "mechanical" } = draft.model;
  const kept = symmetry?.filter((name) => symmetries.admitted.includes(name)) ?? symmetries.suggested;
  return { ...draft, model: { ...draft.model, symmetry: kept, form, drag: drag ?? inspection.decays } };
}

/**
 * The controls for how the file is read.
 * @param {Preview} preview
 * @param {Draft} draft
 * @param {Change} change
 */
export function readingControls({ columns, inspection }, { system }, change) {
  const has = (/** @type {string} */ role) => columns.some((column) => column.role === role);
  const onStep = (/** @type {string} */ text) => change({ system: { time_step: toNumber(text) } });
  const label = `Time from one ${has("frame") ? "frame" : "row"} to the next`;
  const planar = inspection?.bodies[0]?.length === 2 || system.pivot;
  const pivot = Boolean(system.pivot ?? inspection?.pivot);
  return [
    (!has("time") || system.time_step) &&
      textField(label, String(system.time_step ?? ""), onStep, { placeholder: "such as 0.01 or 1/30" }),
    planar &&
      checkbox("Turn x and y into an angle about a fitted pivot", pivot, (on) => change({ system: { pivot: on } })),
  ];
}

/**
 * The controls for what is learned.
 * @param {Preview} preview
 * @param {Draft} draft
 * @param {Change} change
 */
export function learningControls(preview, draft, change) {
  const { system, model } = decided(draft, preview);
  const share = system.holdout ?? 0.3;
  const shares = [...new Set([0.1, 0.2, 0.3, 0.5, share])].sort();
  const holdout = menu(
    "Held out from each run",
    shares.map((value) => [value, `The last ${Math.round(100 * value)}%`]),
    (value) => change({ system: { holdout: value } }),
  );
  holdout.set(share);
  const onMasses = (/** @type {string} */ text) => {
    const masses = toList(text).map(toNumber);
    change({ system: masses.length ? { masses } : { masses: null, gravitational: false } });
  };
  const { admitted } = preview.symmetries;
  const pairs = model.symmetry?.includes("permutation");
  return [
    h(
      "div",
      { class: "controls" },
      formMenu(model.form ?? "", (form) => change({ model: { form } })),
      holdout.element,
      checkbox("Learn a linear drag", Boolean(model.drag), (drag) => change({ model: { drag } })),
    ),
    admitted.length > 0 &&
      symmetryToggles(admitted, model.symmetry ?? [], (symmetry) => change({ model: { symmetry } })),
    admitted.includes("permutation") &&
      h(
        "div",
        { class: "controls" },
        textField("Masses of the bodies", system.masses?.join(", ") ?? "", onMasses, { placeholder: "learned" }),
        pairs &&
          system.masses &&
          checkbox("A pair's force goes with both masses, as in gravity", Boolean(system.gravitational), (on) =>
            change({ system: { gravitational: on } }),
          ),
      ),
  ];
}
