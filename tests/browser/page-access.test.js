// Every section and view, as axe-core and a narrow screen find it.

import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import { PHONE, useSite } from "./harness.js";
import { QUICK, frames, link, press, reach } from "./page-tools.js";

const site = useSite();

async function check(page) {
  await frames(page);
  const { violations } = await page.evaluate(() => window.axe.run());
  assert.deepEqual(
    violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 120)}`)),
    [],
  );
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), page.viewportSize().width);
}

for (const [name, options] of Object.entries({
  "on a light desktop": {},
  "on a dark phone": { ...PHONE, colorScheme: "dark" },
})) {
  test(`${name} axe-core finds no violation, and nothing is wider than the screen`, async (t) => {
    const path = link("claim", { lab: { run: { experiment: QUICK, file: null } } });
    const page = await site.open(t, { ...options, path, reducedMotion: "reduce" });
    await page.evaluate(axe.source);
    await page.keyboard.press("Shift");
    for (const part of await page.locator("article [data-module]").elementHandles()) {
      await part.evaluate((element) => element.scrollIntoView());
      await page.waitForFunction((element) => element.matches(".mounted"), part);
    }
    await reach(page, "break");
    await reach(page, "two_particle");
    await check(page);
    const alternatives = await page
      .locator("#claim, #kepler, #two_particle, #break")
      .getByRole("img")
      .evaluateAll((all) => all.map((one) => one.ariaLabel));
    assert(
      alternatives.length > 10 && alternatives.every((text) => /\d\.\d|not yet/.test(text)),
      alternatives.join("\n"),
    );

    for (const view of (await page.locator(".masthead nav a").all()).slice(1)) {
      await view.click();
      await page.waitForSelector(".view.mounted:not([hidden])");
      if (await page.locator("#lab").isVisible()) await reach(page, "lab");
      await check(page);
    }
    await press(page, "Share");
    await check(page);
  });
}
