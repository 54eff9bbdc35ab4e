// The fast method over ten seeds, in a browser.

import { openWorkbench } from "../../tests/browser/workbench.js";
import { SYSTEMS, cell, median } from "../tools.js";

export const title = "The fast method";

const FITS = [
  ["kepler", "mechanical"],
  ["kepler", "general"],
  ["schwarzschild", "general"],
  ["two_particle", "general"],
  ["kepler", "general", []],
];
const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const GLIMPSE_SECONDS = 2;

/**
 * In the page: a fit's seconds in one worker, and the reports on its model: from its own start, from one 5% off, and as
 * it stood at `glimpse` seconds.
 */
async function fitInWorker([experiment, glimpse]) {
  const { start, call } = await window.load("work/pool.js");
  const { start: first } = await call("describe", { experiment });
  const started = performance.now();
  const job = start("run", { experiment, train_only: true });
  const glimpsed = new Promise((resolve) => setTimeout(() => resolve(job.ask("model")), 1000 * glimpse));
  const whole = await job.done;
  const seconds = (performance.now() - started) / 1000;
  const judge = async ({ model }, rollout = {}) =>
    model ? (await call("run", { experiment: { ...experiment, rollout }, model })).report : {};
  const moved = { q: first.q.map((x) => 1.05 * x) };
  const [own, off, early] = await Promise.all([judge(whole), judge(whole, moved), judge((await glimpsed) ?? whole)]);
  return { seconds, own, off, early };
}

/** @type {(values: number[]) => string} */
const withRange = (values) => `${cell(median(values))} (${cell(Math.min(...values))} to ${cell(Math.max(...values))})`;

/** @param {import("../tools.js").Bench} bench */
export async function run({ site, noether, table, note }) {
  const page = await openWorkbench(await site(), null);
  const [accuracy, times] = [[], []];
  for (const [name, form, symmetry] of FITS) {
    const experiment = (seed) => ({ system: { name }, model: { form, symmetry }, training: { seed }, backend: "cpu" });
    const fits = [];
    for (const seed of SEEDS) fits.push(await page.evaluate(fitInWorker, [experiment(seed), GLIMPSE_SECONDS]));
    const native = (await noether(["run", "-"], { input: experiment(1) })).json;
    // A path that ends early ranks last; it is never dropped.
    const values = (which, key) => fits.map((fit) => (fit[which].outcome === "completed" ? fit[which][key] : Infinity));
    const failed = (which) => fits.filter((fit) => fit[which].outcome !== "completed").length;
    const label = `${SYSTEMS[name]}, ${form}${symmetry ? ", no symmetry" : ""}`;
    accuracy.push([
      label,
      withRange(values("own", "max_position_error")),
      median(values("own", "max_dL_true")),
      median(values("off", "max_position_error")),
      `${failed("own")}, ${failed("off")}`,
    ]);
    const valid = `${withRange(fits.map(({ early }) => early.t_valid ?? 0))} of ${cell(native.experiment.rollout.t_end)}`;
    times.push([label, withRange(fits.map(({ seconds }) => seconds)), native.train_seconds, valid]);
  }
  table(
    ["Fit", "Position error (range)", "δL_true", "Position error, 5% off", "Ended early: own start, 5% off"],
    accuracy,
  );
  table(
    ["Fit", "Browser, s (range)", "Native, s", `Valid time of the model after ${GLIMPSE_SECONDS} s (range)`],
    times,
  );
  note(
    "Medians over seeds 1 to 10, each fitted in one browser worker, with the system's default symmetry unless stated, and the paper's " +
      "noise and rollout. “5% off” multiplies the start's position by 1.05. The native time is seed 1's. A model is " +
      "valid until its position error passes a tenth of the orbit.",
  );
}
