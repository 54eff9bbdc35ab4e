// What passes between the Python package and the page.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { PYTHON, ROOT, useSite } from "./harness.js";
import { constant, near } from "./own-tools.js";
import { drop, figure, press, saved, says } from "./page-tools.js";

const site = useSite();
const PENDULUM = join(ROOT, "www/own/examples/simulated-pendulum.csv");

/** The JSON of a program's last line. */
function python(program, input) {
  const [last, ...before] = program.trim().split("\n").reverse();
  const lines = ["import json, sys, numpy as np, noether_lab as nl", ...before.reverse(), `print(json.dumps(${last}))`];
  return JSON.parse(execFileSync(PYTHON, ["-c", lines.join("\n"), PENDULUM], { input }));
}

test("a fit's link opens its law and its figures, with the recording and without", async (t) => {
  const [whole, alone] = python(`
t = np.linspace(0, 20, 400)
q = np.c_[np.cos(2 * t), np.sin(3 * t)] + np.random.default_rng(0).normal(0, 0.003, (400, 2))
fit = nl.fit(t, q, names=["theta", "x (m)"], deviations=0.003, lagrangian="(theta'^2 + x'^2 - a*theta^2 - b*x^2)/2")
[fit.link("#"), fit.link("#", recording=False)]`);
  for (const link of [whole, alone]) {
    const page = await site.open(t, { path: link });
    await says(page, "result-1-paths", /up to t = /);
    near(await constant(page, "b", "article.authored"), 9, 0.01);
    if (link === whole) await says(page, "result-1-prediction", /theta: .* off by 0.003 RMS. x: /);
    else assert.equal(await figure(page, "result-1-prediction").count(), 0);
  }
});

test("a model from Python opens in the page, and the page's opens in Python", async (t) => {
  const [file, w] = python(`
t, theta = np.loadtxt(sys.argv[1], delimiter=",", skiprows=2).T
fit = nl.fit(t, theta, angles=[0], lagrangian="theta'^2/2 + w*cos(theta)", forces={"theta": "-f*sign(theta') - c*theta'*abs(theta')"})
[fit.model.to_bytes().hex(), fit.law.constants["w"]]`);
  const page = await site.open(t, { path: "#own" });
  await drop(page, [{ name: "swing.safetensors", buffer: Buffer.from(file, "hex") }]);
  await page.getByText("This model needs the file").waitFor();
  await drop(page, [{ name: "swing.csv", buffer: readFileSync(PENDULUM) }]);
  await press(page, "Use for this one");
  await page.getByText("This is the model in swing.safetensors").waitFor();
  near(await constant(page, "w"), w, 0.01);

  const { buffer } = await saved(page, page, "Save the model");
  near(python("nl.load(sys.stdin.buffer.read()).acceleration(1, 0)", buffer), -w * Math.sin(1) + 0.2, 0.02);
});
