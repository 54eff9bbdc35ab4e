import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { score, spread } from "../../www/sweep/statistics.js";
import { dataFactor, studiesOf } from "../../www/sweep/verdict.js";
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

test("failed runs rank last and stay in the median", () => {
  const reports = [
    { outcome: "diverged", t_valid: 1, max_position_error: 1 },
    ...[2, 3, 4].map((x) => ({ outcome: "completed", t_valid: x, max_position_error: x })),
    { outcome: "training_failed", t_valid: null, max_position_error: null },
  ];
  const [times, errors] = ["t_valid", "max_position_error"].map((key) =>
    spread(
      reports.map((report) => ({ report })),
      key,
    ),
  );
  assert.deepEqual([times.median, times.low, times.failed, errors.median, errors.high], [2, 0, 2, 4, Infinity]);
  assert(Number.isNaN(score(reports[1], "test_mse")));
});

test("the factor is exact for a power law", () => {
  const [study] = studiesOf(invented((samples, symmetric) => Math.sqrt(samples * (symmetric ? 30 : 1))).points);
  for (const index of [0, 1]) assert(Math.abs(dataFactor(study, index).times - 30) < 1e-9);
  assert.deepEqual(dataFactor(study, 2).range[0], { times: 10, bound: "more" });
});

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
