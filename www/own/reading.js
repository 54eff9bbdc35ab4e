// How a table is read: its plot, its question or its refusal, and the controls that answer.

import { described } from "../figure/data.js";
import { Figure } from "../figure/figure.js";
import { button, menu } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { count } from "../page/format.js";
import { columnsTable } from "./columns.js";
import { EXAMPLES } from "./examples.js";
import { ReadingControls } from "./settings.js";
import { SpanControls } from "./span.js";

/** @import { Change, Present } from "./settings.js" */
/** @import { DataDraft, Preview, Problem, Readable } from "../types.js" */

export class Reading {
  /** The run that is drawn. */
  run = 0;
  #plot = new Figure({
    id: "own-preview",
    title: "The file as it was read",
    embeddable: false,
    onDraw: () => this.#span.place(),
  });
  #heading = h("h2");
  #about = h("p", { class: "muted" });
  #problem = h("div", { role: "alert", tabindex: -1 });
  /** Chooses it. */
  runs = h("div");
  #notes = h("ul", { class: "notes" });
  #columns = h("div");
  #details = h("details", {}, h("summary", {}, "Columns and their roles"), this.#columns);
  /** What each part that is rebuilt was last made from. @type {Map<Element, string>} */
  #made = new Map();
  /** @type {Preview | null} */
  #preview = null;
  #controls;
  /** @type {SpanControls} */
  #span;
  #actions;

  /**
   * @param {{ present: Present, change: Change, onUnread: () => void, forget: () => unknown, onRun: () => void }} actions
   * @param {HTMLElement} learned Stands between the questions and the plot.
   */
  constructor(actions, learned) {
    this.#actions = actions;
    this.#controls = new ReadingControls(actions.change, actions.onUnread);
    const changeSpan = (/** @type {object} */ system) => actions.change({ system }, true);
    this.#span = new SpanControls(this.#plot, actions.present, changeSpan, actions.onUnread);
    const asking = h("div", {}, this.#heading, this.#about, this.#problem, this.#controls.element);
    /** The parts that hold boxes. */
    this.boxes = [asking, this.#span.element];
    const read = [this.#plot.element, this.#span.element, this.#notes, this.#details];
    this.element = h("section", { class: "opened", hidden: true }, asking, learned, read);
  }

  /** @param {string} name */
  begin(name) {
    [this.run, this.#details.open, this.element.hidden] = [0, false, true];
    this.#heading.textContent = name;
    this.#span.clear();
    this.#controls.clear();
    this.#made.clear();
  }

  /** @type {(preview: Preview, draft: DataDraft) => void} */
  show(preview, draft) {
    const { problem, columns, read, charts: runs } = (this.#preview = preview);
    const [inspection, [format, rows]] = [read?.inspection, preview.format];
    this.#about.textContent = `${EXAMPLES.get(this.#heading.textContent)?.about ?? `${format}.`} ${count(rows)} rows.`;
    this.element.hidden = false;
    // A question has one chart, and the run that it is about stays chosen.
    if (read) this.run = Math.max(0, Math.min(this.run, runs.length - 1));
    this.#controls.show(preview, draft);
    fill(
      this.#notes,
      (inspection?.warnings ?? []).map((warning) => h("li", {}, warning)),
    );
    const { columns: roles, bodies, time_step } = draft.system;
    this.#rebuild(this.#columns, [columns, inspection?.bodies, roles, bodies, time_step], () =>
      columnsTable(preview, this.#actions.present, (system) => this.#actions.change({ system })),
    );
    this.#rebuild(
      this.runs,
      [runs.length, inspection?.runs.length],
      () => read && runs.length > 1 && this.#runMenu(runs, read),
    );
    this.#draw();
    if (this.#rebuild(this.#problem, [problem], () => problem && this.#card(problem)) && problem) this.#ask(problem);
  }

  /**
   * Makes a part anew if what it shows has changed, and gives the focus back to the control that had it.
   * @type {(part: HTMLElement, source: unknown[], make: () => import("../page/dom.js").Child) => boolean}
   */
  #rebuild(part, source, make) {
    if (this.#made.get(part) === JSON.stringify(source)) return false;
    this.#made.set(part, JSON.stringify(source));
    const focused = part.contains(document.activeElement) && document.activeElement?.ariaLabel;
    fill(part, make());
    if (focused) [...part.querySelectorAll("select")].find(({ ariaLabel }) => ariaLabel === focused)?.focus();
    return true;
  }

  /** @type {(runs: unknown[], read: Readable) => HTMLElement} */
  #runMenu(runs, { inspection }) {
    const names = runs.map(
      (_, i) => /** @type {[number, string]} */ ([i, `Run ${i + 1} of ${inspection.runs.length}`]),
    );
    const chooser = menu("Run to draw (all are learned from)", names, (index) => {
      this.run = index;
      this.#draw();
      this.#actions.onRun();
    });
    chooser.set(this.run);
    return h("div", { class: "controls" }, chooser.element);
  }

  #draw() {
    const chart = this.#preview?.charts[this.#preview.read ? this.run : 0];
    this.#plot.element.hidden = !chart;
    if (chart) this.#plot.show(...described(chart));
    if (this.#preview) this.#span.show(this.#preview, this.run);
  }

  /** @param {Problem & { refused?: boolean }} problem `refused` is about the settings, not the file. */
  #card({ path, message, refused }) {
    const words = message.replace(/^./, (first) => (refused ? first : first.toUpperCase())).replace(/[^.?]$/, "$&.");
    const forget = refused && button("Forget these settings", this.#actions.forget);
    return h("div", { class: `card ${path || refused ? "question" : "refusal"}` }, h("p", {}, words), forget);
  }

  /**
   * Brings a question to the screen, and the focus to what answers it.
   * @param {Problem} problem
   */
  #ask({ path }) {
    const ofColumns = /columns|bodies/.test(path ?? "");
    this.#details.open ||= ofColumns;
    // The table of roles then stands right under the question.
    (ofColumns ? this.#controls.element : this.#notes).after(this.#details);
    const end = this.#span.boxes[["system.from", "system.to"].indexOf(path ?? "")]?.input;
    const answer = ofColumns ? this.#columns.querySelector("select") : (end ?? this.#controls.controlFor(path));
    (answer ?? this.#problem).focus({ preventScroll: true });
    this.#problem.scrollIntoView({ block: "center" });
  }
}
