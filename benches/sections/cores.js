// One fit on one core and on all, in the page and in the command.

import { existsSync, readFileSync, readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { ROOT } from "../../tests/browser/harness.js";
import { openWorkbench } from "../../tests/browser/workbench.js";
import { SYSTEMS, cell, median } from "../tools.js";

export const title = "One fit on all cores";

const CORES = Math.min(8, availableParallelism());
const TURNS = 3;
const RECORDINGS = join(ROOT, "../shared/recordings");

/** In the page: the seconds from asking for a run to its trained model, with the start of its workers. */
async function timeInPage([cores, request]) {
  Object.defineProperty(navigator, "hardwareConcurrency", { value: cores, configurable: true });
  const { startRun } = await window.load("work/runs.js");
  const started = performance.now();
  await startRun({ ...request, train_only: true }).done;
  return (performance.now() - started) / 1000;
}

/** One core's time, all cores', their ratio, and the serial share that would give it (Karp and Flatt). */
function compared([one, all]) {
  const serial = ((CORES * all) / one - 1) / (CORES - 1);
  return [one, all, one / all, `${Math.round(100 * serial)}%`];
}

/** @param {import("../tools.js").Bench} bench */
export async function run({ site, noether, table, note }) {
  if (CORES < 2) return note("Not measured: this machine has one core.");
  const page = await openWorkbench(await site(), null);
  /** The seconds of these jobs together: in the page and natively, each on one core and on all. */
  async function time(jobs, turns) {
    const totals = [0, 0, 0, 0];
    for (const { experiment, path } of jobs) {
      const [data, times] = [path && new Uint8Array(readFileSync(path)), totals.map(() => [])];
      for (let turn = 0; turn < turns; turn++)
        for (const [i, cores] of [1, CORES].entries()) {
          times[i].push(await page.evaluate(timeInPage, [cores, { experiment, data }]));
          times[2 + i].push(
            (await noether(["run", "-", "--jobs", `${cores}`], { input: experiment })).json.train_seconds,
          );
        }
      times.forEach((own, i) => (totals[i] += median(own)));
    }
    return [...compared(totals.slice(0, 2)), ...compared(totals.slice(2))];
  }

  const rows = [];
  for (const [name, label] of Object.entries(SYSTEMS))
    rows.push([
      `${label}, fast`,
      ...(await time([{ experiment: { system: { name }, rollout: { t_end: 1 } } }], TURNS)),
    ]);
  const ofFile = (path) => ({ path, experiment: { system: { name: "data", file: path }, model: { form: "auto" } } });
  if (existsSync(RECORDINGS)) {
    const files = readdirSync(RECORDINGS).filter((name) => /^\w+\.csv$/.test(name));
    const jobs = files.map((name) => ofFile(join(RECORDINGS, name)));
    rows.push([`The laws of the ${files.length} reference recordings`, ...(await time(jobs, 1))]);
  }
  const sampled = { system: { name: "two_particle" }, model: { form: "law" }, rollout: { t_end: 1 } };
  rows.push(["The law of two particles, from samples", ...(await time([{ experiment: sampled }], 1))]);
  const columns = (where) => [`${where}, 1 core, s`, `${cell(CORES)} cores, s`, "Speed-up", "Serial"];
  table(["Fit", ...columns("Browser"), ...columns("Native")], rows);
  note(
    `The fast method by the median of ${TURNS} turns, and the laws once each. The browser's time includes starting the ` +
      "workers and reading the file. “Serial” is the share of one core's time that, if it alone were not shared, would " +
      "give that speed-up. It includes waiting and messages. The goal for two cores is 1.5.",
  );
}
