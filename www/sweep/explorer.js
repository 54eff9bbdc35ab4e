// A sweep's results: a figure with its controls, and the table. A worker of its own keeps the runs and says what to show.

import { Figure } from "../figure/figure.js";
import { choice, menu } from "../page/controls.js";
import { fill, h, plain } from "../page/dom.js";
import { notify } from "../page/notice.js";
import { openInLab } from "../page/places.js";
import { sentence } from "../run/provenance.js";
import { warningList } from "../run/remarks.js";
import { Thread } from "../work/thread.js";
import { withPicking } from "./picking.js";
import { BATCH } from "./storage.js";
import { Table } from "./table.js";
import { fileOf } from "./tables.js";

/** @import { Report, ShownSweep, SweepControl } from "../types.js" */
/** @import { Stored } from "./types.js" */

/** @typedef {{ stored: Pick<Stored, "id" | "name" | "sweep" | "total" | "points">, reports: Map<string, Report> }} OpenSweep */

const FIGURE = {
  id: "sweep",
  title: "The sweep",
  caption: "Click a run to open it in the lab, with its own figures.",
  embeddable: false,
};

export class Explorer {
  /** The visitor's choices. @type {Record<string, unknown>} */
  view = {};
  /** The one that is wanted. @type {OpenSweep | undefined} */
  #sweep;
  /** The one that the worker has, and which of its points. @type {{ sweep: OpenSweep, sent: Set<number>, thread: Thread } | undefined} */
  #kept;
  /** The one that is drawn. @type {OpenSweep | undefined} */
  #drawn;
  /** The last drawing that was asked for, and whether it has yet to begin. */
  #drawing = Promise.resolve();
  #waiting = false;
  #layout = "";
  #outcomes = h("p", { class: "muted outcomes" });
  #warnings = h("div", { class: "remarks-on-runs" });
  #controls = h("div", { class: "controls" });
  table = new Table(
    () => this.show(),
    (point) => this.#open(point),
  );
  #showChart;
  #runs;

  /**
   * @param {(view: Record<string, unknown>) => void} onView
   * @param {ConstructorParameters<typeof Figure>[0]} [figure]
   */
  constructor(onView, figure = FIGURE) {
    this.onView = onView;
    this.figure = new Figure(figure);
    this.#showChart = withPicking(this.figure, (point) => this.#open(point));
    this.#runs = h("div", { class: "explorer" }, this.#controls, this.figure.element, this.table.element);
    this.element = h("div", {}, this.#outcomes, this.#warnings, this.#runs);
  }

  /** Ends its worker. */
  close() {
    this.#sweep = undefined;
    this.#drawing.then(() => this.#kept?.thread.close());
  }

  /** @param {number} point */
  #open(point) {
    const report = this.#drawn?.reports.get(this.#drawn.stored.points[point].key);
    if (report) openInLab(report.experiment, { train: true }).catch(notify);
  }

  /**
   * Resolves when it is drawn. Calls that come while one waits its turn become one.
   * @param {OpenSweep} [sweep]
   */
  show(sweep = this.#sweep) {
    this.#sweep = sweep;
    // Another sweep's numbers must not stand under this one's name.
    if (sweep?.stored.id !== this.#drawn?.stored.id) this.element.hidden = true;
    if (!this.#waiting)
      this.#drawing = this.#drawing
        .then(() => this.#update().catch((error) => (this.#kept?.thread.close(), Promise.reject(error))))
        .catch(notify)
        .then(() => void (this.element.ariaBusy = String(this.#waiting)));
    this.#waiting = true;
    this.element.ariaBusy = "true";
    return this.#drawing;
  }

  async #update() {
    this.#waiting = false;
    if (!this.#sweep) return;
    const [sweep, { stored, reports }] = [this.#sweep, this.#sweep];
    if (this.#kept?.sweep !== sweep || this.#kept.thread.ended) {
      const thread = this.#kept?.thread.ended === null ? this.#kept.thread : new Thread();
      await thread.call("explore", {
        sweep: stored.sweep,
        points: stored.points.map(({ values }) => values),
        total: stored.total,
      });
      this.#kept = { sweep, sent: new Set(), thread };
    }
    const { thread, sent } = this.#kept;
    const fresh = stored.points.flatMap(({ key }, i) => (sent.has(i) || !reports.has(key) ? [] : i));
    for (let start = 0; start < fresh.length; start += BATCH) {
      const entry = (/** @type {number} */ i) => (
        sent.add(i),
        /** @type {[number, Report]} */ ([i, reports.get(stored.points[i].key)])
      );
      await thread.call("explore_add", { reports: fresh.slice(start, start + BATCH).map(entry) });
    }
    const [{ paging }, width] = [this.table, this.element.parentElement?.clientWidth || innerWidth];
    const shown = await thread.call("explore_show", { choices: this.view, paging, width });
    if (sweep !== this.#sweep) return;
    this.#drawn = sweep;
    const system = stored.sweep.base?.system?.name;
    const of = system === "data" ? ` (of ${fileOf(stored.sweep)})` : system ? ` (system: ${system})` : "";
    const subject = `${stored.name}${of}`;
    if (shown.chart) shown.chart.figure.footnote = `${sentence(subject)} ${shown.chart.figure.footnote}`;
    this.#draw(shown);
    this.table.show(shown.table, paging);
  }

  /** @param {ShownSweep} shown */
  #draw({ outcomes, warnings, controls, chart, table }) {
    [this.element.hidden, this.#runs.hidden, this.#outcomes.textContent] = [false, !table.rows.length, outcomes];
    fill(this.#warnings, warningList(warnings));
    this.#controls.hidden = this.figure.element.hidden = !chart;
    if (chart) this.#showChart(chart);
    if (this.#layout === JSON.stringify(controls)) return;
    this.#layout = JSON.stringify(controls);
    const focused = /** @type {HTMLElement | null} */ (this.#controls.querySelector(":scope > :focus-within"))?.dataset
      .name;
    fill(
      this.#controls,
      controls.map((control) => this.#control(control)),
    );
    const again =
      focused && this.#controls.querySelector(`[data-name="${CSS.escape(focused)}"] :is(select, input:checked)`);
    if (again instanceof HTMLElement) again.focus();
  }

  /** @param {SweepControl} control */
  #control({ name, label, options, value }) {
    const made = (name === "kind" ? choice : menu)(
      label,
      options.map(([one, text]) => [one, plain(text)]),
      (chosen) => {
        this.onView((this.view = { ...this.view, [name]: chosen }));
        this.show();
      },
    );
    made.set(value);
    made.element.dataset.name = name;
    return made.element;
  }
}
