// From a recording to its law: the search in the page, its growth with the rows, and a typed fit beside SciPy.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PYTHON, ROOT } from "../../tests/browser/harness.js";
import { execute, median, missOfTruth } from "../tools.js";

/** @import { Bench } from "../tools.js" */

export const title = "Finding laws";

const SHARED = join(ROOT, "../shared");
const REAL = [
  "encoder/multiarm_single.csv",
  "encoder/multiarm_double.csv",
  "driven/emps.csv",
  "horizons/mercury_sun_kms_csv.txt",
  "horizons/mars_sun_aud_multiline.txt",
  "tracker/pendulum_tab_no_title.txt",
  "tracker/spring_massB_comma.csv",
  "nbody/pandas_2body_ellipse.csv",
  "pendulum/real_double_pend_h_1.txt",
];

/** The rates of the state y under the constants p of `laws.json`, for SciPy. */
const RATES = {
  duffing: "y[1], -p[0]*y[0] - p[1]*y[0]**3 - p[2]*y[1]",
  pendulum_air: "y[1], -p[0]*sin(y[0]) - p[1]*y[1]*abs(y[1])",
  kepler_off_centre: "y[2], y[3], (f := -p[0]/hypot(y[0] - p[1], y[1] - p[2])**3)*(y[0] - p[1]), f*(y[1] - p[2])",
  coupled_springs: "y[2], y[3], -p[1]*y[0] + p[2]*(y[1] - y[0]), (-p[3]*y[1] - p[2]*(y[1] - y[0]))/p[0]",
};
/** Both start this far from the true constants. One path from the true start does not converge from much further. */
const OFF = 1.002;

/** @type {(path: string, rates: string, first: number[], dof: number) => string} */
const scipyFit = (path, rates, first, dof) => `
import json, time
from math import hypot, sin
import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares
rows = np.loadtxt(${JSON.stringify(path)}, delimiter=",", skiprows=1)
rows, start = rows[:int(0.7 * len(rows))], time.perf_counter()
def residuals(p):
    path = solve_ivp(lambda t, y: (${rates}), (0, rows[-1, 0]), p[-${2 * dof}:], "DOP853", rows[:, 0], rtol=1e-8, atol=1e-10)
    return (path.y[:${dof}].T - rows[:, 1:]).ravel()
fit = least_squares(residuals, ${JSON.stringify(first)}, x_scale="jac")
print(json.dumps({"seconds": time.perf_counter() - start, "constants": list(fit.x)}))
`;

/**
 * Seconds from the choice of a file until the page shows a law, and until it shows the verdict.
 * @param {import("playwright-core").Page} page
 * @param {string} name
 * @param {Buffer} buffer
 */
async function timeInPage(page, name, buffer) {
  const times = page.evaluate(async () => {
    await new Promise((resolve) => addEventListener("change", resolve, { capture: true, once: true }));
    const start = performance.now();
    const until = async (/** @type {string} */ selector) => {
      while (![...document.querySelectorAll(selector)].some((element) => element.checkVisibility()))
        await new Promise((resolve) => setTimeout(resolve, 10));
      return (performance.now() - start) / 1000;
    };
    return Promise.all([until(".answer .equation, .verdict"), until(".verdict")]);
  });
  await page.locator("#own input[type=file]").setInputFiles({ name, mimeType: "text/csv", buffer });
  return times;
}

