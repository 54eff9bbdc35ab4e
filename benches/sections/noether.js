// Noether's theorem both ways: networks with found symmetries, formulas from the paper's samples, and the star S2.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../tests/browser/harness.js";
import { openWorkbench } from "../../tests/browser/workbench.js";
import { SYSTEMS, cell, median, missOfTruth } from "../tools.js";

/** @import { Bench } from "../tools.js" */

export const title = "Symmetries, networks and projections";

const SHARED = join(ROOT, "../shared");
const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

/** In the page: a run's report and its seconds in one worker. */
async function timeInWorker([experiment, table]) {
  const [{ call }, started] = [await window.load("work/pool.js"), performance.now()];
  const { report } = await call("run", { experiment, data: table && new Blob([table]) });
  return { report, seconds: (performance.now() - started) / 1000 };
}

/** @type {(bench: Bench, page: import("playwright-core").Page) => Promise<void>} */
async function sampledLaws({ noether, table, note }, page) {
  const rows = [];
  for (const name of Object.keys(SYSTEMS)) {
    const experiment = { system: { name }, model: { form: "law" }, backend: "cpu" };
    const describe = async (own) => (await (await window.load("work/pool.js")).call("describe", own)).start;
    const { q } = await page.evaluate(describe, { experiment });
    const [own, off] = [[], []];
    for (const seed of name === "kepler" ? SEEDS : SEEDS.slice(0, 3))
      for (const [all, rollout] of [
        [own, {}],
        [off, { q: q.map((x) => 1.05 * x) }],
      ])
        all.push((await noether(["run", "-"], { input: { ...experiment, training: { seed }, rollout } })).json);
    const [errors, others] = [own, off].map((all) => all.map((report) => report.max_position_error));
    const texts = own.map(({ law }) => law.system.lagrangian);
    const { seconds } = await page.evaluate(timeInWorker, [experiment]);
    const same = `${texts.filter((text) => text === texts[0]).length} of ${texts.length}`;
    rows.push([SYSTEMS[name], median(errors), Math.max(...errors), median(others), seconds, same, `\`${texts[0]}\``]);
  }
  note("The form `law` on the paper's samples, natively, over seeds from 1. The time is seed 1's, in one worker.");
  table(["System", "Position error", "Largest", "5% off", "Browser, s", "Seeds with it", "Seed 1's formula"], rows);
}

/** @type {(bench: Bench, page: import("playwright-core").Page) => Promise<void>} */
async function networks({ noether, table, note }, page) {
  const [laws, rows] = [JSON.parse(readFileSync(join(SHARED, "recordings/laws.json"), "utf8")), []];
  for (const [name, { signal, charges }] of Object.entries(laws)) {
    const path = join(SHARED, `recordings/${name}.csv`);
    const experiment = { system: { name: "data", file: path }, model: { form: "network" }, backend: "cpu" };
    const { report, seconds } = await page.evaluate(timeInWorker, [experiment, readFileSync(path, "utf8")]);
    const native = await noether(["fit", path, "--form", "network", "--trajectory", "-"]);
    const [error, found] = [missOfTruth(native.stdout, path) / signal, `${report.symmetries?.length} of ${charges}`];
    rows.push([name, seconds, native.seconds, error, report.network.form, found]);
  }
  const columns = [1, 2, 3].map((k) => rows.map((row) => row[k]));
  note("The reference recordings by `--form network`. The error is the native fit's, as a share of the signal.");
  table(
    ["Recording", "Browser, s", "Native, s", "Error", "Form", "Charges"],
    [...rows, ["Median", ...columns.map(median), "", ""]],
  );
}

/** @param {Bench} bench */
export async function run(bench) {
  const page = await openWorkbench(await bench.site(), null);
  await sampledLaws(bench, page);
  if (!existsSync(SHARED)) return bench.note("The reference recordings are absent.");
  await networks(bench, page);
  const words = ["fit", join(SHARED, "data/sky/s2.csv"), "--json", "--view", "sky", "--holdout", "0"];
  const { json, seconds } = await bench.noether(words);
  bench.note(`The star S2, from all of its rows, in ${cell(seconds)} s natively.`);
  bench.table(
    ["Figure", "Value", "Deviation", "Unit"],
    json.law.view.figures.map(({ name, value, deviation, unit }) => [name, value.toPrecision(5), deviation, unit]),
  );
}
