// Whole jobs on WebGPU, and what they cost in dispatches and read-backs. They share one worker and its kernels.

import assert from "node:assert/strict";
import { describe, before, test } from "node:test";
import { useSite } from "./harness.js";
import { askGpu, counted, hasGpuModule, openWorkbench } from "./workbench.js";

const site = useSite({ webgpu: true });

const small = (training, rest) => ({
  system: { name: "kepler" },
  model: { width: 4 },
  rollout: { t_end: 0.2, precision: "f32" },
  backend: "webgpu",
  training: { method: "paper", steps: 4, ...training },
  ...rest,
});
const mechanical = { model: { width: 4, form: "mechanical" } };

function assertClose(found, expected, tolerance, what) {
  const [a, b] = [found, expected].map((x) => [x].flat());
  const error = Math.hypot(...a.map((x, i) => x - b[i])) / Math.hypot(...b);
  assert(a.length === b.length && error < tolerance, `${what}: ${a} is not ${b}`);
}

describe("on WebGPU", { skip: !hasGpuModule() && "skipped: built without the GPU module" }, () => {
  let page;
  before(async () => (page = await openWorkbench(site, null)));

  const start = (name, request) =>
    page.evaluate(
      async ([name, request]) => (await window.load("work/backend.js")).startOnBackend(name, request).done,
      [name, request],
    );
  const onBoth = async (experiment, more) => [
    await start("run", { experiment, ...more }),
    await start("run", { experiment: { ...experiment, backend: "cpu" }, ...more }),
  ];
  const together = (experiments) =>
    page.evaluate(
      async (experiments) => (await window.load("work/backend.js")).trainTogether(experiments).done,
      experiments,
    );

  for (const method of ["paper", "fast"]) {
    test(`a run by the ${method} method ends as on the CPU`, async () => {
      const samples = method === "fast" ? 64 : null;
      const [gpu, cpu] = (await onBoth(small({ method, samples }, mechanical))).map(({ report }) => report);
      assert.deepEqual([gpu.train_backend, gpu.rollout_backend, gpu.warnings], ["webgpu", "webgpu", cpu.warnings]);
      assert.notEqual(gpu.first_loss, gpu.last_loss);
      assertClose(gpu.first_loss, cpu.first_loss, 1e-5, "first_loss");
      // The fast method's solves magnify rounding by the condition number of JᵀJ.
      const tolerance = method === "fast" ? 0.02 : 1e-4;
      for (const key of ["last_loss", "test_mse", "final_q"]) assertClose(gpu[key], cpu[key], tolerance, key);
    });
  }

  test("a refining iteration of the fast method reads back once: its trial comes with the next one's sums", async () => {
    // Both begin with the one same iteration of search.
    const reads = async (steps) => {
      const request = { experiment: small({ method: "fast", steps, samples: 64 }, mechanical), train_only: true };
      return (await counted(page, () => start("run", request))).reads.length;
    };
    await start("run", { experiment: small({ method: "fast", steps: 1, samples: 64 }, mechanical), train_only: true });
    assert.equal((await reads(5)) - (await reads(2)), 3);
  });

  test("a file is trained on WebGPU and predicted on the CPU", async () => {
    const rows = Array.from({ length: 200 }, (_, i) => `${i / 10},${Math.cos(i / 10)}`);
    const experiment = {
      system: { name: "data", file: "spring.csv" },
      model: { width: 4 },
      training: { steps: 2 },
      backend: "webgpu",
    };
    const [gpu, cpu] = await onBoth(experiment, { data: new TextEncoder().encode(["t,x", ...rows].join("\n")) });
    assert.deepEqual([gpu.report.train_backend, gpu.report.rollout_backend], ["webgpu", "cpu"]);
    assertClose(gpu.report.first_loss, cpu.report.first_loss, 1e-4, "first_loss");
  });

  test("networks side by side each end as they would alone on the CPU", async () => {
    const trainings = [{ seed: 1 }, { seed: 2, noise: 0.1, learning_rate: 0.01 }, { seed: 3, samples: 50 }];
    const experiments = trainings.map((training) => small(training, mechanical));
    const { checkpoints, backend } = await together(experiments);
    assert.equal(backend, "webgpu");
    for (const [index, checkpoint] of checkpoints.entries()) {
      const experiment = { ...experiments[index], backend: "cpu" };
      const [resumed, alone] = [await start("run", { experiment, checkpoint }), await start("run", { experiment })];
      for (const key of ["first_loss", "last_loss", "test_mse"])
        assertClose(resumed.report[key], alone.report[key], 1e-5, key);
    }
    await assert.rejects(
      together([experiments[0], small({ steps: 5 }, mechanical)]),
      /one shape and one number of steps/,
    );
  });

  for (const count of [1, 64]) {
    test(`a step of ${count} takes two dispatches, no memory, and under ten read-backs a second`, async () => {
      const train = (steps) => {
        const experiments = Array.from({ length: count }, (_, seed) => small({ steps, seed }, mechanical));
        return count > 1 ? together(experiments) : start("run", { experiment: experiments[0], train_only: true });
      };
      // The self-check needs real dispatches.
      await together([small({ steps: 1 }, mechanical)]);
      const steps = 17_000;
      const { dispatches, reads, buffers } = await counted(page, () => train(steps), { stub: true });
      assert.equal(dispatches.length, 2 * steps);
      assert.equal(dispatches[0], 128 * count);
      // The last one ends the training, however soon.
      const gaps = reads.slice(1, -1).map((time, i) => time - reads[i]);
      assert(gaps.length > 0 && gaps.every((gap) => gap >= 99), `read-backs ${gaps} ms apart`);
      // One record buffer per step would be gigabytes.
      assert(buffers < 64e6, `${buffers} bytes of new buffers`);
    });
  }

  test("one dispatch advances a cloud of 1,024 by several steps, as the CPU does", async () => {
    const experiment = small({}, { ...mechanical, rollout: { t_end: 0.02, precision: "f32" } });
    const { model } = await start("run", { experiment: { ...experiment, backend: "cpu" } });
    await start("run", { experiment, model });
    const { result: gpu, dispatches } = await counted(page, () => start("cloud", { experiment, model }));
    const cpu = await start("cloud", { experiment: { ...experiment, backend: "cpu" }, model });
    assert.deepEqual(
      [gpu.count, gpu.stopped, gpu.placement.name, [...new Set(dispatches)]],
      [1024, 0, "webgpu", [1024]],
    );
    const last = ({ q, count }) => q.flatMap((values) => [...values.slice(-count).slice(0, cpu.count)]);
    assertClose(last(gpu), last(cpu), 1e-6, "the cloud");

    const long = { ...experiment, rollout: { t_end: 128, precision: "f32" } };
    const request = { experiment: long, model, backend: "webgpu", work: "flow", count: 1024 };
    const timed = await counted(page, () => askGpu(page, "speed", request), { stub: true });
    assert(timed.dispatches.length < 100, `${timed.dispatches.length} dispatches for thousands of steps`);
    // On a device that needs 60 ms for a dispatch, each shrinks to one step, and so each step takes that long.
    const { result: slow } = await counted(page, () => askGpu(page, "speed", request), { stub: true, delay: 60 });
    assert(slow.seconds > 0.059, `${slow.seconds} s a step`);
  });

  test("the dispatches of a step do not grow with the number of bodies", async () => {
    const bodies = (count, training, size) =>
      small(training, { system: { name: "n_body", bodies: count }, rollout: { t_end: 0.05, precision: "f32", size } });
    const dispatches = async (request) => {
      // The self-check comes once for each shape.
      await start("run", request);
      return (await counted(page, () => start("run", request))).dispatches.length;
    };
    const { model } = await start("run", { experiment: { ...bodies(3), backend: "cpu" }, train_only: true });
    const counts = [];
    for (const count of [3, 9]) {
      const adam = await dispatches({ experiment: bodies(count, { steps: 1, samples: 8 }), train_only: true });
      const fast = { experiment: bodies(count, { method: "fast", steps: 1, samples: 8 }), train_only: true };
      const rk4 = await dispatches({ experiment: bodies(3, {}, 4 * count), model });
      counts.push({ adam, fast: await dispatches(fast), rk4 });
    }
    assert.deepEqual(counts[1], counts[0]);
    // The rollout has five steps, and a twin.
    assert.deepEqual([counts[0].adam, counts[0].rk4], [5, 2 * 5 * 9]);
  });

  test("a path ends at the same step and for the same reason as on the CPU", async () => {
    // Untrained networks that break down early. Later on, even the CPU's two precisions part ways.
    const outcomes = [];
    for (const seed of [9, 12]) {
      const experiment = small({ steps: 1, seed }, { rollout: { t_end: 4, precision: "f32" } });
      const { model } = await start("run", { experiment: { ...experiment, backend: "cpu" }, train_only: true });
      const [gpu, cpu] = (await onBoth(experiment, { model })).map(({ report }) => report);
      assert.deepEqual([gpu.rollout_backend, gpu.outcome, gpu.message], ["webgpu", cpu.outcome, cpu.message]);
      outcomes.push(gpu.outcome);
    }
    assert.deepEqual(outcomes, ["singular", "diverged"]);
  });

  test("a model that the kernels cannot take is refused with the reason", async () => {
    const refused = (rest) => start("run", { experiment: small({}, rest) });
    await assert.rejects(refused({ model: { width: 300 } }), /cannot take a network of width 300/);
    assert.deepEqual(page.errors, []);
  });
});

