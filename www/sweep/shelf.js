// The list of stored sweeps.

import { afterClick, beforeClick } from "../page/clicks.js";
import { button, table } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { count } from "../page/format.js";
import { deleteSweep, findSweep, finishedKeys, listSweeps, renameSweep } from "./storage.js";

/** @import { Stored } from "./types.js" */

export class Shelf {
  /** The id of the sweep that this tab is running. */
  running = "";
  #list = h("div");
  element = h("section", { class: "shelf", hidden: true }, h("h2", {}, "Stored in this browser"), this.#list);

  /**
   * @param {(sweep: Stored) => unknown} onOpen
   * @param {() => unknown} onChange After a sweep is renamed or deleted here.
   */
  constructor(onOpen, onChange) {
    this.onOpen = onOpen;
    this.onChange = onChange;
  }

  /** Shows what storage has now, and gives it. */
  async refresh() {
    const [sweeps, finished] = await Promise.all([listSweeps(), finishedKeys()]);
    this.element.hidden = !sweeps.length;
    await afterClick();
    // A name that is being typed is not thrown away, nor a question that is being answered.
    if (this.#list.querySelector("input:focus, .question > :first-child:focus")) return sweeps;
    const rows = sweeps.map((sweep) => this.#row(sweep, finished));
    fill(this.#list, table("Stored sweeps", ["Name", "Finished", "Last run", "Actions"], rows));
    return sweeps;
  }

  /** @type {(sweep: Stored, finished: Set<string>) => (HTMLElement | HTMLElement[] | string)[]} */
  #row(sweep, finished) {
    const rename = () => renameSweep(sweep.id, name.value.trim() || sweep.name).then(this.onChange);
    /** @type {HTMLInputElement} */
    const name = h("input", {
      type: "text",
      value: sweep.name,
      maxlength: 200,
      "aria-label": "Name",
      onchange: () => beforeClick(rename),
    });
    // "Keep" takes the place and the focus of "Delete", so that no second tap or held key deletes.
    const keep = button("Keep", () => (question.replaceWith(remove), remove.focus()));
    const confirm = button("Delete for good", () => deleteSweep(sweep.id).then(this.onChange));
    confirm.classList.add("problem");
    const question = h("span", { class: "question" }, keep, confirm);
    /** @type {HTMLButtonElement} */
    const remove = button("Delete", () => (remove.replaceWith(question), keep.focus()), "quiet");
    const done = sweep.points.filter(({ key }) => finished.has(sweep.space + key)).length;
    const when = new Date(sweep.updated).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    const open = button("Open", () => findSweep(sweep.id).then((now) => this.onOpen(now ?? sweep)));
    return [
      name,
      sweep.id === this.running ? "Under way" : `${count(done)} of ${count(sweep.total)}`,
      sweep.space ? `${when}, from a file` : when,
      [open, remove],
    ];
  }
}
