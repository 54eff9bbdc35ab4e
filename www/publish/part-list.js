// The forms of a draft's results.

import { button } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { outlineOf } from "./draft.js";
import { partForm } from "./part-form.js";

/** @import { Page } from "./draft.js" */
/** @import { Actions } from "./part-form.js" */

const PLACES = { lab: "the lab", own: "Yours", sweep: "Sweeps" };

/** @param {Element} control */
const nameOf = (control) => control.closest("label")?.textContent ?? control.ariaLabel;

export class PartList {
  element = h("div", { class: "stack parts" });
  #turn = 0;

  /** @param {(index: number) => Actions} actionsFor */
  constructor(actionsFor) {
    this.actionsFor = actionsFor;
  }

  /** Makes them anew, and gives the focus back to the control that had it. @param {Page} page */
  async show(page) {
    const mine = ++this.#turn;
    const forms = await Promise.all(page.document.parts.map((_, i) => this.#form(page, i)));
    if (mine !== this.#turn) return;
    const active = document.activeElement;
    const index = [...this.element.children].findIndex((form) => form.contains(active));
    const [lab, own, sweep] = Object.entries(PLACES).map(([id, name]) => h("a", { href: `#${id}` }, name));
    const more = [
      `To add ${forms.length ? "another" : "a"} result, press “Publish” under it in `,
      lab,
      ", ",
      own,
      " or ",
      sweep,
      ".",
    ];
    fill(this.element, forms, h("p", { class: "muted more" }, more));
    const name = active && nameOf(active);
    const controls = /** @type {HTMLElement[]} */ ([...(forms[index]?.querySelectorAll("input, button") ?? [])]);
    if (name) controls.find((control) => nameOf(control) === name)?.focus();
  }

  /** @type {(page: Page, index: number) => Promise<HTMLElement>} */
  async #form(page, index) {
    const [part, actions] = [page.document.parts[index], this.actionsFor(index)];
    try {
      // With too many sliders it must still offer them, so that one can be taken out.
      const outline = await outlineOf(page, part).catch(() => outlineOf(page, { ...part, sliders: [] }));
      return partForm(part, outline, index + 1, actions);
    } catch (error) {
      const words = `Result ${index + 1} cannot be read (${Object(error).message}). Remove it, and publish it again.`;
      return h(
        "section",
        { class: "card part" },
        h("p", { class: "problem" }, words),
        h("div", {}, button("Remove", actions.remove)),
      );
    }
  }
}