test(
  "waits that end on Firefox's timer do not shrink the calls",
  { skip: !hasGpuModule() && "skipped: built without the GPU module" },
  async (t) => {
    const page = await openWorkbench(site, t, { faults: { tick: 100 } });
    const start = (request) =>
      page.evaluate(
        async (request) => (await window.load("work/backend.js")).startOnBackend("run", request).done,
        request,
      );
    const experiment = small({ steps: 1 }, mechanical);
    // The self-checks need real dispatches. After them the device takes no time.
    const { model, report } = await start({ experiment });
    assert.deepEqual([report.train_backend, report.rollout_backend], ["webgpu", "webgpu"]);
    const stubbed = (work) => counted(page, work, { stub: true });

    const training = await stubbed(() => start({ experiment: small({ steps: 5000 }, mechanical), train_only: true }));
    assert(
      training.dispatches.length === 2 * 5000 && training.reads.length < 40,
      `${training.reads.length} read-backs`,
    );
    const speed = (work) =>
      stubbed(() => askGpu(page, "speed", { experiment, model, backend: "webgpu", work, count: 1 }));
    const [adam, flow] = [await speed("adam"), await speed("flow")];
    assert(
      adam.dispatches.length > 100 * adam.reads.length,
      `${adam.dispatches.length} dispatches in ${adam.reads.length} calls`,
    );
    // Calls of growing length: a measurement that took the wait for work would end after three or four of one step.
    assert(
      flow.reads.length > 5 && flow.dispatches.length < 8 * flow.reads.length,
      `${flow.dispatches.length} in ${flow.reads.length}`,
    );
  },
);
