// A simulated star, seen on the sky alone, and the force that is recovered from that.

import { described } from "../figure/data.js";
import { Figure } from "../figure/figure.js";
import { answerCard } from "../own/answer.js";
import { button, choice, toggle } from "../page/controls.js";
import { fill, h, loadStyle } from "../page/dom.js";
import { download } from "../page/files.js";
import { notify } from "../page/notice.js";
import { share } from "../page/state.js";
import { call, start } from "../work/pool.js";
import { wasCancelled } from "../work/thread.js";

/** @import { Job } from "../work/thread.js" */
/** @import { RunResult } from "../types.js" */

const FILE = "simulated-star.csv";
const EXPERIMENT = { system: { name: "data", file: FILE, view: "sky", holdout: 0.2 }, backend: "cpu" };
/** @type {[number, string][]} */
const EXPONENTS = [
  [-2, "−2 (Newton's)"],
  [-1.8, "−1.8"],
  [-2.2, "−2.2"],
];

/** @param {HTMLElement} element */
export async function mount(element) {
  await loadStyle(new URL("../own/answer.css", import.meta.url));
  const state = share(
    "star",
    { running: false, exponent: -2, velocities: true, seed: 1 },
    { exponent: (own) => EXPONENTS.some(([offered]) => offered === own), seed: (own) => own >>> 0 === own },
  );
  const figure = new Figure({
    id: "star-sky",
    title: "A simulated star",
    caption: "The fit saw the first four fifths of the places, and the velocities up to then.",
  });
  const [card, status] = [h("div", { class: "answered" }), h("span", { class: "muted", role: "status" })];
  /** @type {{ key: string, job?: Job<RunResult>, table?: string }} */
  let current = { key: "" };

  async function fit() {
    const { running, ...star } = state.get();
    exponents.set(star.exponent);
    velocities.set(star.velocities);
    run.hidden = running;
    again.hidden = save.hidden = !running;
    results.hidden ||= !running;
    const key = running ? JSON.stringify(star) : "";
    if (key === current.key) return;
    current.job?.cancel();
    /** @type {typeof current} */
    const mine = (current = { key });
    status.textContent = running ? "Fitting" : "";
    if (!running) return;
    mine.table = await call("star", star);
    if (mine !== current) return;
    mine.job = start("run", { experiment: EXPERIMENT, data: new Blob([mine.table]), explain: true });
    const { explained } = await mine.job.done;
    if (mine !== current || !explained) return;
    const [{ answer, charts }, exponent] = [explained, String(star.exponent).replace("-", "−")];
    const footnote = `Simulated with the exponent ${exponent}${star.exponent === -2 ? " and four million suns" : ""}, at 8,000 pc, from seed ${star.seed}, and fitted here on the CPU. Verdict: ${answer.verdict}.`;
    [status.textContent, results.hidden] = ["", false];
    fill(card, answerCard(answer, null, undefined));
    figure.show(...described({ ...charts[0].sky, figure: { ...charts[0].sky.figure, footnote } }));
  }

  const load = () => fit().catch((error) => wasCancelled(error) || ((status.textContent = ""), notify(error)));
  /** @param {Partial<ReturnType<typeof state.get>>} changes */
  const change = (changes) => (state.set(changes), load());
  const exponents = choice("The true exponent", EXPONENTS, (exponent) => change({ exponent }));
  const velocities = toggle("Measure radial velocities", (velocities) => change({ velocities }));
  const run = button("Simulate and fit", () => change({ running: true }), "primary");
  const again = button("Measure again", async () => change({ seed: await call("new_seed", {}) }));
  const save = button("Save the table", () => current.table && download(FILE, current.table));
  const results = h("div", { hidden: true }, figure.element, card);
  const controls = [exponents.element, velocities.element, h("span", { class: "spacer" }), status, run, again, save];
  element.append(h("div", { class: "controls card" }, controls), results);
  state.watch(load);
  load();
}
