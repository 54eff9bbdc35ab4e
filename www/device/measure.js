// “Measure this device”: both backends on the same jobs, here and now.

import { button, choice, offerText, table } from "../page/controls.js";
import { fill, h, loadStyle } from "../page/dom.js";
import { number } from "../page/format.js";
import { findAdapter, reasonOf, startOnGpu } from "../work/gpu.js";
import { wasCancelled } from "../work/thread.js";

/** @typedef {{ label: string, cpu?: number, webgpu?: number }} Row Seconds on each backend. */

/** @type {[string, string][]} */
const SYSTEMS = [
  ["kepler", "Kepler"],
  ["schwarzschild", "Schwarzschild"],
  ["two_particle", "Two particles"],
];
const HEADINGS = ["Job", "One CPU core", "WebGPU", "Gain"];

/** @param {number | undefined} seconds */
function time(seconds) {
  if (seconds === undefined) return "–";
  const [factor, unit] = seconds < 1e-3 ? [1e6, "µs"] : seconds < 1 ? [1e3, "ms"] : [1, "s"];
  return `${number(seconds * factor)}\u00a0${unit}`;
}

/** @param {Row} row */
const cells = ({ label, cpu, webgpu }) => [
  label,
  time(cpu),
  time(webgpu),
  cpu && webgpu ? `${number(cpu / webgpu)}×` : "–",
];

/** @param {HTMLElement} element */
export async function mount(element) {
  await loadStyle(new URL("./device.css", import.meta.url));
  let system = SYSTEMS[0][0];
  /** @type {Row[]} */
  let rows = [];
  /** Ends the measurement under way. @type {(() => void) | null} */
  let stop = null;
  let conclusion = "";

  const picker = choice("System", SYSTEMS, (name) => (system = name));
  const go = button("Measure this device", () => (stop ? stop() : measure()), "primary");
  const copy = button("Copy the figures", () => {
    const lines = [HEADINGS, HEADINGS.map(() => "---"), ...rows.map(cells)].map((line) => `| ${line.join(" | ")} |`);
    offerText("This device's figures", `${lines.join("\n")}\n\n${conclusion}\n${navigator.userAgent}\n`);
  });
  const [results, status] = [h("div", { class: "results" }), h("p", { class: "muted", role: "status" })];
  picker.set(system);
  copy.hidden = true;
  element.append(h("div", { class: "controls" }, picker.element, go, copy), results, status);

  async function measure() {
    const [name, title] = SYSTEMS.find(([name]) => name === system) ?? SYSTEMS[0];
    const show = () =>
      fill(results, rows.length ? table(`Times on this device: ${title}`, HEADINGS, rows.map(cells)) : "");
    let stopped = false;
    stop = () => (stopped = true);
    [go.textContent, copy.hidden, status.textContent] = ["Stop", true, "Loading the GPU module…"];
    let failure = "";
    /** @param {unknown} error */
    const fail = (error) => {
      [stopped, failure] = [true, wasCancelled(error) ? "" : `The measurement ended early: ${reasonOf(error)}.`];
    };
    const adapter = await findAdapter();
    const problem = adapter.reason;
    const listing = startOnGpu("timed_jobs", { system: name });
    stop = listing.cancel;
    const jobs = (await listing.done.catch(fail)) ?? [];
    rows = jobs.map(({ label }) => ({ label }));
    show();

    for (const backend of /** @type {const} */ (["cpu", "webgpu"])) {
      for (const [index, { experiment, work, count }] of jobs.entries()) {
        if (stopped || (backend === "webgpu" && problem)) break;
        const job = startOnGpu("speed", { experiment, backend, work, count });
        stop = job.cancel;
        try {
          rows[index][backend] = (await job.done).seconds;
          status.textContent = `Measuring ${backend === "cpu" ? "the CPU" : "WebGPU"}…`;
        } catch (error) {
          fail(error);
        }
        show();
      }
    }
    const where = `WebGPU ran on ${adapter.name || "an unnamed adapter"}.`;
    const outcome = stopped ? "Stopped." : problem ? `WebGPU was not measured: ${problem}.` : where;
    conclusion = `${title}, in single precision. ${failure || outcome}`;
    [go.textContent, copy.hidden, status.textContent, stop] = ["Measure this device", !rows.length, conclusion, null];
  }
}
