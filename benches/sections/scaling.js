// Neither time nor memory may grow faster than the work.

import { cell } from "../tools.js";

export const title = "Ten times the work";

const REPEATS = 3;
/** Ten short runs for each long one. A single short run would dodge the slow spells of a shared machine. */
const FACTORS = [1, 1, 1, 1, 1, 10, 1, 1, 1, 1, 1];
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
      for (const factor of FACTORS) {
        const { json, peakMB } = await noether(["run", "-"], { input: { ...KEPLER, ...settings(factor * size) } });
        if (key === "rollout_seconds" && json.outcome !== "completed") throw new Error(json.message);
        runs[Number(factor > 1)].push([factor * size, json[key], peakMB]);
      }
    }
    const growth = (column) =>
      runs.map((all) => cell(all.reduce((sum, one) => sum + one[column], 0) / all.length)).join(" → ");
    rows.push([label, growth(0), growth(1), growth(2)]);
  }
  table(["What grows", "Size", "Time, s", "Peak memory, MB"], rows);
  note(
    `Kepler with rotation, by \`noether run\`; means of ${10 * REPEATS} short runs and ${REPEATS} long ones, in turns. Time is the report's; memory is the whole process's.`,
  );
}
