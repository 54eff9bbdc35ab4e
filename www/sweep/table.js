// Every run in a table that sorts by any column, a page at a time.

import { button } from "../page/controls.js";
import { fill, h, plain, rich } from "../page/dom.js";
import { count } from "../page/format.js";
import { scoreName } from "./dimensions.js";
import { openRun } from "./picking.js";
import { hasFailed, rising, score } from "./statistics.js";
import { FIGURES, fieldName, outcomeName, valueName } from "./words.js";

/** @import { Row } from "./types.js" */

/** @typedef {{ name: string, text: (row: Row) => string, rank: (row: Row) => number | string }} Column */

const PAGE = 12;

/** @type {(a: number | string, b: number | string) => number} */
const compare = (a, b) =>
  typeof a === typeof b ? rising(/** @type {number} */ (a), /** @type {number} */ (b)) : typeof a === "number" ? -1 : 1;

export class RunTable {
  /** @type {Row[]} */
  #rows = [];
  /** @type {Column[]} */
  #columns = [];
  #sort = { name: "", sign: 1 };
  #page = 0;
  #head = h("tr");
  #body = h("tbody");
  #range = h("span", { role: "status" });
  #earlier = button("Previous", () => this.#turn(-1));
  #later = button("Next", () => this.#turn(1));
  /** The keys of the rows on show. */
  #shown = "";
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

  /** @type {(rows: Row[], paths: string[], figures: string[]) => void} */
  show(rows, paths, figures) {
    /** @type {Column[]} */
    const columns = [
      ...paths.map((path, i) => {
        const text = (/** @type {Row} */ { values }) => valueName(path, values[i]);
        return {
          name: fieldName(path),
          text,
          rank: (/** @type {Row} */ row) =>
            typeof row.values[i] === "number" ? row.values[i] : JSON.stringify(row.values[i]),
        };
      }),
      { name: "Outcome", text: ({ report }) => outcomeName(report), rank: ({ report }) => report.outcome },
      ...figures.map((key) => ({
        name: FIGURES[key],
        text: (/** @type {Row} */ { report }) => scoreName(score(report, key), 3),
        rank: (/** @type {Row} */ { report }) => (Number.isNaN(score(report, key)) ? "" : score(report, key)),
      })),
    ];
    const same = columns.map(({ name }) => name).join() === this.#columns.map(({ name }) => name).join();
    [this.#rows, this.#columns] = [rows, columns];
    if (!same) {
      const headings = columns.map(({ name }) =>
        h(
          "th",
          { scope: "col" },
          h("button", { type: "button", class: "quiet", onclick: () => this.#sortBy(name) }, rich(name)),
        ),
      );
      fill(this.#head, headings, h("td"));
      [this.#page, this.#shown] = [0, ""];
    }
    this.#draw();
  }

  /** @param {string} name */
  #sortBy(name) {
    [this.#sort, this.#page] = [{ name, sign: name === this.#sort.name ? -this.#sort.sign : 1 }, 0];
    this.#draw();
  }

  /** @param {number} pages */
  #turn(pages) {
    this.#page += pages;
    this.#draw();
  }

  #draw() {
    const { name, sign } = this.#sort;
    const column = this.#columns.find((other) => other.name === name);
    this.#columns.forEach(
      (other, i) =>
        (this.#head.children[i].ariaSort = other === column ? (sign > 0 ? "ascending" : "descending") : null),
    );
    const ranked = this.#rows
      .map((row) => ({ row, rank: column?.rank(row) ?? 0 }))
      .sort((a, b) => sign * compare(a.rank, b.rank));
    this.#page = Math.max(0, Math.min(this.#page, Math.ceil(ranked.length / PAGE) - 1));
    const start = this.#page * PAGE;
    const rows = ranked.slice(start, start + PAGE).map(({ row }) => row);
    this.#range.textContent = `${count(Math.min(start + 1, ranked.length))}–${count(start + rows.length)} of ${count(ranked.length)}`;
    this.#earlier.disabled = start === 0;
    this.#later.disabled = start + PAGE >= ranked.length;
    // Rows that stay are left alone, so that arriving results do not take the keyboard's focus.
    const shown = rows.map(({ key, report }) => key + report.train_seconds).join();
    if (shown !== this.#shown)
      fill(
        this.#body,
        rows.map((row) => this.#line(row)),
      );
    this.#shown = shown;
  }

  /** @param {Row} row */
  #line(row) {
    const texts = this.#columns.map(({ text }) => text(row));
    const open = button("Open", () => openRun(row), "quiet");
    open.ariaLabel = plain(`Open the run ${texts.slice(0, row.values.length).join(", ")}`);
    const cells = texts.map((text, i) => {
      const failure = i === row.values.length && hasFailed(row);
      return h("td", failure ? { class: "problem", title: row.report.message } : {}, rich(text));
    });
    return h("tr", {}, cells, h("td", {}, open));
  }
}
