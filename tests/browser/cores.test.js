// One fit on several workers.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, useSite } from "./harness.js";
import { openWorkbench } from "./workbench.js";

const site = useSite();

/** In the page: a run on so many cores. Gives its report without the times, and how many results it was given. */
async function runOn([cores, request]) {
  Object.defineProperty(navigator, "hardwareConcurrency", { value: cores, configurable: true });
  let helped = 0;
  const options = { interval: 0, onProgress: (progress) => (helped = progress.helped) };
  const { report } = await (await window.load("work/runs.js")).startRun(request, options).done;
  return { helped, report: { ...report, train_seconds: 0, rollout_seconds: 0 } };
}

const runWorkers = async (page) => {
  const names = await Promise.all(page.workers().map((worker) => worker.evaluate(() => self.name).catch(() => "")));
  return names.filter((name) => name === "cpu_worker").length;
};

async function untilWorkers(page, count) {
  for (let tries = 0; tries < 300 && (await runWorkers(page)) !== count; tries++) await page.waitForTimeout(100);
  assert.equal(await runWorkers(page), count);
}

const kepler = (steps) => ({ system: { name: "kepler" }, training: { steps }, rollout: { t_end: 1 } });
const REQUESTS = {
  "the fast method": { experiment: kepler(30) },
  "the search for a law": {
    experiment: { system: { name: "data", file: "spring.csv" }, model: { form: "law" } },
    data: new Uint8Array(readFileSync(join(ROOT, "www/own/examples/simulated-driven-spring.csv"))),
  },
};

for (const [name, request] of Object.entries(REQUESTS)) {
  test(`${name} is shared out, with the digits of one worker`, async (t) => {
    const page = await openWorkbench(site, t);
    const alone = await page.evaluate(runOn, [1, request]);
    assert.equal(alone.helped, 0);
    for (const cores of [2, 3]) {
      const { helped, report } = await page.evaluate(runOn, [cores, request]);
      assert(helped > 0, `no help on ${cores} cores`);
      assert.deepEqual(report, alone.report);
    }
    await untilWorkers(page, 0);
  });
}

test("helpers give way to a further run, and end with their own", async (t) => {
  const page = await openWorkbench(site, t);
  const start = (experiment) =>
    page.evaluate(async (experiment) => {
      Object.defineProperty(navigator, "hardwareConcurrency", { value: 4, configurable: true });
      const job = (await window.load("work/runs.js")).startRun({ experiment }, { allowance: 0.2 });
      (window.jobs ??= []).push(job);
    }, experiment);
  await start(kepler(2000));
  await untilWorkers(page, 4);
  await page.evaluate(() => window.jobs[0].resume());
  await start(kepler(2000));
  await untilWorkers(page, 4);
  await page.evaluate(() => window.jobs[0].cancel());
  await untilWorkers(page, 2);
  await page.evaluate(() => window.jobs[1].cancel());
  // Adam's steps are not shared, so it has no helpers.
  await start({ system: { name: "kepler" }, training: { method: "paper" } });
  await untilWorkers(page, 1);
});
