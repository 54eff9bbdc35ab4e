// Changes the formula that is fitted to a file: by its terms, or as text.

import { ASSIGNMENTS, Box, FORCES, pointAtUnread } from "../page/box.js";
import { button, field } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { sentence } from "../run/provenance.js";
import { Editor } from "./editor.js";
import { NO_FORMULA } from "./settings.js";
import { math } from "./typeset.js";

/** @import { Change } from "./settings.js" */
/** @import { DataDraft, FitAnswer, LawCheck, OtherLaw, Readable, Statement } from "../types.js" */

/** The fields of `model` that fit this formula. @param {Statement | null} formula */
export const fitting = (formula) => ({ model: { form: "law", ...NO_FORMULA, ...formula } });

export class LawForm {
  #terms = h("div", { class: "term-list" });
  #names = h("p", { class: "note" });
  #found = h("p", { class: "note", "aria-live": "polite" });
  #editor = new Editor("Lagrangian", () => this.#check());
  #forces = this.#box("Forces", FORCES, "none, or x: -c*x' - f*sign(x')");
  #guess = this.#box("First guesses", ASSIGNMENTS, "none, or k = 4, c = 0.1");
  /** The formula that was last put into the boxes. What has been typed over it stays until another comes. */
  #written = "";
  #turn = 0;
  #search;
  #change;
  #examine;

  /**
   * @param {Change} change
   * @param {(formula: Statement) => Promise<LawCheck | undefined>} examine
   */
  constructor(change, examine) {
    this.#change = change;
    this.#examine = examine;
    this.#search = button("Search again", () => change({ model: { form: "auto", ...NO_FORMULA } }));
    const boxes = h("div", { class: "formula-fields" }, this.#forces.element, this.#guess.element);
    const fit = button("Fit this formula", () => this.#fit(), "primary");
    const actions = h("div", { class: "controls" }, fit, this.#search);
    const body = h("div", {}, this.#terms, this.#names, this.#editor.element, boxes, this.#found, actions);
    this.element = h("details", { class: "law-form" }, h("summary", {}, "Change the formula, or type your own"), body);
  }

  /** @type {<T>(label: string, notation: import("../page/box.js").Notation<T>, placeholder: string) => Box<T>} */
  #box(label, notation, placeholder) {
    return new Box(label, notation, () => this.#check(), { placeholder, live: true, onUnread: () => this.#check() });
  }

  /** @returns {Statement} */
  get #formula() {
    return { lagrangian: this.#editor.input.value, forces: this.#forces.value ?? {}, guess: this.#guess.value ?? {} };
  }

  /** Says what is wrong with the boxes, or else which names are constants. @returns {Promise<boolean>} */
  async #check() {
    const mine = ++this.#turn;
    const check = await this.#examine(this.#formula);
    if (!check || mine !== this.#turn) return false;
    const { constants, problem, mistake } = check;
    const [, key, entry] = problem?.path?.split(".") ?? [];
    const words = problem ? sentence((mistake ?? problem).message) : "";
    this.#editor.mark(key === "lagrangian" ? words : "", mistake?.span ?? null);
    this.#forces.input.ariaInvalid = String(key === "forces" || this.#forces.unread);
    this.#guess.input.ariaInvalid = String(key === "guess" || this.#guess.unread);
    const wrong =
      key === "lagrangian" ? "" : `${entry ? `${key === "guess" ? "Guess for" : "Force on"} ${entry}: ` : ""}${words}`;
    this.#found.textContent = problem ? wrong : `Constants to fit: ${constants.join(", ") || "none"}.`;
    this.#found.classList.toggle("problem", Boolean(problem));
    return !problem;
  }

  async #fit() {
    if (pointAtUnread(this.element)) return;
    if (await this.#check()) this.#change(fitting(this.#formula));
    else /** @type {HTMLElement | null} */ (this.element.querySelector("[aria-invalid=true]"))?.focus();
  }

  /** @param {Statement} formula */
  #write(formula) {
    if (JSON.stringify(formula) === this.#written) return;
    this.#written = JSON.stringify(formula);
    this.#editor.set(formula.lagrangian);
    this.#forces.reset(formula.forces);
    this.#guess.reset(formula.guess);
    this.#check();
  }

  /**
   * For new settings, before they have an answer.
   * @type {(read: Readable, draft: DataDraft) => void}
   */
  show({ names: [coordinates, inputs] }, { model: { lagrangian, forces, guess } }) {
    const driven = inputs.length ? `, the inputs ${inputs.join(", ")}` : "";
    this.#names.textContent = `Write ${coordinates.join(", ")} for the coordinates, with a prime for a velocity. A force may also hold the time t${driven}. Any other name is a constant.`;
    this.#search.hidden = !lagrangian;
    if (lagrangian) this.#write({ lagrangian, forces: forces ?? {}, guess: guess ?? {} });
    else if (!this.#written)
      this.#write({ lagrangian: coordinates.map((name) => `${name}'^2/2`).join(" + "), forces: {}, guess: {} });
    this.#terms.inert = true;
  }

  /** Takes the law of an answer, and offers its terms. @param {FitAnswer} answer */
  offer({ formula, less, more }) {
    if (formula && this.#search.hidden) this.#write(formula);
    /** @param {OtherLaw} without */
    const remover = ({ equations: [term], words, formula }) => {
      const onclick = () => this.#change(fitting(formula));
      const shown = h("span", { "aria-hidden": "true" }, term.mathml.map(math));
      return h("button", { type: "button", title: `Remove ${words}`, onclick }, shown);
    };
    const options = ["Choose one…", ...more.map(({ words }) => words)].map((words) => h("option", {}, words));
    /** @type {HTMLSelectElement} */
    const adder = h("select", {}, options);
    const add = button(
      "Add",
      () => adder.selectedIndex && this.#change(fitting(more[adder.selectedIndex - 1].formula)),
    );
    fill(
      this.#terms,
      less.length > 0 && h("fieldset", {}, h("legend", {}, "Remove a term"), less.map(remover)),
      more.length > 0 && h("div", { class: "controls" }, field("Add a term", adder), add),
    );
    this.#terms.inert = false;
  }

  /** For another file. */
  clear() {
    this.#written = "";
    fill(this.#terms);
  }
}
