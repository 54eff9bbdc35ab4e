import assert from "node:assert/strict";
import { test } from "node:test";
import { useSite } from "./harness.js";
import { choose, figures, press, shows, watchWorkers } from "./sweeps.js";
import { hasGpuModule } from "./workbench.js";

const site = useSite({ webgpu: true });

/** Four trainings of one shape, with two rollouts each. */
async function sweepOn(t, backend) {
  const before = async (page) => {
    await watchWorkers(page);
    await page.addInitScript(() => {
      const post = Worker.prototype.postMessage;
      window.batches = [];
      Worker.prototype.postMessage = function (message, ...transfer) {
        if (message.name === "train_together") window.batches.push(message.request.experiments.length);
        return post.call(this, message, ...transfer);
      };
    });
  };
  const page = await site.open(t, { path: "#sweep", before, serviceWorkers: "block" });
  // The general form starts with a nearly singular mass matrix, which magnifies rounding from the first step.
  const training = { method: "paper", steps: 10 };
  await choose(page, {
    base: {
      system: { name: "kepler" },
      model: { width: 8, form: "mechanical" },
      training,
      rollout: { t_end: 0.1 },
      backend,
    },
    vary: { "training.seed": [1, 2], "training.noise": [0.001, 0.1], "rollout.dt": [0.01, 0.02] },
  });
  await shows(page, "8 runs with 4 trainings");
  await press(page, "Run");
  await shows(page, "8 runs, all finished.", 180_000);
  const reports = (await figures(page)).map(({ report }) => report);
  return { reports, batches: await page.evaluate(() => window.batches) };
}

test("points of one shape train in one batch on WebGPU, to the CPU's losses", async (t) => {
  if (!hasGpuModule()) return t.skip("skipped: the site was built without the GPU module");
  // `auto` never takes a software adapter.
  const [cpu, gpu] = [await sweepOn(t, "auto"), await sweepOn(t, "webgpu")];
  assert.deepEqual([cpu.batches, gpu.batches], [[], [4]]);
  gpu.reports.forEach((report, i) => {
    assert.deepEqual([cpu.reports[i].train_backend, report.train_backend], ["cpu", "webgpu"]);
    assert(Math.abs(report.last_loss / cpu.reports[i].last_loss - 1) < 1e-3, `point ${i}: ${report.last_loss}`);
  });
});
