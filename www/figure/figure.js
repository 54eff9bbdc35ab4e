// A figure on the page: its canvases, a caption, its numbers in words, and its exports.

import { button } from "../page/controls.js";
import { fill, h, plain, rich } from "../page/dom.js";
import { embedded } from "../page/places.js";
import { exportPicture, exportTable, offerEmbedding } from "./export.js";
import { addGestures } from "./gestures.js";
import { Sheet } from "./sheet.js";

/** @import { Child } from "../page/dom.js" */
/** @import { Clock } from "./clock.js" */
/** @import { Description } from "./types.js" */
/** @import { Frame, Scale } from "../types.js" */

/** Azimuth and elevation before anyone turns a view of space, in degrees. */
export const TURN = /** @type {[number, number]} */ ([-25, 38]);

export class Figure {
  /** @type {Description} */
  description = { panels: [] };
  /** Where each panel was last drawn. @type {Frame[]} */
  frames = [];
  turn = TURN;
  #sheet = new Sheet(
    () => ({ description: this.description, cursor: this.clock?.t, turn: this.turn }),
    (frames) => {
      this.frames = frames;
      this.onDraw();
    },
  );
  #still = this.#sheet.still;
  #numbers = h("p", { class: "numbers", hidden: true });
  #footnote = h("p", { class: "footnote" });
  #warnings = h("ul", { class: "warnings" });

  /**
   * @param {object} options
   * @param {string} options.id With the section's place it names it for embedding.
   * @param {string} options.title
   * @param {string | Child[]} [options.caption]
   * @param {Clock} [options.clock]
   * @param {boolean} [options.embeddable] False where it shows data that no link holds.
   * @param {(turn: number[]) => void} [options.onTurn]
   * @param {() => void} [options.onDraw]
   */
  constructor({ id, title, caption = "", clock, embeddable = true, onTurn = () => {}, onDraw = () => {} }) {
    this.id = id;
    /** Of its files' names. */
    this.stem = id;
    this.title = title;
    this.clock = clock;
    this.onTurn = onTurn;
    this.onDraw = onDraw;
    /** Holds the canvases. What is added to it can be put over a point with `place`. */
    this.stage = this.#sheet.element;
    this.#still.ariaLabel = plain(title);
    const numbers = button("Numbers", () => {
      this.#numbers.hidden = !this.#numbers.hidden;
      numbers.ariaExpanded = String(!this.#numbers.hidden);
    });
    numbers.ariaExpanded = "false";
    const tools = h(
      "div",
      { class: "tools", role: "group", "aria-label": `Export: ${plain(title)}` },
      numbers,
      button("SVG", () => exportPicture(this, "svg")),
      button("PNG", () => exportPicture(this, "png")),
      button("CSV", () => exportTable(this)),
      embeddable && button("Embed", () => offerEmbedding(this)),
    );
    const words = h("p", {}, h("b", {}, rich(title), "."), " ", typeof caption === "string" ? rich(caption) : caption);
    const figcaption = h("figcaption", {}, h("div", {}, this.#warnings, words, this.#footnote, this.#numbers), tools);
    /** @type {HTMLElement} */
    this.element = h(
      "figure",
      { "data-figure": id, class: embeddable && id === embedded ? "embedded" : null },
      this.stage,
      figcaption,
    );

    addGestures(this);
    clock?.watch(() => this.#sheet.redraw(false));
  }

  /**
   * @param {Description} description
   * @param {string} numbers What the figure shows, in words and with its numbers: its text alternative.
   */
  show(description, numbers) {
    this.description = description;
    const turns = description.panels.some((panel) => panel.z);
    this.stage.classList.toggle("turns", turns);
    if (turns) this.#still.tabIndex = 0;
    else this.#still.removeAttribute("tabindex");
    this.#still.ariaLabel = plain(`${this.title}. ${numbers}${turns ? " The arrow keys turn the view." : ""}`);
    fill(this.#numbers, rich(numbers));
    fill(this.#footnote, rich(description.footnote ?? ""));
    fill(
      this.#warnings,
      (description.warnings ?? []).map((warning) => h("li", {}, rich(warning))),
    );
    this.#sheet.redraw();
  }

  /** @param {number[]} turn */
  setTurn([azimuth, elevation]) {
    this.turn = [azimuth, elevation];
    this.#sheet.redraw();
  }

  /**
   * The data under a pointer, in the given panel or else in the one that holds it.
   * @param {{ clientX: number, clientY: number }} pointer
   * @param {number} [panel]
   */
  locate({ clientX, clientY }, panel) {
    const box = this.stage.getBoundingClientRect();
    const shares = this.frames.map(({ bounds: [left, top, right, bottom] }) => [
      (clientX - box.left - left) / (right - left),
      (bottom - clientY + box.top) / (bottom - top),
    ]);
    const holder = shares.findIndex((pair) => pair.every((share) => share >= 0 && share <= 1));
    panel ??= holder;
    if (!this.frames[panel]) return null;
    /** @type {(scale: Scale, share: number) => number} */
    const value = ({ low, high, log }, share) => {
      const at = low + Math.max(0, Math.min(1, share)) * (high - low);
      return log ? 10 ** at : at;
    };
    const { x, y } = this.frames[panel];
    return { panel, inside: panel === holder, x: value(x, shares[panel][0]), y: value(y, shares[panel][1]) };
  }

  /**
   * The pixels from the stage's left and top to a point of a flat panel.
   * @param {number} panel
   * @param {number} x
   * @param {number} y
   */
  place(panel, x, y) {
    const frame = this.frames[panel];
    const [left, top, right, bottom] = frame.bounds;
    /** @type {(scale: Scale, value: number) => number} */
    const share = ({ low, high, log }, value) => ((log ? Math.log10(value) : value) - low) / (high - low);
    return [left + share(frame.x, x) * (right - left), bottom - share(frame.y, y) * (bottom - top)];
  }
}
