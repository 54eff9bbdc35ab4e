// An author's way: from the lab, a formula, a recording and a sweep to a page, and to paper.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { PHONE, ROOT, useSite } from "./harness.js";
import { assertAccessible, pick } from "./own-tools.js";
import {
  INKS,
  QUICK,
  draws,
  drop,
  exportedText,
  figure,
  link,
  press,
  reach,
  saved,
  says,
  words,
} from "./page-tools.js";
import { recomputed, unzipped } from "./publish-tools.js";

const site = useSite();
const PENDULUM = readFileSync(join(ROOT, "www/own/examples/simulated-pendulum.csv"));
const fitted = (page) => page.waitForSelector(".learn[data-state=done]", { state: "attached", timeout: 90_000 });

async function linkOf(page) {
  await press(page, "Get the link");
  const address = await page.getByRole("dialog").getByRole("textbox").inputValue({ timeout: 90_000 });
  await press(page, "Close");
  return address;
}

/** The number of sheets that the view prints on, and what stands on them. */
async function printed(page, format = "A4") {
  const sheets = (await page.pdf({ format })).toString("latin1").match(/\/Type\s*\/Page\b/g).length;
  await page.emulateMedia({ media: "print" });
  await page.locator("svg:visible").first().waitFor();
  const blank = await page.locator(".stage:visible:not(:has(svg polyline))").count();
  const controls = await page.locator(":is(button:not(th *), input, select, textarea, canvas):visible").count();
  const [text, pictures] = [
    await page.locator("body").innerText(),
    await page.locator("svg:visible").allTextContents(),
  ];
  await page.emulateMedia({ media: null });
  assert.deepEqual({ blank, controls }, { blank: 0, controls: 0 });
  return { sheets, text, pictures };
}

test("two networks go from the lab to a draft that outlives a reload, and its copy can be edited", async (t) => {
  const page = await site.open(t, { path: link("lab", { lab: { form: QUICK } }), ...PHONE });
  await press(page, "With and without symmetry");
  await reach(page, "lab");
  assert.match(await words(page, "lab-paths"), /No symmetry: at most .* Rotations: at most/);
  assert.equal((await printed(page)).pictures.length, 4, "those that were never scrolled to as well");

  await press(page.locator("#lab"), "Publish");
  await page.getByLabel("Title").fill("Two orbits");
  await page.getByLabel("Text", { exact: true }).fill(String.raw`With $\alpha = 1$ and $\frac{1$.`);
  await page.getByText("This formula is no LaTeX").waitFor();
  await page.getByLabel("Caption: trajectories").fill("Mine.");
  await page.getByLabel("Conservation", { exact: true }).uncheck();
  await press(page, "Remove: result 1");
  await press(page, "Undo");
  await page.getByText("It fits in a link").waitFor();
  await page.reload();
  await page.getByText("It fits in a link").waitFor();
  await assertAccessible(page, "body");

  const reader = await site.open(t, { path: await linkOf(page) });
  await draws(reader, "result-1-paths", INKS.free);
  assert.deepEqual(await reader.locator("article figcaption p:has(> b)").allTextContents(), [
    "Figure 1. Trajectories. Mine.",
  ]);
  assert.equal((await printed(reader)).pictures.length, 1);
  await press(reader, "Edit a copy");
  await reader.getByText("It fits in a link").waitFor();
  assert.equal(await reader.getByLabel("Title").inputValue(), "Two orbits");
  await reader.getByLabel("Title").fill("My own");
  await reader.goBack();
  await press(reader, "Edit a copy");
  await reader.getByText("You have a draft").waitFor();
});

test("a fit prints on one sheet, and its recording is published only when it is ticked", async (t) => {
  const page = await site.open(t, { path: "#own" });
  await pick(page, "swing.csv", PENDULUM);
  await fitted(page);
  for (const format of ["A4", "Letter"]) {
    const { sheets, text, pictures } = await printed(page, format);
    assert.equal(sheets, 1);
    assert.match(text, /The law of swing\.csv.*24\.5\d+ ± 0\.00.*Good/s);
    assert.match(pictures.join(), /The prediction.*The residuals.*The potential.*Friction/s);
  }

  await press(page.locator(".own-file"), "Publish");
  const folder = unzipped((await saved(page, page, "Download the site")).buffer);
  assert.equal(JSON.parse(readFileSync(join(folder, "publication.json"))).parts[0].recording, null);
  assert.doesNotMatch(readFileSync(join(folder, "index.html"), "utf8"), /Held out/);
  const without = await site.open(t, { path: await linkOf(page) });
  assert.match(await recomputed(without), /cannot be checked, since its recording is not part/);

  await page.getByLabel("Put the recording in the page").check();
  await press(page, "Preview");
  await says(page, "result-1-residuals", /0\.005\d* RMS/);
  assert.match(await recomputed(page), /^The same digits/);

  // Noise does not compress, so a long recording passes a link's length.
  await page.getByRole("link", { name: "Yours" }).first().click();
  const rows = Array.from({ length: 9000 }, (_, i) => `${i / 50},${Math.cos(i / 25) + 1e-4 * Math.sin(i * i)}`);
  await pick(page, "long.csv", `t,x\n${rows.join("\n")}`);
  await page.getByRole("heading", { name: "long.csv" }).waitFor();
  await fitted(page);
  await press(page.locator(".own-file"), "Publish");
  await page.getByLabel(/Every reader then gets all of long/).check();
  await page.getByText(/It does not fit in a link.*Download the site/).waitFor();
});

