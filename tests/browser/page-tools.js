// What the tests of the page, and its benchmark, have in common.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { DIST } from "../../xtask/serve.js";

/** How long work may take on a busy machine before a test gives up, in milliseconds. */
const timeout = 1000 * (process.env.NOETHER_PATIENCE ?? 120);

export const INKS = { free: [0xbf, 0x4a, 0x00], symmetric: [0x00, 0x68, 0xb0], data: [0xfa, 0xf0, 0xcd] };

/** A small experiment that trains in a moment. */
export const QUICK = {
  system: { name: "kepler" },
  model: { form: "mechanical", width: 6 },
  training: { method: "fast", steps: 8, samples: 512 },
  rollout: { t_end: 4 },
  backend: "cpu",
};

export const link = (place, state) => `#${place}/1.${Buffer.from(JSON.stringify(state)).toString("base64url")}`;
export const labLink = (experiment) => link("lab", { lab: { run: { experiment, file: null } } });
export const stateOf = (page) => JSON.parse(Buffer.from(page.url().split("/1.")[1] ?? "e30", "base64url"));

export const figure = (page, id) => page.locator(`[data-figure="${id}"]`);
/** A figure's text alternative. */
export const words = (page, id) => figure(page, id).getByRole("img").getAttribute("aria-label");
export const press = (within, name) => within.getByRole("button", { name, exact: true }).click();
/** Waits until the page has taken in what was done to it, and has drawn that. */
export const frames = (page) =>
  page.evaluate(async () => {
    const { drawn } = await import(new URL("figure/sheet.js", document.querySelector("[rel=icon]").href).href);
    for (let i = 0; i < 4 || document.querySelector("[aria-busy=true]"); i++) await new Promise(requestAnimationFrame);
    await drawn();
    // A picture reaches its canvas with the painter's next frame.
    for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame);
  });

/** Waits until a section's work is in this state, and has been drawn. On a busy machine it may have to say "Continue". */
export async function reach(page, place, state = "done") {
  const reached = ([place, state]) => {
    const status = document.querySelector(`#${place} .status`);
    if (status?.dataset.state === "asking" && state !== "asking") status.querySelector("button").click();
    return status?.dataset.state === state;
  };
  await frames(page);
  await page.waitForFunction(reached, [place, state], { timeout, polling: 50 });
  await frames(page);
}

/** Waits until a figure's text alternative matches. */
export async function says(page, id, pattern) {
  const matches = ([id, source]) =>
    new RegExp(source).test(document.querySelector(`[data-figure="${id}"] canvas`)?.ariaLabel);
  await page.waitForFunction(matches, [id, pattern.source], { timeout }).catch(async () => {
    throw new Error(`${id} never said ${pattern}: ${await words(page, id)}`);
  });
}

/** Goes to a section as a reader does, and waits for its figures. */
export async function visit(page, place) {
  await page.locator(`.contents a[href="#${place}"]`).click();
  await page.waitForSelector(`#${place} .mounted`, { state: "attached" });
}

/** The numbers that follow `label` in a text alternative, such as "Largest δL_NN: 2×10^−6 (rotations), 0.3 (…)". */
export function values(text, label) {
  const list = text.slice(text.indexOf(`${label}: `) + label.length).split(/\)\. |\)\.$/)[0];
  return [...list.matchAll(/([\d.]+)(?:×10\^(−?\d+))? \(/g)].map(
    ([, digits, power]) => digits * 10 ** (power?.replace("−", "-") ?? 0),
  );
}

/**
 * Waits until a figure's pixels of this colour are as `expected`, and gives them. Nothing tells the page when the
 * painter's picture has reached the screen, and on a busy machine that takes any number of frames.
 */
export async function draws(page, id, color, expected = ({ count }) => count > 100) {
  const end = Date.now() + timeout / 4;
  for (;;) {
    const picture = await painted(page, id, color);
    if (expected(picture)) return picture;
    if (Date.now() > end) throw new Error(`${id} stayed at ${JSON.stringify(picture)}, and never met ${expected}`);
  }
}

