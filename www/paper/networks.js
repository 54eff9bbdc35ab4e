// The networks behind a section's figures, with the controls that train them afresh in place.

import { Box, numberAt } from "../page/box.js";
import { button, choice } from "../page/controls.js";
import { h, oncePerFrame, watchNear } from "../page/dom.js";
import { notify } from "../page/notice.js";
import { Case, isRestarting } from "../run/case.js";
import { UNASKED } from "../work/allowance.js";
import { call } from "../work/pool.js";
import { NETWORKS, adoptShipped, paperCase } from "./shipped.js";

/** @import { Experiment } from "../types.js" */
/** @import { Share } from "../page/state.js" */

/**
 * The `model`, `training` and `backend` of fresh networks, with every field; or `null` for the shipped ones.
 * @typedef {Pick<Experiment, "model" | "training" | "backend"> & { untrained?: boolean } | null} Recipe
 */

export const SOURCE = { recipe: /** @type {Recipe} */ (null) };

export const SOURCE_TESTS = {
  recipe: (/** @type {NonNullable<Recipe>} */ recipe) =>
    [recipe.model, recipe.training].every((part) => part && typeof part === "object"),
};

export class Networks {
  /** @type {Case[]} */
  cases = [];
  /** @type {string | undefined} */
  #loaded;
  /** @type {(() => void)[]} */
  #cleanups = [];
  #restarting = false;

  /**
   * @param {object} options
   * @param {string} options.id
   * @param {string} options.system
   * @param {Share<typeof SOURCE>} options.state
   * @param {() => Case["rollout"]} options.rollout
   * @param {() => void} options.onChange
   * @param {boolean} [options.paper] Whether the shipped networks run the paper's own rollout.
   * @param {() => string} [options.method] By which the shipped networks were trained: the paper's by default.
   * @param {() => boolean} [options.long] Whether the rollout is longer work than the section's own.
   * @param {boolean} [options.untrained] Offers random weights too.
   * @param {(source: string) => void} [options.onSource] Hears the visitor's choice.
   */
  constructor(options) {
    this.options = options;
    this.changed = oncePerFrame(options.onChange);
    /** @type {[string, string][]} */
    const sources = [
      ["shipped", "Shipped"],
      ["fast", "Train: fast"],
      ["paper", "Train: paper's"],
    ];
    if (options.untrained) sources.push(["untrained", "Random"]);
    this.source = choice("Networks", sources, (source) => (options.onSource?.(source), this.choose(source)));
    this.seed = new Box("Seed", numberAt("training.seed"), (seed) => this.choose(this.#source, { seed }));
    this.seed.input.classList.add("seed");
    const newSeed = button("New seed", async () => this.choose(this.#source, { seed: await call("new_seed", {}) }));
    this.seeding = h("div", { class: "controls" }, this.seed.element, newSeed);
    const times = h("p", { class: "note" });
    this.source.element.append(times);
    const observer = watchNear(this.source.element, (near) => {
      if (!near) return;
      observer.disconnect();
      this.#times().then((words) => (times.textContent = words), notify);
    });
    this.controls = [this.source.element, this.seeding];
  }

  /** @returns {Recipe} */
  get recipe() {
    return this.options.state.get().recipe;
  }

  get #source() {
    return this.recipe?.untrained ? "untrained" : (this.recipe?.training.method ?? "shipped");
  }

  /** The seconds that each network may work unasked, if a link starts more than the section's own figures. */
  allowance() {
    const { state, system, long } = this.options;
    const limited = state.fromLink() && (this.recipe || long?.());
    return limited ? (2 * UNASKED) / Object.keys(NETWORKS[system]).length : undefined;
  }

  /** How long each method takes here. */
  async #times() {
    const { loadPace, timeOf } = await import("../work/pace.js");
    await loadPace();
    const { system: name } = this.options;
    /** @param {string} method */
    const time = async (method) => {
      /** @param {string[]} symmetry */
      const describe = (symmetry) =>
        call("describe", { experiment: { system: { name }, model: { symmetry }, training: { method } } });
      const scenes = await Promise.all(Object.values(NETWORKS[name]).map(describe));
      return timeOf(...scenes.map(({ effort }) => effort));
    };
    return `Fast takes ${await time("fast")}, the paper's ${await time("paper")}.`;
  }

  /**
   * @param {string} source
   * @param {{ seed?: number, noise?: number }} [changes]
   */
  async choose(source, changes = {}) {
    const { seed, noise } = { ...this.recipe?.training, ...changes };
    const method = source === "untrained" ? "fast" : source;
    try {
      const experiment = {
        system: { name: this.options.system },
        model: { form: "general" },
        training: { method, seed, noise },
      };
      const filled = source === "shipped" ? null : (await call("describe", { experiment })).experiment;
      const recipe = filled && { model: filled.model, training: filled.training, backend: filled.backend };
      this.options.state.set({ recipe: recipe && source === "untrained" ? { ...recipe, untrained: true } : recipe });
    } catch (error) {
      notify(error);
    }
    this.load();
  }

  /** Makes the networks that the state asks for, unless they are there. Says whether it made any. */
  load() {
    const { recipe } = this;
    const { id, system, rollout, paper } = this.options;
    const method = this.options.method?.();
    this.source.set(this.#source);
    this.seeding.hidden = !recipe;
    this.seed.set(recipe?.training.seed);
    const key = JSON.stringify(recipe ? { ...recipe, backend: null } : { method });
    if (key === this.#loaded) return false;
    this.#loaded = key;
    this.#cleanups.splice(0).forEach((cleanup) => cleanup());
    this.cases = Object.entries(NETWORKS[system]).map(([name, symmetry]) => {
      if (paper && !recipe) return paperCase(system, name);
      const network = new Case(() => this.allowance());
      network.rollout = rollout();
      this.#cleanups.push(() => network.stop());
      network.attempt(async () => {
        if (!recipe) return adoptShipped(network, system, name, method);
        const { model, training, backend } = recipe;
        await network.describe({ system: { name: system }, model: { ...model, symmetry }, training, backend });
        if (!recipe.untrained) return network.train({ place: id });
        network.origin = `½q̇^{2} plus an untrained network, seed ${training.seed}`;
        await network.adopt((await call("untrained", { experiment: network.experiment })).model);
      });
      return network;
    });
    this.#cleanups.push(...this.cases.map((network) => network.watch(() => this.#hear(network))));
    this.changed();
    return true;
  }

  /** Integrates every network again, after a change of the rollout. */
  integrate() {
    for (const network of this.cases) {
      network.rollout = this.options.rollout();
      network.attempt(() => network.integrate());
    }
    this.changed();
  }

  /** @param {Case} network */
  #hear({ backend, model }) {
    // The link names the backend that trained.
    const { recipe } = this;
    if (model && backend && recipe?.backend === "auto") {
      this.options.state.set({ recipe: { ...recipe, backend: backend.name } }, { replace: true });
    }
    // The first paths after a drag do not wait for a frame: painting them takes one.
    const [before, now] = [this.#restarting, this.cases.some(isRestarting)];
    this.#restarting = now;
    if (before && !now) this.options.onChange();
    else this.changed();
  }
}
