// Drives the built site in real Chromium, from a sub-folder of a static server.
//
//   const site = useSite();                  // once per file; useSite({ webgpu: true }) has the software adapter
//   test("…", async (t) => {
//     const page = await site.open(t);       // a fresh profile; a console error fails the test
//   });

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import { launch } from "../../xtask/browsers.js";
import { serve } from "../../xtask/serve.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const TARGET = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target");
/** The command line, which `cargo xtask test` builds first. */
export const NOETHER = join(TARGET, "release", process.platform === "win32" ? "noether.exe" : "noether");
/** A Python that has the package, as `cargo xtask test` sets it up. */
export const PYTHON = process.env.NOETHER_PYTHON ?? "python3";
/** Context options for a narrow phone. */
export const PHONE = { viewport: { width: 360, height: 740 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true };

/** A path in the reference folder beside the checkout. Where that is absent, skips the test and gives null. */
export function shared(t, path) {
  const file = resolve(ROOT, "../shared", path);
  if (existsSync(file)) return file;
  assert(!process.env.NOETHER_REQUIRE_SHARED, `${file} is missing`);
  t.skip(`skipped: ../shared/${path} is absent`);
  return null;
}

/** Saves a picture of a page or of a locator in target/screenshots/, and gives its path. */
export async function screenshot(subject, name, options = {}) {
  const path = join(TARGET, "screenshots", `${name}.png`);
  await subject.screenshot({ path, ...options });
  return path;
}

/** Starts a server and a browser. `folder` defaults to dist/. */
export async function startSite({ webgpu = false, args = [], folder } = {}) {
  const server = await serve({ folder, prefix: "/some/folder/" });
  const browser = await launch({ webgpu, args }).catch(async (error) => {
    await server.close();
    throw error;
  });

  /**
   * Opens the page in a fresh profile and waits for its first figure.
   * - `path` follows the site's address, or is a whole address.
   * - `before(page)` runs before the page loads.
   * - `allow` matches the console errors that are expected.
   * - Other options go to Playwright's context: viewport, colorScheme, reducedMotion, serviceWorkers…
   * `page.errors` collects console errors, uncaught exceptions and requests to other hosts. Given a test `t`,
   * the profile closes with it, and any such error fails it.
   */
  async function open(t, { path = "", before, allow, ready = true, ...options } = {}) {
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
    const errors = [];
    const note = (text) => allow?.test(text) || errors.push(text);
    context.on("console", (message) => message.type() === "error" && note(message.text()));
    context.on("weberror", (event) => note(event.error().stack ?? String(event.error())));
    context.on("request", (request) => {
      const { protocol, hostname } = new URL(request.url());
      if (protocol.startsWith("http") && hostname !== "127.0.0.1") note(`request to ${request.url()}`);
    });
    t?.after(async () => {
      await context.close();
      assert.deepEqual(errors, [], "the page reported errors");
    });
    const page = Object.assign(await context.newPage(), { errors });
    await before?.(page);
    await page.goto(new URL(path, server.url).href);
    if (ready) {
      await page.waitForFunction(() => window.noether?.ready !== undefined);
      await page.evaluate(async () => void (await window.noether.ready));
    }
    return page;
  }

  const close = () => Promise.all([browser.close(), server.close()]);
  return { url: server.url, requests: server.requests, browser, open, close, unplug: server.close };
}

/** The site of one test file: started on first use and closed after the last test. */
export function useSite(options) {
  let started;
  const start = () => (started ??= startSite(options));
  after(async () => (await started)?.close());
  return { start, open: async (t, settings) => (await start()).open(t, settings) };
}
