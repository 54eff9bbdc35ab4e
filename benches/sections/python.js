// The Python package's accelerations for many states, beside the same network in compiled JAX.

import { join } from "node:path";
import { ROOT } from "../../tests/browser/harness.js";
import { SYSTEMS, cell, onOneCore } from "../tools.js";

export const title = "Accelerations for 100,000 states, from Python";

const CASES = [...Object.keys(SYSTEMS).map((name) => [name, "general"]), ["kepler", "mechanical"]];

/** @param {import("../tools.js").Bench} bench */
export async function run({ table, note }) {
  const rows = [];
  for (const [name, form] of CASES) {
    const { json } = await onOneCore(join(ROOT, "benches/accelerations.py"), { system: { name }, model: { form } });
    for (const precision of ["f64", "f32"]) {
      const [jax, ours] = [json[`jax_${precision}`], json[`ours_${precision}`]];
      const beside = `${cell(1e3 * ours)} (${(jax / ours).toFixed(1)}×)`;
      rows.push([`${SYSTEMS[name]}, ${form}`, precision, 1e3 * jax, beside, json[`${precision}_difference`]]);
    }
  }
  table(["Network", "Precision", "JAX, ms", "Ours, ms", "Largest difference"], rows);
  note(
    "Default `fast` networks on one core, by the median of nine turns. Ours is the whole call, from NumPy's arrays to " +
      "NumPy's. JAX has its arrays and its compiled code ready, and the fastest of two solvers and three batch sizes.",
  );
}
