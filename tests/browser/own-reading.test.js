// What a visitor says about how a file is read: its sheet, and the ends of its free motion. And samples in no order.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { PHONE, screenshot, useSite } from "./harness.js";
import { assertAccessible, constant, near, pick } from "./own-tools.js";
import { draws, exportedRows, figure, press, stateOf, type } from "./page-tools.js";

const site = useSite();
const table = (header, count, row) => [header, ...Array.from({ length: count }, (_, i) => row(i).join())].join("\n");

/** A field of `system` in the page's address, once it is there. */
async function field(page, name) {
  const read = () => stateOf(page).data?.experiment.system[name];
  await page.waitForURL(() => read() !== undefined);
  return read();
}

test("a workbook's sheet is asked for, with the likely one at hand", async (t) => {
  const page = await site.open(t, { path: "#own", ...PHONE });
  await pick(page, "lab.xlsx", readFileSync(new URL("../fixtures/containers/sheets.xlsx", import.meta.url)));
  await page.getByText("Which holds the motion?").waitFor();
  await page.waitForFunction(() => document.activeElement.textContent === "Whole");
  await assertAccessible(page);
  await screenshot(page, "own-sheets");
  await press(page, "Short");
  await page.getByText('A workbook, in "Short". 40 rows.').waitFor();
  await page.getByLabel("Table", { exact: true }).selectOption("Whole");
  await page.getByText('A workbook, in "Whole". 64 rows.').waitFor();
  near(await constant(page, "period"), 2 * Math.PI, 0.01);
  assert.equal(await field(page, "sheet"), "Whole");
});

test("the free motion is shown, and its ends are dragged, typed and found again", async (t) => {
  const page = await site.open(t, { path: "#own" });
  const held = (time) => Math.cos(Math.PI * Math.max(0, time - 5)).toFixed(4);
  const text = table("t,x", 600, (i) => [i / 20, held(i / 20)]);
  await pick(page, "held.csv", text);
  near(await constant(page, "period"), 2, 0.001);
  const [start, end] = ["Start", "End"].map((side) => page.getByRole("slider", { name: `${side} of the rows` }));
  const at = async (handle) => Number(await handle.getAttribute("aria-valuenow"));
  near(await at(start), 5.1, 0.1);
  assert((await exportedRows(page, "own-preview")).some((row) => JSON.stringify(row).includes("Left out")));
  await screenshot(figure(page, "own-preview"), "own-span");

  await end.scrollIntoViewIfNeeded();
  const [from, to] = await Promise.all([start, end].map((handle) => handle.boundingBox()));
  await end.hover();
  await page.mouse.down();
  await page.mouse.move((from.x + to.x + to.width) / 2, to.y + 20, { steps: 3 });
  await page.mouse.up();
  near(await field(page, "to"), 17.5, 0.2);
  await page.locator(".learn[data-state=done]").waitFor({ state: "attached" });
  near((await end.boundingBox()).y, to.y, 40);
  await start.press("Shift+ArrowRight");
  near(await field(page, "from"), 6.6, 0.15);

  // The answer to a move comes after the typing has begun.
  const box = await page.getByLabel("Use the rows from").elementHandle();
  await start.evaluate((handle, box) => {
    for (const type of ["keydown", "keyup"])
      handle.dispatchEvent(new KeyboardEvent(type, { key: "ArrowRight", shiftKey: true }));
    box.focus();
    box.value = "17";
  }, box);
  await page.waitForFunction((box) => box.placeholder > 7.5, box);
  assert.equal(await box.inputValue(), "17");

  await type(page, "Use the rows from", "17.4");
  await page.getByText("and 8 are needed").waitFor();
  await type(page, "Use the rows from", "");
  await page.waitForFunction(() => document.querySelector(".span-end:not([hidden])")?.ariaValueNow < 5.3);
  await page.getByLabel("Mend the recording").uncheck();
  await page.waitForFunction(() => document.querySelector(".span-end").ariaValueNow === "0");
  await assertAccessible(page);
});

test("samples in no order train a network, which is drawn against their accelerations", async (t) => {
  const page = await site.open(t, { path: "#own" });
  const sample = (i) => [2 * Math.sin(i * i), Math.cos(3 * i * i), -4 * Math.sin(2 * Math.sin(i * i))];
  await pick(page, "samples.csv", table("q,v,a", 200, sample));
  await page.locator(".verdict[data-verdict=good]").waitFor({ timeout: 90_000 });
  const rows = await exportedRows(page, "own-accelerations");
  assert(rows.length >= 60);
  assert.equal(await page.getByRole("slider").count(), 0);
  await screenshot(page, "own-samples", { fullPage: true });
});

test("on a phone, coordinates become runs, and each run has its own ends", async (t) => {
  const page = await site.open(t, { path: "#own", ...PHONE, colorScheme: "dark" });
  const swing = (time, size) => (size * Math.cos(3 * Math.max(0, time - 2))).toFixed(4);
  const text = table("t,x1,x2", 300, (i) => [i / 20, swing(i / 20, 1), swing(i / 20, 0.4)]);
  await pick(page, "two.csv", text);
  await page.getByText("Columns and their roles").click();
  await press(page, "Take these coordinates for separate runs");
  await page.getByLabel("Run to draw").selectOption("1");
  await type(page, "Use the rows of run 2 from", "99");
  await page.getByText("Run 2 keeps 0 rows").waitFor();
  await type(page, "Use the rows of run 2 from", "4");
  await page.waitForFunction(() => document.querySelector(".span-end:not([hidden])")?.ariaValueNow === "4");
  await page.waitForURL(() => String(stateOf(page).data.experiment.system.from) === ",4");
  near(await constant(page, "k"), 9, 0.001);
  await assertAccessible(page);
  const darkBand = [0x44, 0x3d, 0x20];
  await draws(page, "own-preview", darkBand, (shade) => shade.count > 1000);
  await screenshot(page, "own-span-phone");

  // The second run's end is set before the answer to the first's has come.
  const runs = await page.getByLabel("Run to draw").elementHandle();
  await page.getByLabel("Up to").evaluate((box, runs) => {
    const enter = (control, value) => Object.assign(control, { value }).dispatchEvent(new Event("change"));
    for (const [run, end] of ["13", "14"].entries()) {
      enter(runs, runs.options[run].value);
      enter(box, end);
    }
  }, runs);
  await page.waitForURL(() => stateOf(page).data.experiment.system.to?.[1] === 14);
  assert.deepEqual(await field(page, "to"), [13, 14]);
});

test("a role that is set before the answer to the last has come keeps that one", async (t) => {
  const page = await site.open(t, { path: "#own" });
  const row = (i) => [i / 20, ...[1, 2, 3].map((rate) => Math.cos((rate * i) / 20).toFixed(4))];
  await pick(page, "three.csv", table("t,x1,x2,x3", 200, row));
  await page.getByText("Columns and their roles").click();
  await page.getByLabel(/^Role of x[23]$/).evaluateAll((menus) => {
    for (const menu of menus) Object.assign(menu, { value: "ignore" }).dispatchEvent(new Event("change"));
  });
  await page.waitForURL(() => stateOf(page).data.experiment.system.columns?.x3);
  assert.deepEqual(await field(page, "columns"), { x2: "ignore", x3: "ignore" });
});
