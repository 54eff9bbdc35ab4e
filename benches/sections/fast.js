// The fast method over ten seeds, and its time in a browser.

import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { openWorkbench } from "../../tests/browser/workbench.js";
import { SYSTEMS, cell, median } from "../tools.js";

export const title = "The fast method";

const FITS = [
  ["kepler", "mechanical"],
  ["kepler", "general"],
  ["schwarzschild", "general"],
  ["two_particle", "general"],
];
const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const GLIMPSE_SECONDS = 2;

/** In the page: a fit's seconds in one worker, and the report on its model as it stood at `glimpse` seconds. */
async function fitInWorker([experiment, glimpse]) {
  const { start, call } = await window.load("work/pool.js");
  const { start: first } = await call("describe", { experiment });
  const started = performance.now();
  const job = start("run", { experiment, train_only: true });
  const early = new Promise((resolve) => setTimeout(() => resolve(job.ask("model")), 1000 * glimpse));
  const whole = await job.done;
  const seconds = (performance.now() - started) / 1000;
  const { model } = (await early) ?? whole;
  return { seconds, first, early: model && (await call("run", { experiment, model })).report };
}

/** @type {<T, U>(items: T[], work: (item: T) => Promise<U>) => Promise<U[]>} On all cores, in any order. */
async function onAllCores(items, work) {
  const [queue, results] = [items.values(), []];
  const drain = async () => {
    for (const item of queue) results.push(await work(item));
  };
  await Promise.all(Array.from({ length: availableParallelism() }, drain));
  return results;
}

/** @param {import("../tools.js").Bench} bench */
export async function run({ site, noether, table, note }) {
  const page = await openWorkbench(await site(), null);
  const folder = mkdtempSync(join(tmpdir(), "noether-bench-"));
  const [accuracy, times] = [[], []];
  try {
    for (const [name, form] of FITS) {
      const experiment = (seed) => ({ system: { name }, model: { form }, training: { seed }, backend: "cpu" });
      const { seconds, first, early } = await page.evaluate(fitInWorker, [experiment(1), GLIMPSE_SECONDS]);
      const fits = await onAllCores(SEEDS, async (seed) => {
        const [file, rollout] = [join(folder, `${seed}.safetensors`), { q: first.q.map((x) => 1.05 * x) }];
        const own = (await noether(["run", "-", "--save-model", file], { input: experiment(seed) })).json;
        if (own.outcome === "training_failed") return [own, own];
        return [own, (await noether(["run", "-", "--model", file], { input: { ...experiment(seed), rollout } })).json];
      });
      // A path that ends early ranks last; it is never dropped.
      const values = (which, key) =>
        fits.map((fit) => (fit[which].outcome === "completed" ? fit[which][key] : Infinity));
      const errors = values(0, "max_position_error");
      const failed = (which) => values(which, "max_position_error").filter((error) => error === Infinity).length;
      const label = `${SYSTEMS[name]}, ${form}`;
      accuracy.push([
        label,
        `${cell(median(errors))} (${cell(Math.min(...errors))} to ${cell(Math.max(...errors))})`,
        median(values(0, "max_dL_true")),
        median(values(1, "max_position_error")),
        `${failed(0)}, ${failed(1)}`,
      ]);
      const valid = early ? `${cell(early.t_valid)} of ${cell(early.experiment.rollout.t_end)}` : "no model yet";
      times.push([label, seconds, median(fits.map(([own]) => own.train_seconds)), valid]);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  table(
    ["Fit", "Position error (range)", "δL_true", "Position error, 5% off", "Ended early: own start, 5% off"],
    accuracy,
  );
  table(["Fit", "Browser, s", "Native, s", `Valid time of the model after ${GLIMPSE_SECONDS} s`], times);
  note(
    "Medians over seeds 1 to 10, natively, with each system's default symmetry and the paper's noise and rollout. " +
      "“5% off” multiplies the start's position by 1.05. The browser's figures are seed 1's, in one worker; the " +
      "native time is with one fit on each core. A model is valid until its position error passes a tenth of the orbit.",
  );
}
