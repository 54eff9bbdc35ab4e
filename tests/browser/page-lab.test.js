// The lab: training, its figures, earlier runs, and what outlives a reload.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { useSite } from "./harness.js";
import {
  ENDLESS,
  INKS,
  QUICK,
  draws,
  frames,
  labLink,
  link,
  press,
  reach,
  saved,
  says,
  stateOf,
  stepOf,
  type,
  words,
} from "./page-tools.js";

const site = useSite();
const openLab = (t, form, options) => site.open(t, { path: link("lab", { lab: { form } }), ...options });
const report = async (page) => JSON.parse((await saved(page, page, "Save the report")).buffer);

test("without WebGPU it trains on the CPU, draws as it goes, and pauses, resumes and resets", async (t) => {
  const page = await openLab(t, { ...ENDLESS, backend: "auto" });
  await press(page, "Train");
  await page.getByText(/[\d,.]+ steps\/s · .* left/).waitFor();
  await page.getByText(/^Runs on the CPU: \w/).waitFor();
  await says(page, "lab-paths", /at most .* from the true path/);
  await says(page, "lab-loss", /in \d{4,} steps/);
  await press(page, "Pause");
  await reach(page, "lab", "paused");
  for (const name of ["paths", "charges", "loss"])
    await draws(page, `lab-${name}`, INKS.symmetric, ({ count }) => count > 50);
  const paused = await stepOf(page);
  await page.waitForTimeout(500);
  assert.equal(await stepOf(page), paused);
  await press(page, "Resume");
  while ((await stepOf(page)) === paused) await frames(page);
  await press(page, "Reset");
  await says(page, "lab-paths", /not yet integrated/);
  assert.equal(stateOf(page).lab.run, null);
});

test("every field has a control, and a bad value is named where it was typed", async (t) => {
  const page = await openLab(t, QUICK);
  for (const summary of await page.locator(".form details:not([open]) summary").elementHandles()) await summary.click();
  for (const system of ["schwarzschild", "two_particle", "kepler"]) {
    await page.getByRole("combobox", { name: "System" }).selectOption(system);
    await page.waitForFunction(
      (name) => atob(location.hash.split("/1.")[1].replace(/-/g, "+").replace(/_/g, "/")).includes(name),
      system,
    );
    const { version: _, backend: __, ...groups } = stateOf(page).lab.form;
    const fields = Object.values(groups).flatMap(Object.keys).length + 1;
    assert.equal(await page.locator(".fields > :is(.field, .toggle, fieldset)").count(), fields);
  }
  await type(page, "Time step", "-0.5");
  const problem = await page.locator(".form").getByRole("alert").textContent();
  assert.equal(await page.getByLabel("Time step").getAttribute("aria-invalid"), "true");
  const bad = { system: { name: "kepler" }, rollout: { dt: -0.5 } };
  assert.equal(await page.evaluate((given) => window.noether.run(given).catch((error) => error.message), bad), problem);
  assert.match(problem, /^rollout\.dt: -0\.5 is out of range/);
  await type(page, "Time step", "0.02");
  await page.locator(".form").getByRole("alert").waitFor({ state: "detached" });
});

test("earlier runs are kept and compared, and one that blows up is drawn to that time and labelled", async (t) => {
  const page = await openLab(t, QUICK);
  await press(page, "Train");
  await reach(page, "lab");
  const first = await report(page);
  await page.getByText("Integration", { exact: true }).click();
  const stale = page.getByText("The settings have changed since the run");
  assert(await stale.isHidden());
  await type(page, "Start: position", "0.5, 0.1, 0");
  await stale.waitFor();
  await press(page, "Integrate only");
  await stale.waitFor({ state: "hidden" });
  await page.getByLabel("Compare run 1").check();
  await says(page, "lab-paths", /This run.*Run 1/);
  await reach(page, "lab");
  const second = await report(page);
  assert(second.train_seconds === null && second.test_mse === first.test_mse && second.final_q[0] !== first.final_q[0]);

  await page.reload();
  await says(page, "lab-charges", /\(this run: rotations\).*\(run 1: rotations\)/);
  await page.getByRole("combobox", { name: "Form of the Lagrangian" }).selectOption("exact");
  await page.getByText("Integration", { exact: true }).click();
  await type(page, "Start: velocity", "0, 0, 0");
  await press(page, "Train");
  await says(page, "lab-paths", /True Lagrangian.*Diverged at t = 0\.4/);
  await press(page, "Delete run 1");
  await page.getByText("Run 1 is deleted").waitFor();
  assert.equal(await page.getByLabel("Compare run").count(), 2);
});

for (const [kind, sabotage] of Object.entries({
  "is full": () => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  },
  "blocks storage": () => {
    IDBFactory.prototype.open = () => {
      throw new DOMException("denied", "SecurityError");
    };
  },
})) {
  test(`in a browser that ${kind}, there is a warning and no loss`, async (t) => {
    const page = await site.open(t, { path: labLink(QUICK), before: (page) => page.addInitScript(sabotage) });
    await reach(page, "lab");
    await page.locator("#notices").getByText(kind).waitFor();
    await press(page, "Dismiss");
    await press(page, "Reset");
    await press(page, "Open run 1");
    assert((await saved(page, page, "Save the model")).buffer.length > 500);
  });
}

test("a run and a checkpoint that version 1 stored still open", async (t) => {
  const stored = readFileSync(new URL("../fixtures/storage-1.json", import.meta.url), "utf8");
  const page = await site.open(t, { path: "#about" });
  await page.evaluate(async (text) => {
    const typed = (_, value) => (value?.type?.endsWith?.("Array") ? globalThis[value.type].from(value.items) : value);
    for (const [name, entries] of Object.entries(JSON.parse(text, typed))) {
      const opening = indexedDB.open(name);
      opening.onupgradeneeded = () => opening.result.createObjectStore("values");
      await new Promise((resolve) => (opening.onsuccess = resolve));
      const writing = opening.result.transaction("values", "readwrite");
      for (const [key, value] of entries) writing.objectStore("values").put(value, key);
      await new Promise((resolve) => (writing.oncomplete = resolve));
    }
  }, stored);
  await page.getByRole("link", { name: "Lab", exact: true }).first().click();
  await reach(page, "lab", "paused");
  assert((await stepOf(page)) > 100);
  await press(page, "Open run 1");
  await reach(page, "lab");
  assert.match(await words(page, "lab-loss"), /in 8 steps/);
});