test("a sweep over a recording runs in the page, asks for its file after a reload, and is published", async (t) => {
  const page = await site.open(t, { path: "#sweep" });
  const base = { system: { name: "data", file: "swing.csv" }, model: { form: "law" } };
  const definition = { base, vary: { "system.holdout": [0.2, 0.4] } };
  const table = { name: "swing.csv", buffer: PENDULUM };
  await drop(page, [{ name: "sweep.json", buffer: Buffer.from(JSON.stringify(definition)) }, table]);
  await page.getByText(/^2 runs\./).waitFor();
  await press(page, "Run");
  await page.getByText("2 runs, all finished").waitFor({ timeout: 90_000 });
  const cells = () => page.locator(".run-table tbody td:nth-last-child(2)").allTextContents();
  const errors = await cells();
  assert(errors.length === 2 && errors.every((error) => error > 0.005 && error < 0.02), String(errors));

  await page.reload();
  await page.getByText("this sweep needs the file “swing.csv”").waitFor();
  await page.getByText("2 of 2 runs finished").waitFor();
  await drop(page, [table]);
  await page.getByText("2 runs, all finished").waitFor();
  assert.equal((await printed(page)).pictures.length, 1);
  await press(page.locator("#sweep"), "Publish");
  await page.getByLabel("Put the recording in the page").check();
  assert.match(await recomputed(await site.open(t, { path: await linkOf(page) })), /^The same digits.* 2 runs/);
});

test("a sweep's slider gets its networks from the editor", async (t) => {
  const definition = { base: QUICK, vary: { "training.noise": [0.001, 0.1], "model.symmetry": [[], ["rotation"]] } };
  const page = await site.open(t, { path: link("sweep", { sweep: { definition } }) });
  await page.getByText(/^4 runs\./).waitFor();
  await press(page, "Run");
  await page.getByText("4 runs, all finished").waitFor({ timeout: 90_000 });
  await press(page.locator("#sweep"), "Publish");
  await page.getByText("Its sliders need 4 more models").waitFor();
  await press(page, "Preview");
  await page.getByRole("slider", { name: /Noise/ }).press("End", { timeout: 90_000 });
  await figure(page, "result-1-paths").getByText("σ = 0.1,").waitFor();
  await says(page, "result-1-paths", /No symmetry: at most .* Rotations: at most/);
});

test("a formula is learned with its symmetry and without in one step, and seen in any three coordinates", async (t) => {
  const system = {
    name: "formula",
    coordinates: ["x", "y", "h"],
    lagrangian: "(x'^2 + y'^2 + h'^2)/2 - (x^2 + y^2 + 4*h^2)/2",
    vectors: [["x", "y"]],
    q: [1, 0, 0.5],
    v: [0, 0.7, 0],
  };
  const experiment = { ...QUICK, system, model: { ...QUICK.model, symmetry: [] } };
  const page = await site.open(t, { path: link("own", { own: { mode: "formula" }, formula: { experiment } }) });
  await page.getByText("the formula has it").first().waitFor();
  await press(page, "With and without symmetry");
  await says(page, "formula-paths", /No symmetry: at most .* Rotations: at most/);
  await reach(page, "own .own-formula");
  await page.getByLabel("Projection", { exact: true }).selectOption("q");
  await page.getByLabel("First axis").selectOption({ label: "h" });
  await says(page, "formula-paths", /The arrow keys turn the view/);
  assert.match(await exportedText(page, "formula-paths"), /\bh\b.*\by\b.*\bx\b/);
  const other = await site.open(t, { path: page.url() });
  await says(other, "formula-paths", /No symmetry: .* Rotations: /);
  assert.equal(await other.getByLabel("Third axis").inputValue(), "0");
});

test("“Print” waits for the figures of sections that nobody has scrolled to", async (t) => {
  const before = (page) => page.addInitScript(() => (window.print = () => (window.printed = true)));
  const page = await site.open(t, { before, reducedMotion: "reduce", viewport: { width: 1280, height: 500 } });
  // A few of them are enough.
  await page.$$eval("article > section:not(#claim, #idea, #kepler, #about)", (all) =>
    all.forEach((one) => one.remove()),
  );
  assert.equal(await page.locator("#kepler figure").count(), 0);
  await page.keyboard.press("Control+p");
  await page.waitForFunction(() => window.printed, null, { timeout: 180_000 });
  const { text, pictures } = await printed(page);
  assert.equal(pictures.length, 5);
  assert.match(pictures[2], /Learned angular momentum.*100/s);
  assert.match(text, /The Noether Lab contributors/);
});
