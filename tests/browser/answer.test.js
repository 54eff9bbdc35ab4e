import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, useSite } from "./harness.js";
import { shows } from "./sweeps.js";

const site = useSite();
const read = (name) => JSON.parse(readFileSync(join(ROOT, "www/sweep", name), "utf8"));
const SHIPPED = read("answer.json");

/** The shipped results with each time replaced by `time(samples, symmetric)`. */
function invented(time) {
  const points = SHIPPED.points.map((row) => {
    const { training, model } = row.report.experiment;
    return { ...row, report: { ...row.report, t_valid: time(training.samples, model.symmetry.length > 0) } };
  });
  return { ...SHIPPED, points };
}

async function section(t, results) {
  const before = (page) => results && page.route("**/answer.json", (route) => route.fulfill({ json: results }));
  const page = await site.open(t, { path: "#answer", before, serviceWorkers: "block" });
  await page.locator("#answer table").waitFor();
  return page;
}

test("the verdict follows the results, whichever way they fall", async (t) => {
  for (const [time, words] of [
    [(n, symmetric) => Math.sqrt(n * (symmetric ? 30 : 1)), /worth 30 times the data[^]*No setting goes against/],
    [(n, symmetric) => (symmetric ? 100 : 0), /more data than we tried[^]*in 12 it does not get there/],
    [(n, symmetric) => (symmetric ? 1 : 2), /saves no data[^]*48 settings go against the paper/],
  ]) {
    const text = await (await section(t, invented(time))).locator("#answer").innerText();
    assert.match(text, words);
    assert.doesNotMatch(text, /NaN|undefined/);
  }
});

test("the shipped results are the whole of their definition, and open as a sweep", async (t) => {
  assert.deepEqual([SHIPPED.points.length, SHIPPED.sweep.vary], [480, read("answer.sweep.json").vary]);
  const page = await section(t);
  assert.equal(await page.locator("#answer tbody tr").count(), 12);
  await page.getByRole("button", { name: "Explore all 480 runs" }).click();
  await shows(page, "480 of 480 runs finished");
});