/** @type {(rows: number, step: number) => string} */
function twoSprings(rows, step) {
  let seed = 1;
  const noise = () => 0.02 * ((seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5);
  const line = (/** @type {number} */ i) => {
    const [slow, fast] = [Math.cos(2 * i * step), 0.6 * Math.sin(2.9 * i * step)];
    return [i * step, slow + fast + noise(), slow - fast + noise()].join();
  };
  return ["t,x1,x2", ...Array.from({ length: rows }, (_, i) => line(i))].join("\n");
}

/** @param {Bench} bench */
export async function run({ site, noether, table, note }) {
  const { open } = await site();
  /** @type {(name: string, buffer: Buffer) => Promise<number[]>} */
  const inPage = async (name, buffer) => {
    const page = await open(null, { path: "#own" });
    return timeInPage(page, name, buffer).finally(() => page.context().close());
  };

  const growth = [];
  for (const [what, step] of [
    ["A longer recording", () => 0.05],
    ["A higher rate", (/** @type {number} */ rows) => 100 / rows],
  ]) {
    const times = [];
    for (const rows of [2000, 20_000, 200_000])
      times.push((await inPage("a.csv", Buffer.from(twoSprings(rows, step(rows)))))[1]);
    growth.push([what, ...times]);
  }
  note("Seconds from the choice of a file to the verdict, in a page that has just opened: two coupled springs.");
  table(["What grows", "2,000 rows", "20,000 rows", "200,000 rows"], growth);
  if (!existsSync(SHARED)) return note("The reference recordings are absent.");

  const laws = JSON.parse(readFileSync(join(SHARED, "recordings/laws.json"), "utf8"));
  const rows = [];
  for (const [name, { signal, ideal_error: ideal }] of Object.entries(laws)) {
    const path = join(SHARED, `recordings/${name}.csv`);
    const native = await noether(["fit", path, "--trajectory", "-"]);
    const error = missOfTruth(native.stdout, path) / signal;
    rows.push([name, ...(await inPage(`${name}.csv`, readFileSync(path))), native.seconds, error, error / ideal]);
  }
  const columns = [1, 2, 3, 4, 5].map((k) => rows.map((row) => row[k]));
  note("The reference recordings, from the file alone. The error is against the truth, as a share of the signal.");
  table(
    ["Recording", "First law, s", "Verdict, s", "Native, s", "Error", "Error / limit"],
    [...rows, ["Median", ...columns.map(median)], ["Largest", ...columns.map((column) => Math.max(...column))]],
  );

  const real = [];
  for (const path of REAL) {
    const { json, seconds } = await noether(["fit", join(SHARED, "data", path), "--json"]);
    real.push([
      path.split("/")[1],
      seconds,
      json.holdout_error,
      json.verdict,
      json.law?.terms.join("; ") ?? "a network",
    ]);
  }
  note("Real recordings, by `noether fit FILE`.");
  table(["File", "Native, s", "Held-out error", "Verdict", "Terms"], real);

  const races = [];
  for (const [name, rates] of Object.entries(RATES)) {
    const [{ lagrangian, forces, constants, q, v }, path] = [laws[name], join(SHARED, `recordings/${name}.csv`)];
    const guesses = Object.entries(constants).map(([key, value]) => [key, OFF * value]);
    const options = [
      ...Object.entries(forces).map((pair) => `--force=${pair.join("=")}`),
      ...guesses.map((pair) => `--guess=${pair.join("=")}`),
    ];
    const [ours, theirs] = [[], []];
    for (let round = 0; round < 5; round++) {
      ours.push(await noether(["fit", path, "--json", "--lagrangian", lagrangian, ...options]));
      const first = [...guesses.map(([, value]) => value), ...q, ...v];
      theirs.push((await execute(PYTHON, ["-c", scipyFit(path, rates, first, q.length)])).json);
    }
    const { system, deviations } = ours[0].json.law;
    const apart = guesses.map(
      ([key], i) => Math.abs(system.parameters[key] - theirs[0].constants[i]) / deviations[key],
    );
    const [own, other] = [ours, theirs].map((all) => median(all.map(({ seconds }) => seconds)));
    races.push([name, other, own, other / own, Math.max(...apart)]);
  }
  note(
    "A typed formula, medians of five in turns. Ours is the whole command, with the deviations, the prediction and the verdict. SciPy's is `least_squares` over `solve_ivp` (DOP853, to 1e-8) alone, without Python's start, and is given the true start.",
  );
  table(["Recording", "SciPy, s", "Ours, s", "Times as fast", "Constants apart, in deviations"], races);
}
