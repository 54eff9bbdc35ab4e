// The architecture, with the invariants that the chosen symmetry layer passes on.

import { exportPicture, offerEmbedding } from "../figure/export.js";
import { button, choice, toggle } from "../page/controls.js";
import { fill, h, rich } from "../page/dom.js";
import { embedded } from "../page/places.js";
import { share } from "../page/state.js";
import { SYMMETRIES, inkOf, symmetryName } from "../run/look.js";
import { call } from "../work/pool.js";
import { NETWORKS } from "./shipped.js";

/** @import { Description } from "../figure/types.js" */
/** @import { Scene, Stage } from "../types.js" */

const TITLE = "From a state to an acceleration";
const CAPTION =
  "Only the layer S knows of the symmetry. With two particles it cuts what the network must learn from a function of " +
  "sixteen numbers to a function of six. Here v is q̇. After the paper's Figs. 1 and 2.";

/** A particle's number is an index, as in the paper. @type {(name: string) => string} */
const subscripted = (name) => name.replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉"[Number(digit)]);

/**
 * @param {Scene} scene
 * @returns {Stage[]}
 */
function stagesOf(scene) {
  const { space, inputs, experiment } = scene;
  const { symmetry, width } = experiment.model;
  const layer = symmetry.length
    ? { title: "Symmetry layer S", details: [`passes on ${inputs.length} invariants`] }
    : { title: "No symmetry layer", details: [`${inputs.length} numbers pass as they are`] };
  return [
    { title: "State q, q̇", details: [`${2 * space.names.length} numbers`] },
    { ...layer, items: inputs.map(subscripted), ink: inkOf(scene)[0], boxed: true },
    {
      title: "Dense layers",
      details: [`D_{1}, D_{2}: ${width}\u00a0softplus\u00a0units`, "D_{3}: one linear unit"],
      boxed: true,
    },
    { title: "ℒ_{NN}", details: ["one number"] },
    { title: "Euler–Lagrange", details: ["d/dt ∂ℒ/∂q̇ = ∂ℒ/∂q"], boxed: true },
    { title: "Acceleration q̈", details: [`${space.names.length} numbers`] },
  ];
}

/**
 * On the page a stage is text, which a narrow screen can stack and a screen reader can read.
 * @param {Stage} stage
 */
function stageElement({ title, details, items, ink, boxed }) {
  const list = items?.map((item) => h("li", {}, item));
  return h(
    "li",
    { class: ink ? `layer ${ink}` : boxed ? null : "end" },
    h("b", {}, rich(title)),
    details.map((detail) => h("span", {}, rich(detail))),
    list && h("ul", { "aria-label": "The network's inputs" }, list),
  );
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
  /** @type {Description} */
  let description = { panels: [] };
  const exports = /** @type {const} */ (["svg", "png"]).map((format) =>
    button(format.toUpperCase(), () => exportPicture({ stem: "architecture", description }, format)),
  );
  const words = h("div", {}, h("p", {}, h("b", {}, TITLE, "."), " ", CAPTION));
  const caption = h(
    "figcaption",
    {},
    words,
    h("div", { class: "tools", role: "group", "aria-label": `Export: ${TITLE}` }, exports, embed),
  );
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
    exports.forEach((one) => (one.disabled = scene instanceof Error));
    if (scene instanceof Error) return fill(diagram, h("li", { class: "problem" }, scene.message));
    toggles.forEach(
      ({ name, control }) => (control.element.hidden = !scene.profile.symmetries.some((one) => one === name)),
    );
    const stages = stagesOf(scene);
    const footnote = `${Object.fromEntries(names)[system]}: ${symmetryName(symmetry).toLowerCase()}. Here v is q̇.`;
    description = { panels: [], stages, footnote };
    fill(diagram, stages.map(stageElement));
  }

  state.watch(show);
  await show();
}
