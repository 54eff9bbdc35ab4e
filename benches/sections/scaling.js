// Neither time nor memory may grow faster than the work.

import { cell, median } from "../tools.js";

export const title = "Ten times the work";

const REPEATS = 5;
const KEPLER = { system: { name: "kepler" }, rollout: { t_end: 1 } };
const CASES = [
  ["Samples of a fast fit", 10_000, "train_seconds", (samples) => ({ training: { samples } })],
  [
    "Samples of 1,000 Adam steps",
    100_000,
    "train_seconds",
    (samples) => ({ training: { method: "paper", steps: 1000, samples } }),
  ],
  ["Adam steps", 1000, "train_seconds", (steps) => ({ training: { method: "paper", steps } })],
  [
    "RK4 steps of a fast fit, in f64",
    100_000,
    "rollout_seconds",
    (steps) => ({ model: { form: "mechanical" }, rollout: { t_end: steps / 100 } }),
  ],
];

/** @param {import("../tools.js").Bench} bench */
export async function run({ noether, table, note }) {
  const rows = [];
  for (const [label, size, key, settings] of CASES) {
    const runs = [[], []];
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      for (const [i, factor] of [1, 10].entries()) {
        const { json, peakMB } = await noether(["run", "-"], { input: { ...KEPLER, ...settings(factor * size) } });
        if (key === "rollout_seconds" && json.outcome !== "completed") throw new Error(json.message);
        runs[i].push([factor * size, json[key], peakMB]);
      }
    }
    const growth = (column) => runs.map((all) => cell(median(all.map((one) => one[column])))).join(" → ");
    rows.push([label, growth(0), growth(1), growth(2)]);
  }
  table(["What grows", "Size", "Time, s", "Peak memory, MB"], rows);
  note(
    `Kepler with rotation, by \`noether run\`; medians of ${REPEATS}. Time is the report's; memory is the whole process's.`,
  );
}
