// A result stands under the settings that made it, with all that its report warns of.

import assert from "node:assert/strict";
import { test } from "node:test";
import { useSite } from "./harness.js";
import {
  QUICK,
  drop,
  exportedText,
  figure,
  labLink,
  link,
  press,
  reach,
  saved,
  says,
  type,
  words,
} from "./page-tools.js";

const site = useSite();
const still = { reducedMotion: "reduce" };
const footnote = (page, id) => figure(page, id).locator(".footnote").textContent();
const OUTDATED = "The settings have changed since the run";

test("a formula's result is marked once the formula has moved on, and says what made it", async (t) => {
  const page = await site.open(t, { path: link("own", { own: { mode: "formula" } }) });
  const own = page.locator(".own-formula");
  await own.getByLabel("Preset").selectOption("pendulum");
  await press(own, "Simulate it");
  await own.locator(".summary").getByText("g = 9.81").waitFor();
  assert(await own.getByText(OUTDATED).isHidden());
  for (const [text, state] of [
    ["g = 1.62, l = 1", "visible"],
    ["g = 9,81; l = 100 cm", "hidden"],
    ["g = ", "visible"],
  ]) {
    await own.getByLabel("Parameters", { exact: true }).fill(text);
    await own.getByText(OUTDATED).waitFor({ state });
  }
  await own.getByLabel("Preset").selectOption("double_well");
  await own.getByText(/Learning takes/).waitFor();
  assert(await own.getByText(OUTDATED).isVisible());
  assert.match(await exportedText(page, "formula-paths"), /cos\(theta\), g = 9\.81/);
});

test("a formula brings its form, its step and its noise", async (t) => {
  const page = await site.open(t, { path: link("own", { own: { mode: "formula" } }) });
  const own = page.locator(".own-formula");
  const [box, form] = [own.getByLabel("Lagrangian (a prime"), own.getByLabel("Form of the Lagrangian")];
  await own.getByText("the formula has it").first().waitFor();
  await box.fill("(x'^2 + y'^2)/2 + k*(x*y' - y*x')");
  await page.waitForFunction((menu) => menu.value === "quadratic", await form.elementHandle());
  await form.selectOption("mechanical");
  await own.getByText("The mechanical form cannot hold this formula").waitFor();

  await own.getByLabel("Preset").selectOption("double_well");
  await box.fill("m*x'^2/2 - k*x^2/2");
  await own.getByLabel("Parameters", { exact: true }).fill("m = 0.01, k = 200");
  await own.getByLabel("Start position").fill("5 mm");
  await own.getByPlaceholder("automatic: 0.0001").waitFor();
  await press(own, "Learn it");
  const error = await own.locator("[data-key=max_position_error]").getAttribute("data-value", { timeout: 90_000 });
  assert(error < 5e-5, error);
  await own.getByLabel("Noise σ").fill("0.1");
  await press(own, "Learn it");
  await own.locator(".summary").getByText("is larger than the motion").waitFor({ timeout: 90_000 });
});

test("while a training is paused, a new step draws the curves anew", async (t) => {
  const page = await site.open(t, { ...still, path: link("break", { break: { t_end: 8 } }) });
  const section = page.locator("#break");
  await section.getByLabel("Train: paper's").check();
  await section.getByText(/step [\d,]{3,} of/).waitFor();
  await press(section, "Pause");
  await reach(page, "break", "paused");
  await says(page, "break-paths", /at most.*at most/);
  const before = await words(page, "break-paths");
  await section.getByLabel("30% in").check();
  await says(page, "break-paths", /Rotations: at most.*Starts outside/);
  assert.notEqual(await words(page, "break-paths"), before);
  await section.getByLabel("0.005", { exact: true }).check();
  await figure(page, "break-charges").getByText("dt = 0.005").waitFor();
  await says(page, "break-paths", /at most.*at most/);
});

test("two tries that differ only in the velocity have different labels", async (t) => {
  const page = await site.open(t, { ...still, path: link("break", { break: { t_end: 2 } }) });
  for (let i = 0; i < 2; i++) {
    await reach(page, "break");
    await page.locator("#break").getByRole("button", { name: "Start velocity" }).first().press("ArrowDown");
  }
  await reach(page, "break");
  const labels = await page.getByRole("group", { name: "Your tries" }).getByRole("rowheader").allTextContents();
  assert.equal(new Set(labels.map((label) => label.slice(3))).size, 3, labels.join("\n"));
});

test("a true path that breaks down is named, on the first screen and in the lab", async (t) => {
  const start = { q: [0.001, 0, 0], v: [0, 1.8, 0] };
  const page = await site.open(t, { ...still, path: link("claim", { claim: { pair: "fast", start } }) });
  await reach(page, "claim");
  const text = await words(page, "claim");
  assert.match(text, /The true path broke down at t = 0/);
  assert.doesNotMatch(text, /from the true path up to t = 128/);
  await figure(page, "claim").getByText("The true path breaks down at t = 0.0000; errors end there.").waitFor();

  await page.goto(page.url().split("#")[0] + labLink({ ...QUICK, rollout: { t_end: 4, q: [1, 0, 0], v: [0, 0, 0] } }));
  await reach(page, "lab");
  const { warnings } = JSON.parse((await saved(page, page, "Save the report")).buffer);
  assert(warnings.length >= 2);
  assert.equal(await page.locator(".report .warnings li").count(), warnings.length);
  await page.locator(".runs").getByText("The true path breaks down").waitFor();
});

test("a comparison's small print has each run, and a model keeps its last integration", async (t) => {
  const page = await site.open(t, { path: labLink(QUICK) });
  await reach(page, "lab");
  await page.getByText("Integration", { exact: true }).click();
  await type(page, "Time step", "0.02");
  await press(page, "Integrate only");
  await page.getByLabel("Compare run 2").waitFor();
  const model = await saved(page, page, "Save the model");
  await page.getByLabel("Form of the Lagrangian").selectOption("general");
  await type(page, "Steps", "3");
  await press(page, "Train");
  await page.getByLabel("Compare run 1").check();
  await reach(page, "lab");
  assert.match(
    await footnote(page, "lab-charges"),
    /\[This run.*general form.*\[Run 1.*mechanical form.*dt = 0\.02.*dt = 0\.01/,
  );

  const fresh = await site.open(t, still);
  await drop(fresh, [model]);
  await reach(fresh, "lab");
  assert.match(await footnote(fresh, "lab-paths"), /The model in kepler\.safetensors.*dt = 0\.02/);
});
