// Links, embedding, and the offline copy.

import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { DIST } from "../../xtask/serve.js";
import { startSite, useSite } from "./harness.js";
import {
  INKS,
  QUICK,
  draws,
  figure,
  hasty,
  labLink,
  link,
  press,
  reach,
  saved,
  says,
  settles,
  stateOf,
  words,
} from "./page-tools.js";

const site = useSite();
const still = { reducedMotion: "reduce" };

test("a link gives the same digits and the same picture in a fresh browser", async (t) => {
  const page = await site.open(t, { path: link("lab", { lab: { form: { ...QUICK, backend: "auto" } } }) });
  await press(page, "Train");
  await reach(page, "lab");
  await page.getByLabel("Projection", { exact: true }).selectOption("01");
  await press(page, "Share");
  const address = await page.getByRole("dialog").getByRole("textbox").inputValue();
  await press(page, "Close");
  const { experiment } = stateOf(page).lab.run;
  assert(
    experiment.backend === "cpu" && experiment.system.eccentricity === 0.8,
    "every field, and the backend that ran",
  );

  const fresh = await site.open(t, { path: address });
  await reach(fresh, "lab");
  const table = async (one) => (await saved(one, figure(one, "lab-charges"), "CSV")).buffer.toString();
  assert.equal(await table(fresh), await table(page));
  const picture = await draws(page, "lab-paths", INKS.symmetric);
  await draws(fresh, "lab-paths", INKS.symmetric, ({ count, sum }) => count === picture.count && sum === picture.sum);
});

test("a link of version 1 opens, and Back and Forward work", async (t) => {
  const page = await site.open(t, { ...still, path: "#break/1.eyJicmVhayI6eyJ0X2VuZCI6NCwicHJlY2lzaW9uIjoiZjY0In19" });
  await reach(page, "break");
  const first = await words(page, "break-charges");
  await page.getByLabel("f32").check();
  await reach(page, "break");
  const second = await words(page, "break-charges");
  assert.notEqual(second, first);
  await page.locator(".masthead").getByRole("link", { name: "Lab", exact: true }).click();
  await page.getByRole("heading", { name: "The lab" }).waitFor();
  for (const [move, expected] of [
    ["goBack", second],
    ["goBack", first],
    ["goForward", second],
  ]) {
    await page[move]();
    await reach(page, "break");
    assert.equal(await words(page, "break-charges"), expected);
    assert(await page.getByLabel(expected === first ? "f64" : "f32", { exact: true }).isChecked());
  }
});

test("a link asks before long work", async (t) => {
  const page = await site.open(t, {
    path: labLink({ system: { name: "kepler" }, training: { method: "paper", seed: 2 } }),
  });
  await reach(page, "lab", "asking");
  const held = await page.locator("#lab .status").textContent();
  await page.waitForTimeout(500);
  assert.equal(await page.locator("#lab .status").textContent(), held);
  await page.reload();
  await reach(page, "lab", "asking");
  await press(page, "Continue");
  await reach(page, "lab", "working");
  await press(page, "Reset");

  await page.goto(page.url().split("#")[0] + link("break", { break: { t_end: 9e5 } }));
  await reach(page, "break", "asking");
});

test("the page's own figures never ask, and neither do Back and Forward", async (t) => {
  const path = `?embed=two_particle-paths${link("two_particle", { two_particle: { projection: "23" } })}`;
  await settles(await site.open(t, { ...hasty, path }), "two_particle", "done");

  const page = await site.open(t, { ...hasty, path: "#break" });
  await settles(page, "break", "done");
  await page.getByLabel("0.005", { exact: true }).check();
  await page.getByLabel("f64", { exact: true }).check();
  await page.goBack();
  await figure(page, "break-paths").getByText("in f32, dt = 0.005").waitFor();
  await settles(page, "break", "done");
});

test("one Continue resumes all that a link has started", async (t) => {
  const state = { break: { t_end: 130 }, lab: { run: { experiment: QUICK, file: null } } };
  const page = await site.open(t, { ...hasty, path: link("break", state) });
  await settles(page, "break", "asking");
  await page.locator(".masthead").getByRole("link", { name: "Lab", exact: true }).click();
  await settles(page, "lab", "asking");
  await press(page, "Continue");
  await Promise.all(["lab", "break"].map((place) => settles(page, place, "done")));
});

