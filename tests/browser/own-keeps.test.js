// A visitor's own system across reloads and releases, and a formula under forces.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { useSite } from "./harness.js";
import { QUICK, drop, exportedRows, labLink, link, press, reach, saved, says } from "./page-tools.js";

const site = useSite();
const fixture = (name) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url));
const SPRING = { name: "spring.csv", buffer: fixture("data-runs-1/spring.csv") };
const PERIOD = JSON.parse(fixture("data-runs-1/spring.report.json")).period;

async function tile(page, panel, key) {
  await page.locator(`${panel} .status[data-state=done]`).waitFor({ state: "attached", timeout: 120_000 });
  return Number(await page.locator(`${panel} [data-key=${key}]`).getAttribute("data-value"));
}

test("a file's link of version 1 asks for its file, and then learns what that release did", async (t) => {
  const page = await site.open(t, { path: String(fixture("data-link-1.txt")).trim() });
  await page.getByText("This link needs the file “spring.csv”").waitFor();
  await drop(page, [SPRING]);
  assert(Math.abs((await tile(page, ".own-file", "period")) / PERIOD - 1) < 1e-3);
});

test("a pasted table outlives a reload", async (t) => {
  const page = await site.open(t, { path: "#own" });
  await page.evaluate((text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, String(SPRING.buffer));
  await says(page, "own-preview", /rows/);
  await page.reload();
  await says(page, "own-preview", /rows/);
});

test("two models of one name and one experiment are two runs", async (t) => {
  const page = await site.open(t, { path: labLink(QUICK) });
  await reach(page, "lab");
  const { buffer } = await saved(page, page.locator("#lab"), "Save the model");
  const other = Buffer.from(buffer);
  // The lowest byte of the last number.
  other[other.length - 4] ^= 1;
  for (const [i, bytes] of [buffer, other].entries()) {
    await drop(page, [{ name: "model.safetensors", buffer: bytes }]);
    await page.getByLabel(`Compare run ${i + 2}`).waitFor();
  }
});

test("the energy figure shows the work of a typed force", async (t) => {
  const system = { name: "formula", coordinates: ["x"], lagrangian: "x'^2/2 - x^2/2", q: [1], v: [0] };
  const experiment = { system, model: { form: "mechanical" }, rollout: { t_end: 10 } };
  const page = await site.open(t, { path: link("own", { own: { mode: "formula" }, formula: { experiment } }) });
  const own = page.locator(".own-formula");
  await own.getByLabel("Learn a linear drag").waitFor({ state: "attached" });
  await own.getByText("Learning takes").waitFor();
  await own.getByLabel("Forces").fill("x: -0.2*x' + u");
  await own.getByText(/^Forces \(x\): /).waitFor();
  await own.getByLabel("Forces").fill("x: -0.2*x'");
  await press(own, "Simulate it");
  // The exact motion of a damped spring.
  const [w, decay] = [Math.sqrt(0.99), Math.exp(-1)];
  const [x, v] = [decay * (Math.cos(10 * w) + (0.1 / w) * Math.sin(10 * w)), (-decay * Math.sin(10 * w)) / w];
  const lost = (x * x + v * v - 1) / 2;
  assert(Math.abs((await tile(page, ".own-formula", "work")) - lost) < 1e-6);
  await says(page, "formula-charges", /W_true at/);
  const last = (await exportedRows(page, "formula-charges")).findLast((row) => row.W_true);
  assert(Math.abs(last.W_true - lost) < 1e-3, JSON.stringify(last));
});
