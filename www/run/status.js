// One line on what some networks are doing, with the button that pauses or continues them.

import { button } from "../page/controls.js";
import { h } from "../page/dom.js";
import { count, duration, number } from "../page/format.js";
import { continueAll } from "../work/allowance.js";
import { deviceName } from "./provenance.js";

/** @typedef {Pick<import("./case.js").Case, "state" | "hold" | "progress" | "backend" | "error" | "resume"> & { pause: () => unknown }} Work */

const STAGES = {
  sampling: "Making samples",
  training: "Training",
  scoring: "Scoring",
  rollout: "Integrating",
  done: "",
};

/** Each reason to stand still, with its words and its button's. The first that any work has is shown. */
const HOLDS = [
  ["asking", "Paused to spare your device", "Continue"],
  ["pausing", "Pausing", "Resume"],
  ["paused", "Paused", "Resume"],
];

/** @param {Work} work */
const secondsLeft = ({ progress }) => (progress?.rate ? (progress.total - progress.done) / progress.rate : NaN);

export class Status {
  /** @type {Work[]} */
  #works = [];
  /** Only the stage is announced, not each of its numbers. */
  #stage = h("span", { role: "status" });
  #detail = h("span");
  #bar = h("progress", { "aria-label": "Progress", hidden: true });
  #button = button("Pause", () => {
    const holds = this.#works.map(({ hold }) => hold);
    if (holds.includes("asking")) continueAll();
    this.#works.forEach((work) => (holds.some(Boolean) ? work.resume() : work.pause()));
  });
  element = h("div", { class: "status" }, this.#stage, this.#bar, this.#detail, this.#button);

  /** @param {{ quiet?: boolean }} [options] A quiet one does not mention integration. */
  constructor({ quiet = false } = {}) {
    this.quiet = quiet;
    this.show([]);
  }

  /** @param {Work[]} works */
  show(works) {
    this.#works = works;
    const error = works.find((work) => work.error)?.error;
    const active = works.filter(
      ({ state, progress }) => state === "working" && !(this.quiet && (progress?.phase ?? "rollout") === "rollout"),
    );
    const slowest = active.toSorted((a, b) => (secondsLeft(b) || 0) - (secondsLeft(a) || 0)).at(0);
    const hold = HOLDS.find(([kind]) => active.some((work) => work.hold === kind));
    const progress = slowest?.progress;

    const details = [];
    if (progress?.phase === "training") {
      details.push(`step ${count(progress.done)} of ${count(progress.total)}`);
      if (progress.rate) details.push(`${progress.rate < 100 ? number(progress.rate) : count(progress.rate)} steps/s`);
    }
    if (slowest && secondsLeft(slowest) > 1) details.push(`${duration(secondsLeft(slowest))} left`);
    const backend = progress?.phase === "training" && slowest?.backend;
    if (backend) details.push(`on ${deviceName(backend.name)}`);

    const stage = progress ? STAGES[progress.phase] : slowest ? "Starting" : "";
    const words = error?.message ?? hold?.[1] ?? stage;
    if (this.#stage.textContent !== words) this.#stage.textContent = words;
    this.#stage.className = error ? "problem" : "";
    this.#detail.textContent = details.join(" · ");
    this.#detail.title = backend ? backend.reason : "";
    this.#bar.hidden = this.#button.hidden = !slowest;
    this.#bar.value = progress?.total ? progress.done / progress.total : 0;
    this.#button.textContent = hold?.[2] ?? "Pause";
    this.#button.className = hold ? "primary" : "";
    const finished = works.length > 0 && works.every(({ state }) => state === "done");
    this.element.dataset.state = error ? "failed" : (hold?.[0] ?? (finished ? "done" : "working"));
  }
}
