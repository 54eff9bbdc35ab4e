// A figure's two canvases, kept up to date by the painter: one that stands still, and one that follows the cursor.

import { h, watchNear } from "../page/dom.js";
import { notify } from "../page/notice.js";
import { drawable, paint } from "./painter.js";
import { PAPER_WIDTH, onPrint, picture } from "./still.js";

/** @import { Painting } from "./painter.js" */
/** @import { Description } from "./types.js" */
/** @import { Frame, View } from "../types.js" */

const dark = matchMedia("(prefers-color-scheme: dark)");

/** Each sheet's next picture. @type {Set<Promise<void>>} */
const coming = new Set();
let lastId = 0;

/** Resolves when every figure shows what it has been given so far. */
export const drawn = () => Promise.all(coming);

/** @type {WeakMap<Element, Sheet>} */
const sheets = new WeakMap();

/**
 * What a sheet shows, as an SVG element.
 * @type {(stage: Element, width: number) => Element | undefined}
 */
export function stillOf(stage, width) {
  const sheet = sheets.get(stage);
  const [subject, words] = [sheet?.subject(), sheet?.still.ariaLabel?.replace(/ The arrow keys.*/, "") ?? null];
  return subject?.description.panels.length ? picture(subject, width, words) : undefined;
}

onPrint(() => {
  const stages = document.querySelectorAll(".stage:not([hidden] *, .handout ~ * *)");
  return [...stages].flatMap((stage) => {
    const still = stillOf(stage, PAPER_WIDTH);
    return still ? stage.appendChild(still) : [];
  });
});

export class Sheet {
  still = h("canvas", { role: "img", width: 1, height: 1 });
  #moving = h("canvas", { "aria-hidden": "true", width: 1, height: 1 });
  element = h("div", { class: "stage" }, this.still, this.#moving);
  #id = ++lastId;
  #near = false;
  #width = 0;
  #stillIsStale = true;
  #handedOver = false;
  /** The description that the painter keeps. @type {Description | null} */
  #kept = null;
  /** The last picture that was asked for, and whether its painting has yet to begin. */
  #last = Promise.resolve();
  #queued = false;
  /** Why the last picture failed. The cursor then asks for no more. */
  #failure = "";

  /**
   * @param {() => { description: Description } & Pick<View, "cursor" | "turn">} subject What to draw now.
   * @param {(frames: Frame[], description: Description) => void} onDraw
   */
  constructor(subject, onDraw) {
    this.subject = subject;
    this.onDraw = onDraw;
    sheets.set(this.element, this);
    dark.addEventListener("change", () => this.redraw());
    // Zooming changes the density but not always the width.
    addEventListener("resize", () => this.redraw());
    new ResizeObserver(([{ contentRect }]) => {
      const width = Math.round(contentRect.width);
      if (width !== this.#width) this.redraw();
      this.#width = width;
    }).observe(this.element);
    watchNear(this.element, (near) => {
      this.#near = near;
      this.redraw();
    });
  }

  /** A picture under way is finished first, and all calls until then share the next. */
  redraw(still = true) {
    this.#stillIsStale ||= still;
    if (this.#queued || !(still || (this.#near && !this.#failure))) return;
    this.#queued = true;
    const next = this.#last.then(() => this.#draw()).catch((error) => this.#fail(error));
    this.#last = next.then(() => void coming.delete(next));
    coming.add(next);
  }

  /** @param {Error} error */
  #fail(error) {
    if (error.message !== this.#failure) {
      console.error(error);
      notify(error);
    }
    [this.#failure, this.#stillIsStale] = [error.message, true];
  }

  async #draw() {
    this.#queued = false;
    const { description, cursor, turn } = this.subject();
    if (!description.panels.length || !(this.#width || this.#kept)) return;
    /** @type {View} */
    const view = { width: this.#width, theme: dark.matches ? "dark" : "light", layer: "all", cursor, turn };
    // Far from the screen only the height is wanted, and the canvases give their memory back.
    const shown = this.#near && this.#width > 0;
    /** @type {Painting} */
    const order = { figure: this.#id, view, density: devicePixelRatio, layers: shown ? ["moving"] : [] };
    if (shown && this.#stillIsStale) order.layers.unshift("still");
    if (description !== this.#kept) order.description = drawable(description);
    if (!this.#handedOver)
      order.canvases = {
        still: this.still.transferControlToOffscreen(),
        moving: this.#moving.transferControlToOffscreen(),
      };
    [this.#stillIsStale, this.#kept, this.#handedOver] = [!shown, null, true];
    const { height, frames } = await paint(order);
    this.#failure = "";
    if (view.width) this.element.style.height = `${height}px`;
    if (!shown) return;
    this.#kept = description;
    this.onDraw(frames, description);
  }
}
