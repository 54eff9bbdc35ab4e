// The architecture, with the invariants that the chosen symmetry layer passes on.

import { offerEmbedding } from "../figure/export.js";
import { button, choice, toggle } from "../page/controls.js";
import { fill, h, rich } from "../page/dom.js";
import { embedded } from "../page/places.js";
import { share } from "../page/state.js";
import { SYMMETRIES, inkOf } from "../run/look.js";
import { call } from "../work/pool.js";
import { NETWORKS } from "./shipped.js";

/** @import { Child } from "../page/dom.js" */
/** @import { Scene } from "../run/types.js" */

const TITLE = "From a state to an acceleration";
const CAPTION =
  "Only the layer S knows of the symmetry. With two particles it cuts what the network must learn from a function of " +
  "sixteen numbers to a function of six. Here v is q̇. After the paper's Figs. 1 and 2.";

/** @type {(title: string, kind: string, ...body: (Child | Child[])[]) => HTMLElement} */
const stage = (title, kind, ...body) => h("li", { class: kind }, h("b", {}, rich(title)), ...body);

/** @param {string} text */
const detail = (text) => h("span", {}, rich(text));

/** @param {Scene} scene */
function stages(scene) {
  const { space, inputs, experiment } = scene;
  const { symmetry, width } = experiment.model;
  const list = h(
    "ul",
    { "aria-label": "The network's inputs" },
    inputs.map((input) => h("li", {}, input)),
  );
  const passes = symmetry.length
    ? `passes on ${inputs.length} invariants`
    : `${inputs.length} numbers pass as they are`;
  return [
    stage("State q, q̇", "end", detail(`${2 * space.names.length} numbers`)),
    stage(symmetry.length ? "Symmetry layer S" : "No symmetry layer", `layer ${inkOf(scene)[0]}`, detail(passes), list),
    stage("Dense layers", "dense", detail(`D_{1}, D_{2}: ${width} softplus units`), detail("D_{3}: one linear unit")),
    stage("ℒ_{NN}", "end", detail("one number")),
    stage("Euler–Lagrange", "", detail("d/dt ∂ℒ/∂q̇ = ∂ℒ/∂q")),
    stage("Acceleration q̈", "end", detail(`${space.names.length} numbers`)),
  ];
}

/** @param {HTMLElement} element */
export async function mount(element) {
  const state = share(
    "idea",
    { system: "kepler", symmetry: ["rotation"] },
    { system: (name) => Object.hasOwn(NETWORKS, name) },
  );
  /** @type {[string, string][]} */
  const names = [
    ["kepler", "Kepler"],
    ["schwarzschild", "Schwarzschild"],
    ["two_particle", "Two particles"],
  ];
  const systems = choice("System", names, (system) =>
    change({ system, symmetry: Object.values(NETWORKS[system]).at(-1) }),
  );
  const toggles = ["rotation", "reflection", "translation"].map((name) => {
    const control = toggle(SYMMETRIES[name], (on) => {
      const others = state.get().symmetry.filter((other) => other !== name);
      // Reflections come only with rotations.
      const chosen = on ? [...others, name, ...(name === "reflection" ? ["rotation"] : [])] : others;
      change({
        symmetry: [...new Set(chosen)].filter((other) => other !== "reflection" || chosen.includes("rotation")),
      });
    });
    return { name, control };
  });
  const diagram = h("ol", { class: "architecture", "aria-live": "polite" });
  const embed = button("Embed", () => offerEmbedding({ id: "architecture", title: TITLE, element: figure }));
  const words = h("div", {}, h("p", {}, h("b", {}, TITLE, "."), " ", CAPTION));
  const caption = h("figcaption", {}, words, h("div", { class: "tools" }, embed));
  const controls = h(
    "div",
    { class: "controls card" },
    systems.element,
    toggles.map(({ control }) => control.element),
  );
  /** @type {HTMLElement} */
  const figure = h("figure", { class: embedded === "architecture" ? "embedded" : null }, controls, diagram, caption);
  element.append(figure);

  /** @param {Partial<ReturnType<typeof state.get>>} changes */
  function change(changes) {
    state.set(changes);
    show();
  }

  async function show() {
    const { system, symmetry } = state.get();
    const experiment = { system: { name: system }, model: { symmetry }, training: { method: "paper" } };
    systems.set(system);
    toggles.forEach(({ name, control }) => control.set(symmetry.includes(name)));
    /** @type {Scene | Error} */
    const scene = await call("describe", { experiment }).catch((error) => error);
    if (JSON.stringify(state.get()) !== JSON.stringify({ system, symmetry })) return;
    if (scene instanceof Error) return fill(diagram, h("li", { class: "problem" }, scene.message));
    toggles.forEach(({ name, control }) => (control.element.hidden = !scene.profile.symmetries.includes(name)));
    fill(diagram, stages(scene));
  }

  state.watch(show);
  await show();
}
