// A link gives the same digits on the CPU in every browser and every release, however the kernels are tuned.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, useSite } from "./harness.js";
import { openWorkbench } from "./workbench.js";

const site = useSite();

test("frozen experiments give their frozen digits, at widths that do and do not fill a tile", async (t) => {
  const page = await openWorkbench(site, t);
  const run = async (experiment) => (await (await window.load("work/pool.js")).call("run", { experiment })).report;
  for (const { experiment, ...digits } of JSON.parse(readFileSync(join(ROOT, "tests/fixtures/digits-1.json")))) {
    const { last_loss, test_mse, final_q } = await page.evaluate(run, experiment);
    assert.deepEqual({ last_loss, test_mse, final_q }, digits, JSON.stringify(experiment));
  }
});
