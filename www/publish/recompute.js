// Computes a page's stored numbers again on the reader's device, and says whether they agree.

import { button, table } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { count } from "../page/format.js";
import { notify } from "../page/notice.js";
import { counted } from "../sweep/words.js";
import { loadPace, timeOf } from "../work/pace.js";
import { call } from "../work/pool.js";
import { wasCancelled } from "../work/thread.js";
import { Batch, onCpu } from "./batch.js";
import { fitOf } from "./collect.js";
import { headingOf } from "./kinds.js";
import { resultsOf } from "./section.js";

/** @import { Edition, Recomputed, Report, RunOutcome, RunRequest } from "../types.js" */

/** @typedef {{ name: string, request: RunRequest, stored: (RunOutcome & { report: Report })[] }} Check */

/** Differences that are listed. */
const LISTED = 12;

/**
 * One for each run, and what cannot be checked.
 * @param {Edition} edition
 */
function checksOf({ document: { parts }, files, outlines }) {
  const all = new Map(files);
  const fileOf = (/** @type {string | null | undefined} */ name) => all.get(name ?? "");
  /** @type {string[]} */
  const remarks = [];
  const checks = parts.flatMap((part, i) => {
    const [name, data] = [`Result ${i + 1} (${headingOf(part, outlines[i]).slice(0, 40)})`, fileOf(part.recording)];
    if (outlines[i].file !== null && !data) {
      remarks.push(`${name} cannot be checked, since its recording is not part of this page.`);
      return [];
    }
    if (part.runs.some(({ given }) => given))
      remarks.push(`${name} has a model that was given, which is tested and not trained again.`);
    const fit = outlines[i].file !== null && !part.sweep ? { system: part.system, derived: part.derived } : null;
    const runs = part.runs.map((run) => ({ ...run, model: fileOf(run.model), fit }));
    const points = resultsOf(part, fileOf)?.points;
    const groups =
      points?.map(({ report }, k) => [{ report }, ...runs.filter(({ point }) => point === k)]) ??
      runs.map((run) => [run]);
    return groups.map((stored, k) => {
      const model = !points && runs[k].given ? runs[k].model : undefined;
      const request = { experiment: onCpu(stored[0].report.experiment), model, data, explain: Boolean(fit) };
      return /** @type {Check} */ ({ name: groups.length > 1 ? `${name}, run ${k + 1}` : name, request, stored });
    });
  });
  return { checks, remarks };
}

/** @type {(checks: Check[], found: Recomputed[][]) => (HTMLElement | false)[]} */
function verdict(checks, found) {
  const total = (/** @type {"compared" | "differing"} */ key) => found.flat().reduce((sum, one) => sum + one[key], 0);
  const [compared, differing, runs] = [count(total("compared")), total("differing"), counted(checks.length, "run")];
  if (!differing)
    return [
      h(
        "p",
        {},
        h("b", {}, "The same digits."),
        ` All ${compared} stored values of ${runs} came out again on this device.`,
      ),
    ];
  const onGpu = checks.some(({ stored }) => stored.some(({ report }) => report.experiment.backend === "webgpu"));
  const cause = onGpu
    ? "Some were computed on WebGPU, which rounds otherwise than the CPU, and a training magnifies that."
    : "Another release, or the command line, can round otherwise, and a training magnifies that. Or the page was altered.";
  const rows = found.flatMap((all, i) =>
    all.flatMap(({ differences }) => differences.map((row) => [checks[i].name, ...row])),
  );
  return [
    h(
      "p",
      {},
      h("b", { class: "problem" }, "The digits differ."),
      ` Of ${compared} stored values of ${runs}, ${count(differing)} came out otherwise. ${cause}`,
    ),
    table("Differences", ["Where", "What", "Stored", "On this device"], rows.slice(0, LISTED)),
  ];
}

export class Recomputing {
  /** @type {Batch | null} */
  #batch = null;
  #bar = h("progress", { "aria-label": "Recomputing", hidden: true });
  #time = h("span", { class: "muted" });
  button = button("Recompute", () => (this.#batch ? this.stop() : this.#run().catch(notify)));
  progress = [this.#bar, this.#time];
  result = h("div", { class: "recomputed", role: "status" });

  /** @param {Edition} edition */
  constructor(edition) {
    this.edition = edition;
    const efforts = edition.outlines.flatMap(({ efforts, file }, i) =>
      file === null || edition.document.parts[i].recording ? efforts : [],
    );
    this.button.hidden = !edition.document.parts.length;
    // A file's efforts are known only with the file.
    const isKnown = efforts.length > 0 && edition.outlines.every(({ file }) => file === null);
    if (isKnown) loadPace().then(() => (this.#time.textContent = `Recomputing takes ${timeOf(...efforts)}.`));
  }

  stop() {
    this.#batch?.stop();
  }

  async #run() {
    const { checks, remarks } = checksOf(this.edition);
    /** @type {Recomputed[][]} */
    const found = [];
    const batch = (this.#batch = new Batch((value, max) => Object.assign(this.#bar, { max, value })));
    [this.button.textContent, this.#bar.hidden, this.result.dataset.state] = ["Stop", false, "working"];
    fill(this.result);
    try {
      await batch.run(
        checks.map(({ request }) => request),
        async (job, i) => {
          /** @type {RunOutcome} */
          const fresh = await job.then(
            ({ report, model, explained }) => ({ report, model, fit: fitOf(explained) }),
            // That is how a sweep reports a run that breaks off.
            (error) =>
              !["field", "file"].includes(error.kind)
                ? Promise.reject(error)
                : { report: { outcome: "training_failed", message: error.message, warnings: [] } },
          );
          found[i] = await Promise.all(checks[i].stored.map((stored) => call("page_compare", { stored, fresh })));
        },
      );
      fill(
        this.result,
        checks.length ? verdict(checks, found) : [],
        remarks.map((remark) => h("p", {}, remark)),
      );
    } catch (error) {
      if (!wasCancelled(error)) throw error;
    } finally {
      [this.#batch, this.button.textContent, this.#bar.hidden, this.result.dataset.state] = [
        null,
        "Recompute",
        true,
        "done",
      ];
    }
  }
}
