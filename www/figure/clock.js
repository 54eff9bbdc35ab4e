// A time cursor that several figures share, with its slider and play button.

import { button } from "../page/controls.js";
import { h, watchNear } from "../page/dom.js";
import { number } from "../page/format.js";

export const stillness = matchMedia("(prefers-reduced-motion: reduce)");

export class Clock {
  /** The time that the visitor chose, or `null` for none. @type {number | null} */
  #chosen = null;
  /** The time under the mouse. @type {number | null} */
  #hovered = null;
  /** @type {Set<() => void>} */
  #watchers = new Set();
  /** The time that the watchers last heard of. @type {number | null} */
  #told = null;
  #known = Infinity;
  #near = true;
  #frame = 0;
  playing = false;
  start = 0;
  end = 1;

  /**
   * @param {object} [options]
   * @param {number} [options.seconds] How long playing takes from start to end.
   * @param {boolean} [options.loop]
   * @param {(t: number | null) => void} [options.onChoose] Hears when the visitor has settled on a time.
   */
  constructor({ seconds = 16, loop = false, onChoose = () => {} } = {}) {
    this.seconds = seconds;
    this.loop = loop;
    this.onChoose = onChoose;
    const oninput = () => this.choose(this.start + (this.slider.valueAsNumber / 500) * (this.end - this.start), false);
    /** @type {HTMLInputElement} */
    this.slider = h("input", {
      type: "range",
      max: 500,
      "aria-label": "Time",
      oninput,
      onchange: () => this.onChoose(this.#chosen),
    });
    this.button = button("", () => (this.playing ? this.choose(this.#chosen) : this.play()));
    this.readout = h("span", { class: "readout", "aria-hidden": "true" });
    this.element = h("div", { class: "clock" }, this.button, this.slider, this.readout);
    this.#tell();
  }

  get t() {
    return this.#hovered ?? this.#chosen;
  }

  /** @param {() => void} watcher */
  watch(watcher) {
    this.#watchers.add(watcher);
  }

  /**
   * Plays only while this element is near the screen.
   * @param {Element} element
   */
  playWithin(element) {
    watchNear(element, (near) => {
      this.#near = near;
      if (near && this.playing) this.play();
    });
  }

  /** @param {number} end */
  span(end, start = 0) {
    [this.start, this.end] = [start, end];
    this.#tell();
  }

  /**
   * How far the paths have been computed. Playing waits there, and so does a clock that marks no time.
   * @param {number} t
   */
  knowUntil(t) {
    if (t === this.#known) return;
    this.#known = t;
    this.#tell();
  }

  /** @param {number | null} t */
  set(t) {
    this.#chosen = t;
    this.#tell();
  }

  /**
   * Stops playing at a time of the visitor's choice.
   * @param {number | null} t
   */
  choose(t, settled = true) {
    this.playing = false;
    this.set(t);
    if (settled) this.onChoose(t);
  }

  /** Stops playing where it is. */
  stop() {
    this.choose(this.#chosen, false);
  }

  /** @param {number | null} t */
  hover(t) {
    this.#hovered = this.playing ? null : t;
    this.#tell();
  }

  play() {
    cancelAnimationFrame(this.#frame);
    this.playing = true;
    this.#hovered = null;
    let t = this.#chosen === null || this.#chosen >= this.end ? this.start : this.#chosen;
    let last = performance.now();
    const step = () => {
      if (!this.playing || !this.#near) return;
      const now = performance.now();
      const length = this.end - this.start;
      t = Math.min(t + (Math.min(now - last, 100) / 1000 / this.seconds) * length, Math.max(t, this.#known));
      last = now;
      // A loop rests on its last frame before it starts again.
      if (this.loop && t > this.end + 0.2 * length) t = this.start;
      this.playing = this.loop || t < this.end;
      this.set(Math.min(t, this.end));
      this.#frame = requestAnimationFrame(step);
    };
    step();
  }

  #tell() {
    const t = this.t ?? Math.max(this.start, Math.min(this.end, this.#known));
    this.slider.valueAsNumber = (500 * (t - this.start)) / (this.end - this.start) || 0;
    this.readout.textContent = `t = ${t.toFixed(Math.max(0, Math.min(6, 3 - Math.floor(Math.log10(this.end - this.start)))))}`;
    if (!this.playing) this.slider.setAttribute("aria-valuetext", `t = ${number(t, 4)}`);
    const label = this.playing ? "Stop the animation" : "Play the animation";
    if (this.button.title !== label) Object.assign(this.button, { title: label, ariaLabel: label });
    this.element.classList.toggle("playing", this.playing);
    if (this.t !== this.#told) this.#watchers.forEach((watcher) => watcher());
    this.#told = this.t;
  }
}
