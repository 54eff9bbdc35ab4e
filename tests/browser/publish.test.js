// Published pages as readers get them: from a link, as a site, and from a stranger.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { deflateSync } from "node:zlib";
import { serve } from "../../xtask/serve.js";
import { NOETHER, PHONE, ROOT, useSite } from "./harness.js";
import { assertAccessible, near } from "./own-tools.js";
import { INKS, QUICK, draws, drop, exportedRows, figure, press, reach, says, words } from "./page-tools.js";
import { published, recomputed, unzipped } from "./publish-tools.js";

const site = useSite();
const fixture = (name) => readFileSync(join(ROOT, "tests/fixtures", name));
const withSymmetry = (symmetry) => ({ ...QUICK, model: { ...QUICK.model, symmetry } });
const HOSTILE = `<img src="//example.com/a" onerror="alert(1)"> </style><script>alert(1)</script> <!--styles-->`;
const REQUEST = {
  title: `Orbits ${HOSTILE}`,
  text: String.raw`It costs $5 and $10. ${HOSTILE}

Then $\frac{1}{2} \textcolor{red}{m} \rule{900em}{900em}$, $\href{//example.com}{x}$ and $\def\a{b}\a$.`,
  experiments: [
    withSymmetry([]),
    withSymmetry(["rotation"]),
    { system: { name: "formula", preset: "harmonic_oscillator" }, model: { form: "exact" }, rollout: { t_end: 3 } },
  ],
  sweep: { base: QUICK, vary: { "system.eccentricity": [0.3, 0.6], "training.seed": [1, 2] } },
};

let made;
const once = (t) => (made ??= site.open(t).then((page) => published(page, REQUEST)));

/** Notes the name of every request to a worker. */
function spyOnWorkers() {
  const post = Worker.prototype.postMessage;
  window.asked = [];
  Worker.prototype.postMessage = function (message, ...transfer) {
    window.asked.push(message.name);
    post.call(this, message, ...transfer);
  };
}

async function assertOnlyText(page) {
  const article = page.locator("article.authored");
  assert.equal(await article.locator("h1").textContent(), REQUEST.title);
  assert.equal(await article.locator(".prose").first().textContent(), `It costs $5 and $10. ${HOSTILE}`);
  assert.equal(await article.locator("img, script, a, .prose [style], .prose [href], .prose [height]").count(), 0);
  assert.equal(await article.locator(".prose mfrac").count(), 1);
  assert.equal(await article.locator(".prose code").last().textContent(), String.raw`$\def\a{b}\a$`);
  assert.match(await page.locator(".ours").textContent(), /A user .* have not checked .* stored.* Noether Lab \d/);
}

test("a link opens on stored results, whose figures are live and whose digits come out again", async (t) => {
  const { link } = await once(t);
  const page = await site.open(t, { path: link, before: (page) => page.addInitScript(spyOnWorkers) });
  await Promise.all([INKS.free, INKS.symmetric].map((ink) => draws(page, "result-1-paths", ink)));
  await assertOnlyText(page);

  const before = await words(page, "result-1-paths");
  const handle = figure(page, "result-1-paths")
    .getByRole("button", { name: /Start position/ })
    .first();
  const { x, y } = await handle.boundingBox();
  await page.mouse.move(x + 18, y + 18);
  await page.mouse.down();
  await page.mouse.move(x - 40, y + 40, { steps: 4 });
  await page.mouse.up();
  await says(page, "result-1-paths", /Starts outside the training data/);
  await press(figure(page, "result-1-paths"), "Reset");
  await says(page, "result-1-paths", new RegExp(`^${before.replace(/[^\w ]/g, ".")}$`));

  // With k = 1.5 the oscillator is at cos(√k t).
  await says(page, "result-2-paths", /up to t = 3/);
  await page.getByRole("slider", { name: "k" }).press("End");
  await page.waitForFunction(
    () => document.querySelector('[data-figure="result-2-paths"] .status').dataset.state === "done",
  );
  await reach(page, "published");
  near(Number((await exportedRows(page, "result-2-paths")).at(-1).x), Math.cos(3 * Math.sqrt(1.5)), 1e-6);

  await says(page, "result-3-paths", /up to t = 4/);
  const first = await words(page, "result-3-paths");
  await page.getByRole("slider", { name: "Eccentricity" }).press("End");
  await says(page, "result-3-paths", new RegExp(`^(?!${first.replace(/[^\w ]/g, ".")}).*up to t = 4`));
  near(Number((await exportedRows(page, "result-3-paths"))[0].x), 1 / 1.6, 1e-9);
  assert(!(await page.evaluate(() => window.asked)).includes("run"), "nothing is trained");

  assert.match(await recomputed(page), /^The same digits\. All \d+ stored values of 7 runs/);
  await assertAccessible(page, "body");
  await page.getByRole("button", { name: "Open in the lab" }).first().click();
  await reach(page, "lab");
  assert.match(await words(page, "lab-paths"), /No symmetry: at most .* Rotations: at most/);
  assert.match(await figure(page, "lab-paths").locator(".footnote").textContent(), /model in a published page/);
  await page.goBack();
  await draws(page, "result-1-paths", INKS.symmetric);
});

