// The paper's protocol on one thread in f32, beside compiled JAX.

import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { ROOT } from "../../tests/browser/harness.js";
import { openWorkbench } from "../../tests/browser/workbench.js";
import { NETWORKS, SYSTEMS, cell, execute, median } from "../tools.js";

export const title = "A training step and an RK4 step";

/** The directions of the Hessian. A step multiplies `10 +` that many vectors per sample by a 128 × 128 matrix. */
const DIRECTIONS = { kepler: 3, schwarzschild: 4, two_particle: 6 };
const GEMM_GFLOPS = 24;
const STEPS = [100, 1100];
const ROLLOUT = { precision: "f32", dt: 0.01, t_end: 100 };
const REPEATS = 3;

/** @returns {Promise<Record<string, any>>} JAX's figures by system; none where the script or JAX is absent. */
async function baseline() {
  const script = resolve(ROOT, "../shared/peer/jax_lnn.py");
  const pythons = [process.env.NOETHER_JAX_PYTHON, process.env.NOETHER_PYTHON, "python3"].filter(Boolean);
  const python =
    existsSync(script) && pythons.find((name) => spawnSync(name, ["-c", "import jax, optax"]).status === 0);
  if (!python || spawnSync("taskset", ["--version"]).status !== 0) return {};
  const { stdout } = await execute("taskset", ["-c", "0", python, script], { env: { PYTHONDONTWRITEBYTECODE: "1" } });
  const lines = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  return Object.fromEntries(lines.map((line) => [line.system, line]));
}

/**
 * @param {string} name
 * @param {(experiment: object, network?: string) => Promise<any>} report
 * @returns {Promise<{ train: number, rk4: number }>} Milliseconds and microseconds.
 */
async function measure(name, report) {
  const base = { system: { name }, backend: "cpu" };
  const seconds = async (steps) =>
    (await report({ ...base, training: { method: "paper", steps }, rollout: { t_end: 0.01 } })).train_seconds;
  const [train, rk4] = [[], []];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    train.push((1e3 * ((await seconds(STEPS[1])) - (await seconds(STEPS[0])))) / (STEPS[1] - STEPS[0]));
    const { rollout_seconds, t_reached } = await report({ ...base, rollout: ROLLOUT }, NETWORKS[name]);
    rk4.push((1e6 * rollout_seconds * ROLLOUT.dt) / t_reached);
  }
  return { train: median(train), rk4: median(rk4) };
}

/** @param {import("../tools.js").Bench} bench */
export async function run({ site, noether, table, note }) {
  const jax = await baseline();
  const page = await openWorkbench(await site(), null);
  const native = async (input, network) => {
    const model = network ? ["--model", join(ROOT, `www/models/${network}.safetensors`)] : [];
    return (await noether(["run", "-", ...model], { input })).json;
  };
  const inWorker = async ([experiment, network]) => {
    const request = { experiment, model: network && (await window.shipped(network)), train_only: !network };
    return (await (await window.load("work/pool.js")).call("run", request)).report;
  };
  const browser = (experiment, network) => page.evaluate(inWorker, [experiment, network]);

  const [training, integration] = [[], []];
  for (const [name, label] of Object.entries(SYSTEMS)) {
    const [own, web] = [await measure(name, native), await measure(name, browser)];
    const beside = (key, peer) => [
      peer,
      ...[own, web].map((x) => cell(x[key]) + (peer ? ` (${(peer / x[key]).toFixed(1)}×)` : "")),
    ];
    const gflops = (2 * 128 ** 3 * (10 + DIRECTIONS[name])) / (web.train * 1e6);
    const share = `${gflops.toFixed(1)} (${Math.round((100 * gflops) / GEMM_GFLOPS)}%)`;
    training.push([label, ...beside("train", jax[name]?.train_ms_per_step), share]);
    integration.push([label, ...beside("rk4", jax[name]?.rk4_us_per_step)]);
  }
  table(["Training step, ms", "JAX", "Native", "Browser", "Browser's GFLOP/s (share of gemm's 24)"], training);
  table(["RK4 step, µs", "JAX", "Native", "Browser"], integration);
  note(
    `One thread, f32, two layers of 128, batch 128; medians of ${REPEATS}, with the speed relative to JAX in brackets. ` +
      `A training step is the difference between runs of ${STEPS[1]} and ${STEPS[0]} steps, and includes drawing its ` +
      "batch, which JAX's does not. An RK4 step is the mean over 10,000 steps of a shipped network. " +
      "GFLOP/s counts only the products with the 128 × 128 matrix.",
  );
  if (!jax.kepler) note("JAX was not measured: that needs `../shared/peer`, `taskset`, and NOETHER_JAX_PYTHON.");
}
