// Sweeps keep their results, their names and their values, and draw no number that a run did not give.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { useSite } from "./harness.js";
import { exportedRows, exportedText, frames, saved, slowClick, stateOf, type } from "./page-tools.js";
import { choose, press, shows, view } from "./sweeps.js";

const site = useSite();
const FROZEN = JSON.parse(readFileSync(new URL("../fixtures/results-1.json", import.meta.url), "utf8"));
const BASE = { system: { name: "kepler" }, model: { form: "exact" }, rollout: { t_end: 1 } };
const group = (page, name) => view(page).getByRole("group", { name, exact: true });
const names = (page) =>
  view(page)
    .locator(".shelf input")
    .evaluateAll((all) => all.map(({ value }) => value));

async function open(t, file, text) {
  const page = await site.open(t, { path: "#sweep" });
  await choose(page, file);
  await shows(page, text);
  return page;
}

async function finish(page, count) {
  await view(page)
    .getByRole("button", { name: /^Run( the rest)?$/ })
    .click();
  await shows(page, `${count} runs, all finished.`);
}

test("a results file that is opened again leaves the sweep that grew from it alone", async (t) => {
  const page = await open(t, FROZEN, "2 runs, all finished");
  await type(group(page, "Seed"), "Values", "1, 2, 3");
  await shows(page, "3 runs: 2 finished");
  await page.reload();
  await shows(page, "3 runs: 2 finished");
  await shows(page, "2 of 2 runs finished");
  await finish(page, 3);
  await type(view(page), "Name", "Mine");
  await view(page).getByRole("heading", { name: "Mine" }).waitFor();
  await choose(page, FROZEN);
  await frames(page);
  await shows(page, "3 runs, all finished");
  assert.deepEqual(await names(page), ["Mine"]);
  for (const [button, name] of [
    ["Save the definition", "mine.json"],
    ["Results file", "mine-results.json"],
    ["SVG", "mine.svg"],
  ]) {
    const file = await saved(page, view(page), button);
    assert.equal(file.name, name);
    if (name.endsWith("json")) assert.match(file.buffer.toString(), /"name": ?"Mine"/);
  }
});

test("a file without points takes no other sweep, a typed name counts, and a double click deletes nothing", async (t) => {
  const page = await open(t, { ...FROZEN, points: [] }, "0 of 2 runs finished");
  const sweep = { base: BASE, vary: { "rollout.dt": [0.1, 0.2] } };
  await choose(page, sweep);
  await shows(page, "The settings have changed");
  await finish(page, 2);
  assert.deepEqual(await names(page), ["Time step dt", "Seed"]);
  await view(page).getByText("As JSON").click();
  await type(view(page), "The sweep as JSON", JSON.stringify({ name: "Steps", ...sweep }));
  await view(page).getByRole("heading", { name: "Steps" }).waitFor();
  await view(page).getByRole("button", { name: "Delete" }).first().dblclick({ delay: 100 });
  await press(page, "Keep");
  await page.reload();
  await shows(page, "2 runs, all finished");
  assert.deepEqual(await names(page), ["Steps", "Seed"]);
});

test("values are read as they are meant, a range becomes all its values, and a mistake outlives a reload", async (t) => {
  const vary = { "training.samples": [8], "training.noise": { from: 0.001, to: 0.1, count: 3, scale: "log" } };
  const page = await open(t, { base: BASE, vary }, "3 runs");
  await group(page, "Noise σ").getByLabel("Over").selectOption("list");
  assert.equal(await group(page, "Noise σ").getByLabel("Values").inputValue(), "0.001, 0.01, 0.1");
  await type(group(page, "Samples"), "Values", "500, 1,000");
  await group(page, "Noise σ").getByLabel("Values").fill("0,001; 0,01");
  await slowClick(view(page).getByRole("button", { name: "Run", exact: true }));
  await shows(page, "4 runs, all finished");
  assert.deepEqual(stateOf(page).sweep.definition.vary, {
    "training.samples": [500, 1000],
    "training.noise": [0.001, 0.01],
  });

  await view(page).getByText("As JSON").click();
  await type(view(page), "The sweep as JSON", '{"vary": {"mine"');
  await shows(page, "not valid JSON");
  await page.reload();
  await shows(page, "not valid JSON");
  assert.equal(await view(page).getByLabel("The sweep as JSON").inputValue(), '{"vary": {"mine"');
});

test("after a reload each method still has its own number of steps", async (t) => {
  const page = await open(t, { base: { system: { name: "kepler" } }, vary: { "training.seed": [1] } }, "1 run.");
  await page.reload();
  await shows(page, "1 run.");
  await group(page, "Seed").getByLabel("Vary").selectOption("training.method");
  await shows(page, /2 runs\. Roughly \d+ min/);
  assert.equal(stateOf(page).sweep.definition.base.training.steps, undefined);
});

test("a setting in which every run failed has no number, and a heat map's table has the fields' values", async (t) => {
  const points = [0.001, 0.01].flatMap((noise, i) =>
    [4, 8].map((width, k) => ({
      key: `${i}${k}`,
      values: [noise, width],
      report: {
        ...FROZEN.points[0].report,
        max_position_error: 1 + k,
        outcome: i ? "diverged" : "completed",
        warnings: i ? ["beware"] : [],
      },
    })),
  );
  const sweep = { ...FROZEN.sweep, vary: { "training.noise": [0.001, 0.01], "model.width": [4, 8] } };
  const page = await open(t, { version: 1, sweep, total: 4, points }, "2 runs: Beware.");
  await view(page).getByLabel("Figure", { exact: true }).selectOption("max_position_error");
  assert.match(await exportedText(page, "sweep"), / 2 failed Noise/);
  const table = async () => (await exportedRows(page, "sweep")).map((row) => Object.values(row).join("|"));
  assert.deepEqual((await table()).slice(0, 2), ["Width: 4|0.001|1|1|1|1|0", "Width: 4|0.01||||1|1"]);
  await view(page).getByLabel("Heat map").check();
  assert.deepEqual((await table()).sort().slice(2), ["Medians|0.01|4||||1|1", "Medians|0.01|8||||1|1"]);
});

test("a list that could mean two things asks, and outlives a rebuilding and a reload", async (t) => {
  const page = await open(t, { base: BASE, vary: { "system.mass": [1, 2] } }, "2 runs");
  await type(group(page, "Mass m"), "Values", "2,5");
  await shows(page, "write 2.5 or 2, 5");
  await press(page, "Vary another field");
  await page.reload();
  await shows(page, "write 2.5 or 2, 5");
});
