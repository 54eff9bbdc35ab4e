// The list of stored sweeps.

import { button, table } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { count } from "../page/format.js";
import { deleteSweep, finishedKeys, listSweeps, renameSweep } from "./storage.js";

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
    // A name that is being typed is not thrown away.
    if (this.#list.querySelector("input:focus")) return sweeps;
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
      onchange: rename,
    });
    const confirm = button("Delete for good", () => deleteSweep(sweep.id).then(this.onChange));
    confirm.classList.add("problem");
    confirm.addEventListener("blur", () => confirm.isConnected && setTimeout(() => confirm.replaceWith(remove), 200));
    /** @type {HTMLButtonElement} */
    const remove = button("Delete", () => (remove.replaceWith(confirm), confirm.focus()), "quiet");
    const done = sweep.points.filter(({ key }) => finished.has(sweep.space + key)).length;
    const when = new Date(sweep.updated).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    const open = button("Open", () => this.onOpen(sweep));
    return [
      name,
      sweep.id === this.running ? "Under way" : `${count(done)} of ${count(sweep.total)}`,
      sweep.space ? `${when}, from a file` : when,
      [open, remove],
    ];
  }
}
