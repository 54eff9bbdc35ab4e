// A link gives the same digits on the CPU in every browser and every release, however the kernels are tuned.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, useSite } from "./harness.js";

for (const name of ["chromium", "firefox"]) {
  const site = useSite({ name });

  test(`frozen experiments give their frozen digits in ${name}, at widths that do and do not fill a tile`, async (t) => {
    const page = await site.open(t, { path: "#own" });
    const run = (experiment) => window.noether.run({ ...experiment, backend: "cpu" });
    for (const { experiment, ...digits } of JSON.parse(readFileSync(join(ROOT, "tests/fixtures/digits-1.json")))) {
      const { last_loss, test_mse, final_q } = await page.evaluate(run, experiment);
      assert.deepEqual({ last_loss, test_mse, final_q }, digits, JSON.stringify(experiment));
    }
  });
}