test("the site works from a sub-folder and from a disk, and tells of a number that was altered", async (t) => {
  const folder = unzipped((await once(t)).site);
  const server = await serve({ folder, prefix: "/a/b/" });
  t.after(server.close);
  const page = await site.open(t, { path: server.url, ...PHONE, colorScheme: "dark" });
  const strays = [];
  page.on("request", (request) => request.url().startsWith(server.url) || strays.push(request.url()));
  await says(page, "result-3-paths", /up to t = 4/);
  await assertOnlyText(page);
  await assertAccessible(page, "body");
  await page.getByRole("button", { name: "Open in the lab" }).nth(1).click();
  await reach(page, "lab");
  assert.deepEqual([strays, server.requests.filter((path) => !path.startsWith("/a/b/"))], [[], []]);

  const disk = pathToFileURL(join(folder, "index.html")).href;
  for (const options of [
    { path: server.url, javaScriptEnabled: false },
    { path: disk, ...PHONE },
  ]) {
    const still = await site.open(t, { ...options, ready: false });
    const pictures = still.locator("figure svg:visible");
    assert.equal(await pictures.count(), 5);
    for (const picture of await pictures.all()) assert((await picture.locator("polyline").count()) > 10);
    assert.equal(await still.locator("button:visible, input:visible").count(), 0);
    await assertOnlyText(still);
    if (options.path === disk) await assertAccessible(still, "body");
  }
  const rerun = [
    "run",
    join(folder, "result-1/experiment-2.json"),
    "--model",
    join(folder, "result-1/model-2.safetensors"),
  ];
  const stored = JSON.parse(readFileSync(join(folder, "publication.json")));
  const { report } = stored.parts[0].runs[1];
  near(JSON.parse(execFileSync(NOETHER, rerun)).max_position_error, report.max_position_error, 1e-6);
  assert.equal(readFileSync(join(folder, "result-3/results.csv"), "utf8").trim().split("\n").length, 5);

  report.max_position_error /= 100;
  writeFileSync(join(folder, "publication.json"), JSON.stringify({ ...stored, parts: stored.parts.slice(0, 1) }));
  const altered = await site.open(t, { path: server.url });
  assert.match(
    await recomputed(altered),
    /digits differ.* 1 came out otherwise.*Result 1 \(Kepler\), run 2max_position_error/,
  );
});

test("a link that is cut, or that unpacks to too much, gets a message", async (t) => {
  const page = await site.open(t, { path: (await once(t)).link.slice(0, -20) });
  await page.getByText("This link is cut short or damaged").waitFor();
  await page.goto(page.url().replace(/p1\..*/, `p1.${deflateSync(Buffer.alloc(30e6)).toString("base64url")}`));
  await page.getByText("This link unpacks to more than").waitFor();
  await page.goto((await once(t)).link.replace("#", "?embed=result-1-paths#"));
  await page.waitForURL((url) => !url.search);
  await page.getByText("we have not checked them").waitFor();
  await assert.rejects(published(page, { experiment: [] }), /takes no “experiment”/);
  await assert.rejects(published(page, { title: "x".repeat(201) }), /title: it has 201 characters/);
});

test("a link and a site of version 1 still open, and the example recomputes", async (t) => {
  const page = await site.open(t, { path: String(fixture("published-link-1.txt")) });
  await says(page, "result-3-residuals", /0\.005\d* RMS/);
  await says(page, "result-4-paths", /No symmetry: .* Rotations: .*up to t = 30/);
  assert.match(await page.locator('[data-name="w"]').textContent(), /24\.526\d ± 0\.00/);
  assert.match(await page.locator('[data-name="last period"]').textContent(), /1\.303 s/);
  await drop(page, [{ name: "page.zip", buffer: fixture("published-site-1.zip") }]);
  await page.getByText("It fits in a link").waitFor();
  assert.equal(await page.locator("#publish .part").count(), 4);

  await page.getByRole("link", { name: "an example" }).click();
  await says(page, "result-1-space", /up to t = 500/);
  assert.match(await recomputed(page), /^The same digits/);
});
