// The ends of a run's free motion: two handles on the file's plot, and two boxes that say the same.

import { ARROWS } from "../figure/gestures.js";
import { Box, numberAt } from "../page/box.js";
import { toggle } from "../page/controls.js";
import { fill, h } from "../page/dom.js";

/** @import { Figure } from "../figure/figure.js" */
/** @import { Present } from "./settings.js" */
/** @import { FreeSpan, Preview } from "../types.js" */

const SIDES = /** @type {const} */ (["from", "to"]);
/** An arrow key's step as a share of the run; with Shift it is ten times as long. */
const STEP = 0.005;

export class SpanControls {
  /** @type {FreeSpan | undefined} */
  #span;
  /** The run's place in the lists. It outlives the span, so that ends which leave no rows can be corrected. */
  #index = 0;
  #runs = 1;
  /** Where the handles are. */
  #ends = [0, 0];
  #figure;
  #present;
  #change;

  /**
   * @param {Figure} figure
   * @param {Present} present
   * @param {(system: object) => void} change
   * @param {() => void} onUnread
   */
  constructor(figure, present, change, onUnread) {
    this.#figure = figure;
    this.#present = present;
    this.#change = change;
    this.boxes = ["Use the rows from", "Up to"].map(
      (label, side) => new Box(label, numberAt(`system.${SIDES[side]}`), (time) => this.#set(side, time), { onUnread }),
    );
    this.mend = toggle("Mend the recording as the notes say", (mend) => change({ mend: mend ? undefined : false }));
    this.element = h(
      "div",
      { class: "controls span" },
      this.boxes.map(({ element }) => element),
      this.mend.element,
    );
    this.handles = [0, 1].map((side) => this.#handle(side));
    figure.stage.append(...this.handles);
  }

  /** @type {(preview: Preview, run: number) => void} */
  show({ read }, run) {
    const system = this.#present();
    this.#span = read?.spans[run];
    if (this.#span) [this.#index, this.#runs, this.#ends] = [this.#span.index, this.#span.runs, [...this.#span.kept]];
    const which = this.#runs > 1 ? ` of run ${this.#index + 1}` : "";
    fill(this.boxes[0].element.children[0], `Use the rows${which} from`);
    this.boxes.forEach((box, side) => {
      const given = system[SIDES[side]];
      box.set(Array.isArray(given) ? given[this.#index] : given);
      box.input.placeholder = this.#span ? String(this.#rounded(this.#span.kept[side])) : "";
    });
    this.mend.set(system.mend !== false);
    this.mend.element.hidden = !read?.is_mended && system.mend !== false;
    this.element.hidden = !this.#span && SIDES.every((side) => system[side] == null) && system.mend !== false;
    this.place();
  }

  /** For another file. */
  clear() {
    [this.#index, this.#runs] = [0, 1];
    this.boxes.forEach((box) => box.reset(null));
  }

  /** Puts the handles on the first panel; to be called after each drawing. */
  place() {
    const [span, frame] = [this.#span, this.#figure.frames[0]];
    this.handles.forEach((handle, side) => {
      handle.hidden = !span || !frame;
      if (!span || !frame) return;
      const [left, top, right, bottom] = frame.bounds;
      const [across] = this.#figure.place(0, this.#ends[side] - span.zero, frame.y.low);
      const style = { left: Math.max(left, Math.min(right, across)), top, height: bottom - top };
      Object.entries(style).forEach(([name, pixels]) => handle.style.setProperty(name, `${pixels}px`));
      [handle.ariaValueMin, handle.ariaValueMax] = span.whole.map(String);
      handle.ariaValueNow = String(this.#rounded(this.#ends[side]));
    });
  }

  /** To a ten-thousandth of the run, or so. @param {number} time */
  #rounded(time) {
    const [start, end] = this.#span?.whole ?? [0, 1];
    return Number(time.toFixed(Math.max(0, Math.min(100, Math.ceil(3 - Math.log10(end - start))))));
  }

  /** An end that is not given is found. @type {(side: number, time: number | undefined) => void} */
  #set(side, time) {
    const given = this.#present()[SIDES[side]];
    const each = Array.from({ length: this.#runs }, (_, i) => (Array.isArray(given) ? given[i] : given) ?? null);
    each[this.#index] = time ?? null;
    this.#change({ [SIDES[side]]: each.length > 1 && each.some((one) => one !== null) ? each : time });
  }

  /** @param {number} side */
  #handle(side) {
    /** From the pointer to the handle's line, while it is held. @type {number | null} */
    let grip = null;
    let moved = false;
    /** @param {number} time */
    const moveTo = (time) => {
      const [start, end] = /** @type {FreeSpan} */ (this.#span).whole;
      const [other, least] = [this.#ends[1 - side], 4 * STEP * (end - start)];
      const [low, high] = side ? [other + least, end] : [start, other - least];
      [this.#ends[side], moved] = [Math.max(low, Math.min(high, time)), true];
      this.boxes[side].show(String(this.#rounded(this.#ends[side])));
      this.place();
    };
    const release = () => {
      if (moved) this.boxes[side].type(String(this.#rounded(this.#ends[side])));
      [grip, moved] = [null, false];
    };
    /** @type {HTMLElement} */
    const handle = h("div", {
      class: "span-end",
      role: "slider",
      tabindex: 0,
      hidden: true,
      "aria-label": `${side ? "End" : "Start"} of the rows that are used`,
      onpointerdown: (/** @type {PointerEvent} */ event) => {
        const { x, width } = handle.getBoundingClientRect();
        grip = x + width / 2 - event.clientX;
        handle.setPointerCapture(event.pointerId);
      },
      onpointermove: (/** @type {PointerEvent} */ { clientX, clientY }) => {
        const at = grip !== null && this.#figure.locate({ clientX: clientX + grip, clientY }, 0);
        if (at && this.#span) moveTo(at.x + this.#span.zero);
      },
      onlostpointercapture: release,
      onkeyup: release,
      onkeydown: (/** @type {KeyboardEvent} */ event) => {
        const arrow = ARROWS[event.key];
        if (!arrow || !this.#span) return;
        event.preventDefault();
        const [start, end] = this.#span.whole;
        moveTo(this.#ends[side] + (arrow[0] + arrow[1]) * STEP * (event.shiftKey ? 10 : 1) * (end - start));
      },
    });
    return handle;
  }
}
