// WebGPU against the CPU, from trained networks, on the software adapter.

import assert from "node:assert/strict";
import { test } from "node:test";
import { useSite } from "./harness.js";
import { askGpu, hasGpuModule, openWorkbench } from "./workbench.js";

const site = useSite({ webgpu: true });
const needsModule = { skip: !hasGpuModule() && "skipped: built without the GPU module" };

let opened;
/** One page for all tests, so that the GPU module is compiled once. */
const workbench = () => (opened ??= openWorkbench(site, null));

/** The GPU may be this many times as far from the CPU in f64 as the CPU in f32 is. */
const FEW = 5;
/** A single number's error can be small by luck, so the loss may also be as far off as the CPU's gradient. */
const allowed = (agreements, { quantity, cpu }) => {
  const partner = agreements.find((other) => other.quantity === quantity.replace("loss", "gradient"));
  return FEW * Math.max(cpu, partner.cpu);
};

function assertAgreement(t, agreements, quantities) {
  assert.deepEqual(
    agreements.map(({ quantity }) => quantity),
    quantities,
  );
  for (const found of agreements) {
    const { quantity, gpu, cpu } = found;
    t.diagnostic(`${quantity}: ${gpu?.toExponential(1)} on WebGPU, ${cpu.toExponential(1)} on the CPU`);
    // The noise is 1e-3 of a sample, so another batch would differ 100,000 times as much as this allows.
    const limit = quantity === "batch" ? 1e-8 : allowed(agreements, found);
    assert(gpu !== null && gpu <= limit && limit < 0.05, `${quantity}: ${gpu} against a limit of ${limit}`);
  }
}

const PAPER = ["batch", "loss", "gradient", "Adam update", "position", "velocity"];
const FAST = [...PAPER, "robust loss", "robust gradient", "Gauss–Newton matrix"];

for (const model of ["kepler-rotation", "schwarzschild-rotation", "two_particle-both"]) {
  test(`the backends agree on the paper's network ${model}`, needsModule, async (t) => {
    const page = await workbench();
    const experiment = { system: { name: model.split("-")[0] } };
    assertAgreement(t, (await askGpu(page, "agreement", { experiment, model })).agreements, PAPER);
  });
}

const FITS = {
  "logarithms and a standardised layer": { system: { name: "kepler" }, model: { width: 6 } },
  "angles, learned masses, drag and a fixed set": {
    system: {
      name: "formula",
      coordinates: ["a", "x"],
      angles: ["a"],
      lagrangian: "a'^2/2 + x'^2 + cos(a) - x^2 + x*sin(a)/4",
    },
    model: { form: "mechanical", width: 5, drag: true },
    training: { samples: 100 },
  },
  "the quadratic form": { system: { name: "kepler" }, model: { form: "quadratic", width: 4 } },
  "a network shared among pairs": { system: { name: "n_body" }, model: { width: 4, drag: true } },
  "a network shared among the bonds of a twisted ring": {
    system: { name: "chain", field: "sine_gordon", sites: 8 },
    model: { width: 4 },
  },
};

for (const [features, settings] of Object.entries(FITS)) {
  test(`the backends agree on a fast fit with ${features}`, needsModule, async (t) => {
    const page = await workbench();
    const experiment = { ...settings, training: { steps: 12, ...settings.training }, backend: "cpu" };
    const { agreements } = await page.evaluate(async (experiment) => {
      const { model } = await (await window.load("work/pool.js")).call("run", { experiment, train_only: true });
      return (await window.load("work/gpu.js")).startOnGpu("agreement", { experiment, model }).done;
    }, experiment);
    assertAgreement(t, agreements, FAST);
  });
}
