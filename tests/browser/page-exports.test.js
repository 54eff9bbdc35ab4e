// A figure's files: pictures fit for print, and tables of the quantities.

import assert from "node:assert/strict";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { useSite } from "./harness.js";
import { QUICK, exportedRows, exportedText, figure, labLink, link, press, reach, saved, says } from "./page-tools.js";

const site = useSite();
const still = { reducedMotion: "reduce" };
const namesOf = (rows) => [...new Set(rows.map(({ series }) => series))];
const pick = (row, ...keys) => keys.map((key) => Number(row[key]));

test("the first figure's table has the start, the truth once, and each network", async (t) => {
  const page = await site.open(t, still);
  await reach(page, "claim");
  const rows = await exportedRows(page, "claim");
  assert.deepEqual(namesOf(rows), ["Start", "Truth", "No symmetry", "Rotations"]);
  assert.deepEqual(
    pick(rows[0], "x", "vx", "vy").map((x) => Math.round(1e6 * x)),
    [555_556, 0, 1_800_000],
  );
  const truth = rows.filter(({ series }) => series === "Truth");
  assert(truth.every((row, i) => !i || Number(row.t) > Number(truth[i - 1].t)));
  // The ellipse: r + e x = 1.
  assert(truth.every((row) => Math.abs(Math.hypot(...pick(row, "x", "y")) + 0.8 * row.x - 1) < 1e-4));
});

test("each body is a series of its own, and coordinates against time have their names", async (t) => {
  const experiment = {
    system: { name: "two_particle", dimension: 2 },
    model: { form: "exact" },
    rollout: { t_end: 2 },
  };
  const page = await site.open(t, { path: labLink(experiment) });
  await reach(page, "lab");
  const rows = await exportedRows(page, "lab-paths");
  assert.deepEqual(Object.keys(rows[0]), ["series", "t", "x", "y"]);
  assert.deepEqual(namesOf(rows).slice(0, 3), ["Truth, body 1", "Truth, body 2", "True Lagrangian, body 1"]);
  await page.getByLabel("Projection", { exact: true }).selectOption("t");
  assert.match(await exportedText(page, "lab-paths"), /Integrated x1 Integrated y1 Integrated x2 Integrated y2/);
});

test("a table with Greek letters has a byte-order mark, and a PNG states its resolution", async (t) => {
  const page = await site.open(t, { path: labLink(QUICK) });
  await reach(page, "lab");
  const file = async (id, format) => (await saved(page, figure(page, id), format)).buffer;
  assert.match((await file("lab-charges", "CSV")).toString(), /^\ufeffseries,t,δL_NN,δL_true\nRotations,0,/);
  assert.match((await file("lab-loss", "CSV")).toString(), /^series,step,mean squared error\n/);
  const png = await file("lab-loss", "PNG");
  const at = png.indexOf("pHYs");
  assert.deepEqual([png.readUInt32BE(at + 4), png.readUInt32BE(at + 8), png[at + 12]], [23_622, 23_622, 1]);
  // A gzip file ends in the same checksum, and then its length.
  const zipped = gzipSync(png.subarray(at, at + 13));
  assert.equal(png.readUInt32BE(at + 13), zipped.readUInt32LE(zipped.length - 8));
});

test("a field's picture has no seams", async (t) => {
  const experiment = {
    system: { name: "chain", field: "sine_gordon" },
    model: { form: "exact" },
    rollout: { t_end: 8 },
  };
  const page = await site.open(t, { path: labLink(experiment) });
  await reach(page, "lab");
  const png = (await saved(page, figure(page, "lab-paths"), "PNG")).buffer.toString("base64");
  const palest = await page.evaluate(async (text) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))]));
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(1000, 600, 2000, 1200);
    let most = 0;
    for (let i = 2; i < data.length; i += 4) most = Math.max(most, data[i]);
    return most;
  }, png);
  // No colour of the ramp has more blue than 140. The paper shining through has.
  assert(palest <= 141, String(palest));
});

test("the cloud exports the time that is shown", async (t) => {
  const page = await site.open(t, { ...still, path: link("break", { break: { t_end: 2 } }) });
  await reach(page, "break");
  await press(page, "Release a cloud of starts");
  await says(page, "break-cloud", /(By t = [1-9]\d.*){2}/);
  await page.locator(".cloud").getByLabel("Time", { exact: true }).fill("20");
  assert.match(await exportedText(page, "break-cloud"), /The dots are at t = (4\.8|5\.12)\./);
  const rows = await exportedRows(page, "break-cloud");
  assert(rows.length === 64 && rows.every(({ t }) => Math.abs(t - 5) < 0.3), JSON.stringify(rows[0]));
});
