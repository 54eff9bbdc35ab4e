// The “measure this device” button.

import assert from "node:assert/strict";
import { test } from "node:test";
import { screenshot, useSite } from "./harness.js";
import { hasGpuModule, installSpy } from "./workbench.js";

const site = useSite({ webgpu: true });
const needsModule = { skip: !hasGpuModule() && "skipped: built without the GPU module" };

async function open(t, before) {
  const page = await site.open(t, { path: "#device", reducedMotion: "reduce", serviceWorkers: "block", before });
  const section = page.locator("#device");
  await section.scrollIntoViewIfNeeded();
  await section.getByRole("button", { name: "Measure this device" }).click();
  const column = (index) => section.locator(`tbody td:nth-of-type(${index})`).allTextContents();
  return { section, column, status: section.getByRole("status") };
}

test("it times the CPU, and claims no time for a software adapter", needsModule, async (t) => {
  const { section, column, status } = await open(t);
  await status.getByText(/WebGPU was not measured: .*software/).waitFor({ timeout: 60_000 });
  assert.equal((await column(1)).filter((text) => /^[\d.]+\s(µs|ms|s)$/.test(text)).length, 6);
  assert.deepEqual([...new Set(await column(2))], ["–"]);
  await screenshot(section, "device");
  await section.getByRole("button", { name: "Copy the figures" }).click();
  assert.match(await section.page().getByRole("dialog").getByRole("textbox").inputValue(), /^\| Job \| One CPU core/);
});

test("it times a hardware adapter too, and can be stopped", needsModule, async (t) => {
  const { section, column, status } = await open(t, async (page) => {
    await page.addInitScript(
      () =>
        (navigator.gpu.requestAdapter = async () => ({
          info: { description: "A GPU" },
          features: new Set(["timestamp-query"]),
        })),
    );
    // Only the self-check of the first job runs for real.
    await installSpy(page, { stubAfter: 4 });
  });
  await section.locator("tbody tr:first-child").getByText("×").waitFor({ timeout: 90_000 });
  await section.getByRole("button", { name: "Stop" }).click();
  await status.getByText(/Stopped\./).waitFor();
  assert.match((await column(2))[0], /^[\d.]+\s(µs|ms)$/);
  assert.equal((await column(2)).at(-1), "–");
});
