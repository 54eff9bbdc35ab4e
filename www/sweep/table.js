// One page of a sweep's runs, under headings that sort them.

import { button } from "../page/controls.js";
import { fill, h, plain, rich } from "../page/dom.js";

/** @import { Paging, RunTable, TableRow } from "../types.js" */

export class Table {
  /** @type {Paging} */
  paging = { sort: "", falling: false, page: 0 };
  #head = h("tr");
  #body = h("tbody");
  #range = h("span", { role: "status" });
  #earlier = button("Previous", () => this.#ask({ page: Math.max(0, this.paging.page - 1) }));
  #later = button("Next", () => this.#ask({ page: this.paging.page + 1 }));
  /** What the head and the body were last made from. */
  #made = ["", ""];
  element = h(
    "div",
    { class: "run-table" },
    h(
      "div",
      { class: "table", role: "group", "aria-label": "Runs", tabindex: 0 },
      h("table", {}, h("thead", {}, this.#head), this.#body),
    ),
    h("div", { class: "status" }, this.#earlier, this.#later, this.#range),
  );

  /**
   * @param {() => unknown} onPaging
   * @param {(point: number) => unknown} onOpen
   */
  constructor(onPaging, onOpen) {
    this.onPaging = onPaging;
    this.onOpen = onOpen;
  }

  /** @param {Partial<Paging>} changes */
  #ask(changes) {
    this.paging = { ...this.paging, ...changes };
    this.onPaging();
  }

  /** @type {(table: RunTable, asked: Paging) => void} */
  show({ headings, rows, page, pages, range }, asked) {
    if (asked === this.paging) asked.page = page;
    // What stays is left alone, so that arriving results do not take the keyboard's focus.
    const made = [headings, rows].map((part) => JSON.stringify(part));
    if (made[0] !== this.#made[0])
      fill(
        this.#head,
        headings.map((name) => this.#heading(name)),
        h("td"),
      );
    if (made[1] !== this.#made[1])
      fill(
        this.#body,
        rows.map((row) => this.#line(row)),
      );
    this.#made = made;
    const order = asked.falling ? "descending" : "ascending";
    headings.forEach((name, i) => (this.#head.children[i].ariaSort = name === asked.sort ? order : null));
    [this.#range.textContent, this.#earlier.disabled, this.#later.disabled] = [range, page === 0, page + 1 === pages];
  }

  /** @param {string} sort */
  #heading(sort) {
    const onclick = () => this.#ask({ sort, falling: sort === this.paging.sort && !this.paging.falling, page: 0 });
    return h("th", { scope: "col" }, h("button", { type: "button", class: "quiet", onclick }, rich(sort)));
  }

  /** @param {TableRow} row */
  #line({ point, settings, outcome, failure, scores }) {
    const open = button("Open", () => this.onOpen(point), "quiet");
    open.ariaLabel = plain(`Open the run ${settings.join(", ")}`);
    const cells = (/** @type {string[]} */ texts) => texts.map((text) => h("td", {}, rich(text)));
    const ended = h("td", failure === null ? {} : { class: "problem", title: failure }, outcome);
    return h("tr", {}, cells(settings), ended, cells(scores), h("td", {}, open));
  }
}
