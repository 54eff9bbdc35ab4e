// What the page exports, and what it opens.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { shared, useSite } from "./harness.js";
import { QUICK, drop, exportedRows, figure, labLink, press, reach, saved, says, values, words } from "./page-tools.js";

const site = useSite();
const report = async (page) => JSON.parse((await saved(page, page, "Save the report")).buffer);
const notice = (page, text) => page.locator("#notices").getByText(text).waitFor();

async function pick(page, files) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page.locator("#lab"), "Open a file…")]);
  await chooser.setFiles(files.map((file) => ({ mimeType: "application/octet-stream", ...file })));
}

test("figures export as SVG, PNG and CSV, on white even from a dark page; and the citation as BibTeX", async (t) => {
  const page = await site.open(t, { path: labLink(QUICK), colorScheme: "dark" });
  await reach(page, "lab");
  const file = async (format) => (await saved(page, figure(page, "lab-charges"), format)).buffer;
  const inspect = (text) => {
    const svg = new DOMParser().parseFromString(text, "image/svg+xml");
    const texts = [...svg.querySelectorAll("text")].map((label) => label.textContent.trim());
    return {
      broken: svg.querySelector("parsererror"),
      paper: svg.querySelector("polygon").getAttribute("fill"),
      texts,
    };
  };
  const { broken, paper, texts } = await page.evaluate(inspect, (await file("SVG")).toString());
  assert(broken === null && paper === "#FFFFFF");
  for (const label of ["time t", "Rotations", "the fast method, mechanical form"])
    assert(texts.join(" ").includes(label), label);
  assert.doesNotMatch(texts.join(" "), /unfinished|partway/);

  const png = await file("PNG");
  assert(png.subarray(1, 4).toString() === "PNG" && png.readUInt32BE(16) > 4000);

  const peak = Math.max(...(await exportedRows(page, "lab-charges")).map((row) => Number(row["δL_true"])));
  assert.equal(peak, (await report(page)).max_dL_true);

  await page.goto(`${page.url().split("#")[0]}#about`);
  assert.match((await saved(page, page, "Download BibTeX")).buffer.toString(), /^@article\{.*Hermann.*2209\.11661/s);
});

test("a model and an experiment open again by drop and by picker; a bad file loses nothing", async (t) => {
  const page = await site.open(t, { path: labLink({ ...QUICK, system: { name: "kepler", eccentricity: 0.5 } }) });
  await reach(page, "lab");
  const [model, experiment] = [
    await saved(page, page, "Save the model"),
    await saved(page, page, "Save the experiment"),
  ];
  const { final_q } = await report(page);

  const fresh = await site.open(t, { reducedMotion: "reduce" });
  await drop(fresh, [model]);
  await reach(fresh, "lab");
  assert.deepEqual((await report(fresh)).final_q, final_q);

  await pick(fresh, [{ ...model, buffer: model.buffer.subarray(0, -20) }]);
  await notice(fresh, /kepler\.safetensors: the model file is truncated/);
  await drop(fresh, [{ name: "mine.json", buffer: Buffer.from('{"system": {"name": "kepler"}, "rolout": {}}') }]);
  await notice(fresh, /mine\.json: .*rolout/);
  assert.deepEqual((await report(fresh)).final_q, final_q);
  for (const dismiss of await fresh.getByRole("button", { name: "Dismiss" }).elementHandles()) await dismiss.click();

  await fresh.getByLabel("Eccentricity").fill("0.1");
  await pick(fresh, [experiment]);
  await says(fresh, "lab-paths", /not yet integrated/);
  assert.equal(await fresh.getByLabel("Eccentricity").inputValue(), "0.5");
});

test("a file goes to its reader by what it holds, whatever its name", async (t) => {
  const page = await site.open(t, { path: labLink({ ...QUICK, system: { name: "kepler", eccentricity: 0.5 } }) });
  await reach(page, "lab");
  const eccentricity = await page.getByLabel("Eccentricity").elementHandle();
  const shows = (value) => page.waitForFunction(([box, value]) => box.value === value, [eccentricity, value]);
  const own = await saved(page, page, "Save the report");
  await drop(page, [
    { name: "config.json", buffer: Buffer.from('{"system": {"name": "kepler", "eccentricity": 0.2}}') },
  ]);
  await shows("0.2");
  await drop(page, [own]);
  await shows("0.5");
  await pick(page, [
    { name: "sweep.txt", buffer: Buffer.from(JSON.stringify({ base: QUICK, vary: { "training.seed": [1, 2] } })) },
  ]);
  await page.locator("#sweep").getByText("2 runs.").waitFor();
  await drop(page, [
    { name: "text.json", buffer: Buffer.from('{"system": {"name": "kepler"}, "rollout": {"dt": "x"}}') },
  ]);
  await notice(page, "rollout.dt: the text “x” does not fit here; give a number");

  const horizons = shared(t, "data/horizons/mercury_sun_kms_csv.txt");
  if (!horizons) return;
  const reply = JSON.stringify({ signature: { version: "1.2" }, result: readFileSync(horizons, "utf8") });
  await drop(page, [{ name: "horizons.json", buffer: Buffer.from(reply) }]);
  await page
    .locator("#own")
    .getByText(/Horizons.* rows\./)
    .waitFor();
});

test("a network in the author's format opens, one file at a time", async (t) => {
  const folder = shared(t, "published/two_particle/both");
  if (!folder) return;
  const page = await site.open(t, { path: "#lab" });
  const file = (name) => ({ name, buffer: readFileSync(join(folder, name)) });
  await drop(page, [file("weights.json")]);
  await notice(page, "Now open its config.json");
  await pick(page, [file("config.json")]);
  await says(page, "lab-paths", /up to t = 8\./);
  await reach(page, "lab");
  assert.deepEqual(values(await words(page, "lab-charges"), "Largest δL_true"), [0.0086]);
});
