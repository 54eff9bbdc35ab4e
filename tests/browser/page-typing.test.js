// What people type: one reader for all boxes, no click lost, and an address that keeps up.

import assert from "node:assert/strict";
import { test } from "node:test";
import { useSite } from "./harness.js";
import { QUICK, figure, link, press, reach, slowClick, stateOf, type } from "./page-tools.js";

const site = useSite();
const stateIn = (address) => stateOf({ url: () => address });

test("the lab's boxes say what they understood, and nothing runs on a box that cannot be read", async (t) => {
  const page = await site.open(t, { path: link("lab", { lab: { form: QUICK } }) });
  await page.getByText("Integration", { exact: true }).click();
  for (const [label, text, understood] of [
    ["Samples", "1,000", "1000"],
    ["Time step", "33 ms", "0.033"],
    ["End time", "pi/4", "0.7853982"],
    ["Start: velocity", "0,1,0", "0, 1, 0"],
    ["Start: position", "0,5; 0,25; 0", "0.5, 0.25, 0"],
  ]) {
    await type(page, label, text);
    await page.getByText(`Read as ${understood}`, { exact: true }).waitFor();
  }
  await page.getByLabel("Mass m").fill("1,000");
  await slowClick(page.getByRole("button", { name: "Train", exact: true }));
  await page.getByText("“1,000” could be 1000 or 1").waitFor();
  await page.waitForFunction(() => document.activeElement.value === "1,000");
  assert.equal(stateOf(page).lab.run, null);

  // The note goes with this click, and moves all that is under it.
  await page.getByLabel("Mass m").fill("1.5");
  await slowClick(page.getByLabel("Learn a linear drag"));
  await press(page, "Train");
  await reach(page, "lab");
  const { system, model, training, rollout } = stateOf(page).lab.run.experiment;
  assert.deepEqual(
    [system.mass, model.drag, training.samples, rollout.dt, rollout.q],
    [1.5, true, 1000, 0.033, [0.5, 0.25, 0]],
  );
});

test("the first click after typing a formula counts", async (t) => {
  const page = await site.open(t, { path: link("own", { own: { mode: "formula" } }) });
  const own = page.locator(".own-formula");
  await own.getByText("the formula has it").first().waitFor();
  await own.getByLabel("Noise σ").fill("0,002");
  await slowClick(own.getByLabel("Reflections"));
  await page.waitForURL((url) => stateIn(url.href).formula.experiment?.model.symmetry.includes("reflection"));
  assert.equal(stateOf(page).formula.experiment.training.noise, 0.002);
});

test("long work says how long before it starts", async (t) => {
  const form = { system: { name: "n_body", bodies: 85 }, model: { width: 512 }, training: { method: "paper" } };
  const page = await site.open(t, { path: link("lab", { lab: { form } }) });
  await page.getByText(/Takes roughly [\d.]+ weeks/).waitFor();
});

test("a held key stays within what browsers let a page write, and Share has the last state", async (t) => {
  const asSafari = () => {
    let writes = 0;
    for (const name of ["replaceState", "pushState"]) {
      const write = history[name].bind(history);
      history[name] = (...given) => {
        if (++writes > 100) throw new DOMException("more than 100 times per 30 seconds", "SecurityError");
        write(...given);
      };
    }
  };
  const before = (page) => page.addInitScript(asSafari);
  const page = await site.open(t, { before, reducedMotion: "reduce", path: "#kepler" });
  await figure(page, "kepler-paths").locator("canvas[tabindex]").waitFor();
  await figure(page, "kepler-paths")
    .getByRole("img")
    .evaluate((canvas) => {
      for (let i = 0; i < 250; i++)
        canvas.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true }));
      document.getElementById("share").click();
    });
  const shared = await page.getByRole("dialog").getByRole("textbox").inputValue();
  assert.equal(stateIn(shared).kepler.turn[0], (-25 + 2500) % 360);
  await page.waitForURL(shared);
  assert.equal(await page.locator(".notice").count(), 0);
});
