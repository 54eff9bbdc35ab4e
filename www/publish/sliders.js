// The sliders of a published result.

import { fill, h, plain, rich, uniqueId } from "../page/dom.js";
import { number } from "../page/format.js";

/** @import { Dial, Slider as Chosen } from "../types.js" */

/** The places of a slider that has no steps of its own. */
const PLACES = 100;

export class Slider {
  /** The number of its step, or else the parameter's value. */
  value = 0;
  #input;
  #output = h("output");
  #dial;
  #range;

  /**
   * @param {Dial} dial
   * @param {Chosen} chosen
   * @param {() => void} onMove
   */
  constructor(dial, chosen, onMove) {
    const [low, high] = chosen.range ?? dial.range;
    this.#dial = dial;
    this.#range = [low, high];
    this.path = dial.path;
    const oninput = () => {
      const place = this.#input.valueAsNumber;
      this.#show(this.hasSteps ? place : Number((low + ((high - low) * place) / PLACES).toPrecision(10)));
      onMove();
    };
    const max = this.hasSteps ? dial.steps.length - 1 : PLACES;
    /** @type {HTMLInputElement} */
    this.#input = h("input", { type: "range", id: uniqueId(), max, oninput });
    this.#output.ariaLive = "off";
    const label = h("label", { for: this.#input.id }, rich(dial.label));
    this.element = h("div", { class: "slider" }, label, this.#output, this.#input);
    this.reset();
  }

  get hasSteps() {
    return this.#dial.steps.length > 0;
  }

  get isMoved() {
    return this.value !== this.#dial.value;
  }

  reset() {
    const [[low, high], { value }] = [this.#range, this.#dial];
    this.#input.valueAsNumber = this.hasSteps ? value : (PLACES * (value - low)) / (high - low);
    this.#show(value);
  }

  /** @param {number} value */
  #show(value) {
    const words = this.hasSteps ? this.#dial.steps[value] : number(value, 5);
    this.value = value;
    fill(this.#output, rich(words));
    this.#input.ariaValueText = plain(words);
  }
}
