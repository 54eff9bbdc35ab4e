// From a file to its law in the page: the answer, its edits and its uses.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { PHONE, useSite } from "./harness.js";
import { assertAccessible, chooseModel, constant, near, pick } from "./own-tools.js";
import { drop, exportedRows, press, reach, saved, says } from "./page-tools.js";

const site = useSite();
const fixture = (name) => ({ name, buffer: readFileSync(new URL(`../fixtures/data-runs-1/${name}`, import.meta.url)) });
const SPRING = fixture("spring.csv");

const shows = (page, text) => page.locator(`.answer:not(.leading) [data-text="${text}"]:visible`).waitFor();

test("an example's law is on a phone's first screen, and its terms and its text can be changed", async (t) => {
  const page = await site.open(t, { path: "#own", ...PHONE });
  await press(page, "Pendulum");
  await page.getByText("Simulated, not measured").waitFor();
  near(await constant(page, "w"), 24.525, 0.02);
  const verdict = page.locator(".verdict[data-verdict=good]");
  const [law, { y, height }] = [await page.locator(".law:visible").boundingBox(), await verdict.boundingBox()];
  assert(law.y > 0 && y + height < PHONE.viewport.height, `${law.y} to ${y + height}`);
  await says(page, "own-friction", /Friction on theta/);
  assert((await exportedRows(page, "own-prediction")).some(({ series }) => series === "Standard deviation"));

  for (const summary of ["Change the formula", "Runners-up", "Correlations"])
    await page.getByText(summary).first().click();
  await assertAccessible(page);
  await page.getByRole("button", { name: /^Remove -f\*sign/ }).click();
  await shows(page, "force on theta: -d*theta'*abs(theta')");
  await page.getByLabel("Add a term").selectOption("linear drag on theta");
  await press(page, "Add");
  await shows(page, "force on theta: -d*theta'*abs(theta') - c*theta'");

  const box = page.locator(".law-form").getByLabel("Lagrangian");
  await box.fill("theta'^2/2 + g/l*cos(theta");
  await page.getByText("This bracket is never closed").waitFor();
  await box.fill("theta'^2/2 + g/l*cos(theta)");
  await page.getByText("Constants to fit: g, l, d, c.").waitFor();
  await press(page, "Fit this formula");
  near(await constant(page, "g/l"), 24.5, 0.1);
  assert.equal(await page.locator("[data-name=g] dd").textContent(), "not fixed by the data");

  // The link holds the formula, and the example comes with the page.
  const other = await site.open(t, { path: page.url() });
  await press(other.locator(".own-file"), "Learn");
  assert.equal(await constant(other, "g/l"), await constant(page, "g/l"));
  await press(page, "Search again");
  await shows(page, "L = theta'^2/2 + w*cos(theta)");
});

test("a law is copied, tested on another file, saved, reopened and simulated in the lab", async (t) => {
  const page = await site.open(t, { path: "#own", colorScheme: "dark" });
  await drop(page, [SPRING]);
  const k = await constant(page, "k");
  await press(page, "LaTeX");
  assert.match(await page.getByRole("dialog").getByRole("textbox").inputValue(), /\\dot\{x\}.*k = 9\.87\d+ \\pm/s);
  await press(page, "Close");

  const testOn = async (rate) => {
    const rows = Array.from(
      { length: 300 },
      (_, i) => `${i / 20},${0.5 - Math.exp(-i / 400) * Math.sin((rate * i) / 20)}`,
    );
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, "Test on another file…")]);
    const buffer = Buffer.from(["t (s),x (m)", ...rows].join("\n"));
    await chooser.setFiles({ name: `<b>${rate}.csv`, mimeType: "text/csv", buffer });
    return page.locator(`h3:text-is("On <b>${rate}.csv") + .verdict`).getAttribute("data-verdict");
  };
  assert.deepEqual([await testOn(Math.PI), await testOn(3.5)], ["good", "poor"]);
  await assertAccessible(page);

  const fresh = await site.open(t, { path: "#lab" });
  await drop(fresh, [await saved(page, page, "Save the model")]);
  await fresh.getByText("This model needs the file “spring.csv”").waitFor();
  await drop(fresh, [SPRING]);
  assert.equal(await constant(fresh, "k"), k);
  await fresh.getByText("This is the model in spring.safetensors").waitFor();
  await press(fresh.locator(".own-file"), "Open in the lab");
  await reach(fresh, "lab");
  const report = JSON.parse((await saved(fresh, fresh.locator("#lab"), "Save the report")).buffer);
  near(report.experiment.system.parameters.k, k, 1e-5);
  assert.equal(report.outcome, "completed");
});

test("a network's file is used and not trained again, and is a system in the lab", async (t) => {
  const page = await site.open(t, { path: "#lab" });
  await drop(page, [fixture("spring.safetensors"), SPRING]);
  await page.locator(".verdict[data-verdict=good]").waitFor();
  assert.equal(JSON.parse((await saved(page, page, "Save the report")).buffer).train_seconds, null);
  const rows = await exportedRows(page, "own-prediction");
  assert.deepEqual([rows[0].series, Object.keys(rows[0])[2]], ["Measured", "x (m)"]);
  await press(page.locator(".own-file"), "Open in the lab");
  await reach(page, "lab");
  const report = JSON.parse((await saved(page, page.locator("#lab"), "Save the report")).buffer);
  assert.deepEqual([report.experiment.system.name, report.outcome], ["network", "completed"]);
});

test("a poor fit shows its verdict and its advice, and no number as a result", async (t) => {
  const page = await site.open(t, { path: "#own" });
  // The spring changes where the held-out rows begin.
  const rows = Array.from({ length: 400 }, (_, i) => `${i / 20},${Math.cos(i < 280 ? i / 5 : 56 + (i - 280) / 3)}`);
  await pick(page, "x.csv", ["t,x", ...rows].join("\n"));
  await page
    .locator(".verdict[data-verdict=poor]")
    .getByText("Cut the rows")
    .or(page.getByText("Hold out less"))
    .waitFor();
  assert.equal(await page.locator(".constants:visible, .answer .equation:visible, [data-name$=period]").count(), 0);
  await page.getByText("The closest formula, which is no result").click();
  near(await constant(page, "k"), 16, 0.01);
});

test("an orbit's symmetry is named and its charge is drawn, for a formula and for a network", async (t) => {
  const page = await site.open(t, { path: "#own" });
  const row = (_, i) => {
    // By the eccentric anomaly, so that the times are uneven and the places exact.
    const anomaly = i / 12;
    return [anomaly - 0.4 * Math.sin(anomaly), 2.6 + Math.cos(anomaly), -1.5 + 0.84 ** 0.5 * Math.sin(anomaly)];
  };
  await pick(page, "orbit.csv", ["t,x,y", ...Array.from({ length: 400 }, row)].join("\n"));
  for (const form of ["law", "network"]) {
    await chooseModel(page, form);
    await page
      .locator(".answer:not(.leading) .terms:visible", { hasText: form === "law" ? "Terms" : "network" })
      .waitFor();
    await page.getByText(/Rotation about \(3\.00, −1\.50\) is a symmetry, so the angular momentum/).waitFor();
    const charges = (await exportedRows(page, "own-found")).map((own) => Number(Object.values(own).at(-1)));
    near(Math.max(...charges), 0.84 ** 0.5, 0.01);
    near(Math.min(...charges), 0.84 ** 0.5, 0.01);
  }
  await page.getByText("Tried and rejected").click();
  await page.getByText("Translation along any direction: no such momentum").waitFor();
  await assertAccessible(page);
});