test("a broken or hostile link gets a message and a working page", async (t) => {
  const page = await site.open(t, still);
  const markup = "<img src=x onerror=alert(1)>";
  const links = [
    [labLink(QUICK).slice(0, -9), /cut short/],
    ["#keplr", /no part “keplr”/],
    ["#claim/7.e30", /version 7/],
    [`#claim/1.${"A".repeat(70_000)}`, /longer than/],
    [link("claim", { claim: { start: { q: [1e308, markup], v: null } } }), /claim\.start/],
    [link("claim", { claim: { recipe: { model: { width: 1e9 }, training: {} } } }), /model\.width/],
    [link("kepler", JSON.parse('{"kepler": {"__proto__": {"polluted": 1}, "turn": [null, {}]}}')), /kepler\.turn/],
    [link("idea", { idea: { system: "constructor" } }), /idea\.system/],
    [link("break", { break: { dt: -1 } }), /rollout\.dt/],
    [labLink({ system: { name: markup } }), /<img src=x.* is no known system/],
    [labLink({ ...QUICK, training: { steps: 1e12 } }), /training\.steps/],
    [link("lab", { lab: { run: { experiment: null, file: null }, compare: [7] } }), /lab\.compare/],
    [link("lab", { lab: { run: { experiment: QUICK, file: "mine.safetensors" } } }), /needs the model file/],
  ];
  const address = page.url();
  for (const [hash, message] of links) {
    await page.goto("about:blank");
    await page.goto(address + hash);
    await page.locator(":is(#notices, .problem):visible").filter({ hasText: message }).first().waitFor();
    assert.equal(await page.evaluate(() => document.querySelector('img[src="x"]') ?? {}.polluted), undefined);
  }
  await press(page, "Train");
  await reach(page, "lab");
});

test("the snippet, one click away, embeds one figure", async (t) => {
  const page = await site.open(t, { ...still, path: link("two_particle", { two_particle: { projection: "23" } }) });
  await reach(page, "two_particle");
  await press(figure(page, "two_particle-paths"), "Embed");
  const snippet = await page.getByRole("dialog").getByRole("textbox").inputValue();
  const host = await page.context().newPage();
  await host.route("**/host.html", (route) => route.fulfill({ contentType: "text/html", body: snippet }));
  await host.goto(new URL("host.html", page.url()).href);
  const frame = await (await host.waitForSelector("iframe")).contentFrame();
  await reach(frame, "two_particle");
  await says(frame, "two_particle-paths", /Rotations and translations: at most \S+ from the true path up to t = 8/);
  assert(await frame.getByLabel("Time", { exact: true }).isVisible());
  assert.equal(await frame.locator("figure:visible").count(), 1);
  assert.equal(await frame.locator(":is(h1, h2, nav):visible").count(), 0);
  assert(await frame.evaluate(() => document.documentElement.scrollHeight <= innerHeight), "the frame is tall enough");
});

test("after one visit the page works offline, and a new release replaces the kept one", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "noether-site-"));
  cpSync(DIST, folder, { recursive: true });
  const own = await startSite({ folder });
  t.after(() => own.close().then(() => rmSync(folder, { recursive: true })));
  const page = await own.open(null, still);
  const kept = async (version) => {
    while (
      !(await page.evaluate(
        async (v) => navigator.serviceWorker.controller && (await caches.keys()).every((name) => name.endsWith(v)),
        version,
      ))
    ) {
      await page.waitForTimeout(100);
    }
  };
  const old = readdirSync(folder)
    .find((name) => name.startsWith("www-"))
    .slice(4);
  await kept(old);

  renameSync(join(folder, `www-${old}`), join(folder, "www-next"));
  for (const file of ["index.html", "sw.js"].map((name) => join(folder, name))) {
    writeFileSync(file, readFileSync(file, "utf8").replaceAll(old, "next").replace("<title>", "<title>Next "));
  }
  await page.reload();
  await kept("next");

  await own.unplug();
  await page.reload();
  await page.evaluate(() => window.noether.ready);
  assert.match(await page.title(), /^Next /);
  assert.equal((await page.evaluate((given) => window.noether.run(given), QUICK)).outcome, "completed");
  await page.locator('.contents a[href="#two_particle"]').click();
  await reach(page, "two_particle");
  assert.deepEqual(page.errors, []);
});