/** How many of a figure's pixels have this colour, and a sum over their places that tells pictures apart. */
async function painted(page, id, color) {
  await figure(page, id).locator(".stage").scrollIntoViewIfNeeded();
  await page.waitForFunction((id) => document.querySelector(`[data-figure="${id}"] canvas`).width > 1, id);
  await frames(page);
  return figure(page, id).evaluate((element, color) => {
    let [count, sum] = [0, 0];
    for (const canvas of element.querySelectorAll("canvas")) {
      const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
      copy.drawImage(canvas, 0, 0);
      const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
      for (let i = 0; i < data.length; i += 4) {
        if (data[i + 3] > 200 && color.every((part, k) => Math.abs(data[i + k] - part) < 12))
          [count, sum] = [count + 1, sum + i];
      }
    }
    return { count, sum };
  }, color);
}

/** The file that a button downloads. */
export async function saved(page, within, name) {
  await page.locator("[aria-busy=true]").waitFor({ state: "detached" });
  const [download] = await Promise.all([page.waitForEvent("download"), press(within, name)]);
  return { name: download.suggestedFilename(), buffer: readFileSync(await download.path()) };
}

/** Drops files, each `{ name, buffer }`, on the page. */
export async function drop(page, files) {
  const make = (files) => {
    const transfer = new DataTransfer();
    for (const [name, text] of files)
      transfer.items.add(new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], name));
    return transfer;
  };
  const dataTransfer = await page.evaluateHandle(
    make,
    files.map(({ name, buffer }) => [name, buffer.toString("base64")]),
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

/** Each file that the server was asked for, with its gzipped size in bytes. */
export function gzippedSizes(requests, url) {
  const files = new Set(requests.map((path) => path.slice(new URL(url).pathname.length).split("?")[0] || "index.html"));
  return [...files].map((file) => ({ file, bytes: gzipSync(readFileSync(join(DIST, file))).length }));
}

/** A figure's CSV file, as one object for each row. */
export async function exportedRows(page, id) {
  const text = (await saved(page, figure(page, id), "CSV")).buffer.toString().replace(/^\ufeff/, "");
  const cells = (line) =>
    [...line.matchAll(/(?:^|,)(?:"((?:[^"]|"")*)"|([^,]*))/g)].map(([, quoted, bare]) => quoted ?? bare);
  const [head, ...rows] = text.trim().split("\n").map(cells);
  return rows.map((row) => Object.fromEntries(head.map((name, i) => [name, row[i]])));
}

/** The words of a figure's SVG file. */
export async function exportedText(page, id) {
  const svg = (await saved(page, figure(page, id), "SVG")).buffer.toString();
  return [...svg.matchAll(/<text [^>]*>\n(.*)\n/g)].map(([, text]) => text).join(" ");
}

/** Types into a box, and leaves it. */
export async function type(within, label, text) {
  const box = within.getByLabel(label, { exact: true });
  await box.fill(text);
  await box.press("Tab");
}

/** A click as slow as a hand's, during which the page has time to answer the box that it leaves. */
export const slowClick = (locator) => locator.click({ delay: 400 });

/** The training step that a part's status shows. */
export const stepOf = async (page, place = "lab") =>
  Number(/step ([\d,]+)/.exec(await page.locator(`#${place} .status`).first().textContent())?.[1].replaceAll(",", ""));

/** A training that a test never sees the end of. */
export const ENDLESS = {
  ...QUICK,
  model: { form: "mechanical", width: 32 },
  training: { method: "paper", steps: 1e7 },
};

/** Starts the lab's training and pauses it. Gives its step. */
export async function trainAndPause(page) {
  await press(page, "Train");
  await page.getByText(/steps\/s/).waitFor();
  await press(page.locator("#lab"), "Pause");
  await reach(page, "lab", "paused");
  return stepOf(page);
}

/** Makes every allowance run out at once, however fast the machine. */
function spendAllowances() {
  const post = Worker.prototype.postMessage;
  Worker.prototype.postMessage = function (message, ...transfer) {
    const limited =
      ["run", "rollout"].includes(message.name) && message.allowance > 1000 && message.allowance < Infinity;
    post.call(this, limited ? { ...message, allowance: 0 } : message, ...transfer);
  };
}
export const hasty = { reducedMotion: "reduce", before: (page) => page.addInitScript(spendAllowances) };
/** Unlike `reach`, it never says "Continue". */
export const settles = (page, place, state) =>
  page.waitForSelector(`#${place} .status[data-state=${state}]`, { state: "attached", timeout: 120_000 });
