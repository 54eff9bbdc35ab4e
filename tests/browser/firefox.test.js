// The main flows in a second browser. Its frozen digits are in digits.test.js.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, useSite } from "./harness.js";
import { constant, near } from "./own-tools.js";
import { INKS, QUICK, draws, labLink, press, reach, says, stateOf, words } from "./page-tools.js";

const [site, chromium] = [useSite({ name: "firefox" }), useSite()];

test("the first screen draws both networks, and a drag integrates them again", async (t) => {
  const page = await site.open(t);
  assert.match(await page.evaluate(() => navigator.userAgent), /Firefox/);
  await reach(page, "claim");
  const distances = [...(await words(page, "claim")).matchAll(/at most ([\d.]+) from/g)];
  assert(distances[0][1] > 3 && distances[1][1] < 0.3, distances.join());
  for (const ink of [INKS.free, INKS.symmetric]) await draws(page, "claim", ink);

  const handle = page.locator("#claim").getByRole("button", { name: "Start position" }).first();
  const { x, y, width, height } = await handle.boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 - 12, y + height / 2 + 20, { steps: 4 });
  await page.mouse.up();
  await says(page, "claim", /Starts outside the training data/);
  await reach(page, "claim");
  assert(stateOf(page).claim.start.q[1] < -0.2);
});

test("a recording gives its law and its figures", async (t) => {
  const page = await site.open(t, { path: "#own" });
  await page.locator("#own input[type=file]").setInputFiles(join(ROOT, "www/own/examples/simulated-pendulum.csv"));
  near(await constant(page, "w"), 24.525, 0.02);
  await page.locator(".verdict[data-verdict=good]").waitFor();
  await draws(page, "own-prediction", INKS.symmetric);
});

test("a link that Chromium shares shows the same figures, and a published link opens", async (t) => {
  const sender = await chromium.open(t, { path: labLink(QUICK) });
  await reach(sender, "lab");
  await press(sender, "Share");
  const { hash } = new URL(await sender.getByRole("dialog").getByRole("textbox").inputValue());
  const page = await site.open(t, { path: hash });
  await reach(page, "lab");
  assert.equal(await words(page, "lab-charges"), await words(sender, "lab-charges"));

  const link = readFileSync(join(ROOT, "tests/fixtures/published-link-1.txt"), "utf8").trim();
  await says(await site.open(t, { path: link }), "result-1-paths", /up to t = /);
});
