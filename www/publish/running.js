// A published result's models as they run: those that the sliders pick, from the start that the reader chose.

import { Case } from "../run/case.js";

/** @import { Start } from "../run/handles.js" */
/** @import { Slider } from "./sliders.js" */
/** @import { Experiment, LiveRun, Report } from "../types.js" */

/** The seconds that one path may take before the reader is asked. It spares them only a page that never ends. */
const PATIENCE = 60;

/** @typedef {LiveRun & { report?: Report, model?: Uint8Array }} Stored */

/** @type {(experiment: Experiment, sliders: Slider[]) => Experiment} */
function withParameters(experiment, sliders) {
  const copy = structuredClone(experiment);
  for (const { path, value } of sliders.filter(({ hasSteps }) => !hasSteps)) {
    const keys = path.split(".");
    keys.slice(0, -1).reduce((part, key) => part[key], Object(copy))[keys[keys.length - 1]] = value;
  }
  return copy;
}

export class Running {
  /** `null` for the stored one. @type {Start | null} */
  start = null;
  /** Each model's case, with the settings that it last ran. @type {Map<Stored, { network: Case, ran: string }>} */
  #known = new Map();

  /**
   * @param {Stored[]} stored
   * @param {Slider[]} sliders
   * @param {{ twin: boolean, onChange: () => void }} options
   */
  constructor(stored, sliders, options) {
    this.stored = stored;
    this.sliders = sliders;
    this.options = options;
  }

  /** Those that stand side by side now. */
  get chosen() {
    return this.stored.filter(({ steps }) => steps.every((step, i) => step === this.sliders[i].value));
  }

  get cases() {
    return this.chosen.flatMap((one) => this.#known.get(one)?.network ?? []);
  }

  /** Whether a path on show is of earlier settings. */
  get isBehind() {
    return this.chosen.some((one) => {
      const { network, ran } = this.#known.get(one) ?? {};
      return ran !== this.#settings || (network?.state === "working" && !network.progress);
    });
  }

  get #settings() {
    return JSON.stringify([this.start, this.sliders.map(({ hasSteps, value }) => hasSteps || value)]);
  }

  /** Restarts a path only when its last restart has been seen, or a fast drag would never show one. */
  follow() {
    for (const one of this.chosen) {
      const entry = this.#known.get(one) ?? this.#load(one);
      const { network } = entry;
      const isReady = network.state === "working" ? Boolean(network.progress) : network.state !== "waiting";
      if (entry.ran === this.#settings || !isReady || !network.scene) continue;
      entry.ran = this.#settings;
      this.#aim(network, one);
      network.attempt(() => network.integrate());
    }
  }

  /** @type {(network: Case, stored: Stored) => void} */
  #aim(network, { experiment }) {
    if (network.scene) network.scene = { ...network.scene, experiment: withParameters(experiment, this.sliders) };
    network.rollout = { changes: { ...this.start }, twin: this.options.twin, eager: true };
  }

  /** @param {Stored} stored */
  #load(stored) {
    const { experiment, model, report } = stored;
    const entry = { network: new Case(() => PATIENCE), ran: this.#settings };
    const { network } = entry;
    this.#known.set(stored, entry);
    network.origin = "Stored by the author";
    network.watch(this.options.onChange);
    network.attempt(async () => {
      await network.describe(experiment, true);
      if (!model && experiment.model.form !== "exact") throw new Error(`There is no model here: ${report?.message}.`);
      entry.ran = this.#settings;
      this.#aim(network, stored);
      await (model ? network.adopt(model) : network.integrate());
      // What the report says of its path, each path says for itself.
      const warnings = report?.warnings.filter((warning) => !network.trace?.warnings.includes(warning));
      if (!this.start) network.change({ warnings: warnings ?? [] });
    });
    return entry;
  }

  stop() {
    this.#known.forEach(({ network }) => network.stop());
  }
}
