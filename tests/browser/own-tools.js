// What the tests of a visitor's own file have in common.

import assert from "node:assert/strict";
import axe from "axe-core";

export const pick = (page, name, text) =>
  page.locator("#own input[type=file]").setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });

/** The value of a constant, or of a figure such as the period, as the answer shows it. */
export async function constant(page, name, within = "#own") {
  const text = await page.locator(`${within} [data-name="${name}"] dd:visible`).textContent({ timeout: 90_000 });
  const plain = text.normalize("NFKC").replaceAll("−", "-");
  return parseFloat(plain.replace("(", "")) * 10 ** (/× 10(-?\d+)/.exec(plain)?.[1] ?? 0);
}

export async function chooseModel(page, form) {
  const menu = page.getByLabel("Model", { exact: true });
  await page.getByText("The kind of model").waitFor();
  if (!(await menu.isVisible())) await page.getByText("The kind of model").click();
  await menu.selectOption(form);
}

export function near(value, expected, tolerance) {
  assert(Math.abs(value - expected) <= tolerance, `${value} is not ${expected} ± ${tolerance}`);
}

export async function assertAccessible(page, within = "#own") {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate((part) => window.axe.run(part), within);
  assert.deepEqual(
    violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    [],
  );
  assert(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), "the page scrolls sideways");
}
