// The paper's figures, the table of claims, and the ways to break the method.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { NOETHER, ROOT, useSite } from "./harness.js";
import {
  INKS,
  draws,
  figure,
  frames,
  hasty,
  link,
  press,
  reach,
  saved,
  says,
  settles,
  stateOf,
  values,
  visit,
  words,
} from "./page-tools.js";

const site = useSite();
const still = { reducedMotion: "reduce" };

test("the architecture lists the invariants of the chosen layer, and exports them", async (t) => {
  const page = await site.open(t, { ...still, path: "#idea" });
  const section = page.locator("#idea");
  const inputs = section.getByRole("list", { name: "inputs" }).getByRole("listitem");
  const expect = async (count) => {
    await section.getByText(new RegExp(`^(passes on ${count} |${count} numbers pass)`)).waitFor();
    assert.equal(await inputs.count(), count);
  };
  assert.deepEqual(await inputs.allTextContents(), ["x²", "x·v", "v²"]);
  await section.getByLabel("Two particles").check();
  await expect(6);
  for (const [name, count] of [
    ["Translations", 11],
    ["Reflections", 10],
    ["Rotations", 16],
    ["Translations", 12],
  ]) {
    await section.getByLabel(name).click();
    await expect(count);
  }

  const [svg, png] = [await saved(page, section, "SVG"), await saved(page, section, "PNG")];
  const texts = (text) => {
    const parsed = new DOMParser().parseFromString(text, "image/svg+xml");
    return [...parsed.querySelectorAll("svg text")].map(({ textContent }) => textContent.trim());
  };
  const written = await page.evaluate(texts, svg.buffer.toString());
  for (const text of ["Symmetry layer S", "passes on 12 invariants", ...(await inputs.allTextContents())])
    assert(written.includes(text), `${text} is not among ${written}`);
  assert.deepEqual([svg.name, png.name, png.buffer.readUInt32BE(16)], ["architecture.svg", "architecture.png", 4325]);
});

test("every figure of the paper is live, and the claims are computed from the shipped networks", async (t) => {
  const page = await site.open(t, { ...hasty, path: "#claims" });
  await settles(page, "claims", "done");
  await frames(page);
  const table = (await saved(page, page.locator("#claims"), "Download CSV")).buffer
    .toString()
    .trim()
    .split("\n")
    .slice(1);
  assert(
    table.length > 20 && table.every((row) => /,[\d.e +-]+,(Agrees|Differs: .+)$|Infinity/.test(row)),
    table.join("\n"),
  );
  // The command line, built apart from the page, finds the same figure in the same file.
  const input = JSON.stringify({ system: { name: "kepler" }, rollout: { precision: "f32" } });
  const native = spawnSync(NOETHER, ["run", "-", "--model", join(ROOT, "www/models/kepler-rotation.safetensors")], {
    input,
  });
  const [ours, verdict] = table
    .find((row) => /Kepler.*Rotations: largest δL_true/.test(row))
    .split(",")
    .slice(-2);
  assert(Math.abs(ours / JSON.parse(native.stdout).max_dL_true - 1) < 0.02);
  assert.equal(verdict === "Agrees", ours <= 1e-3);

  for (const [system, count] of [
    ["kepler", 2],
    ["schwarzschild", 2],
    ["two_particle", 4],
  ]) {
    await visit(page, system);
    await reach(page, system);
    const learned = values(await words(page, `${system}-charges`), "Largest δL_NN");
    assert(learned.length === count && learned[0] > 1e-2 && learned.at(-1) < 1e-4, `${system}: ${learned}`);
    await says(page, `${system}-distances`, /\(truth\)/);
    const [trueTwin, ...twins] = values(await words(page, `${system}-distances`), "Largest δq_NN");
    const exact = JSON.stringify({ system: { name: system }, model: { form: "exact" } });
    const { max_twin_distance } = JSON.parse(spawnSync(NOETHER, ["run", "-"], { input: exact }).stdout);
    assert(twins.length === count && Math.abs(trueTwin / max_twin_distance - 1) < 0.03, `${system}: ${trueTwin}`);
    assert.equal((await words(page, `${system}-loss`)).match(/in 250000 steps/g).length, count);
    for (const name of ["paths", "charges", "distances", "loss"]) {
      await draws(page, `${system}-${name}`, INKS.symmetric);
    }
  }
});

test("projections, turning and the shared cursor redraw the figures and enter the link", async (t) => {
  const page = await site.open(t, { ...still, path: "#two_particle" });
  const section = page.locator("#two_particle");
  await reach(page, "two_particle");
  const picture = (name, expected) => draws(page, `two_particle-${name}`, INKS.symmetric, expected);
  const changes = async (name, act) => {
    const before = await picture(name);
    await act();
    await picture(name, ({ sum }) => sum !== before.sum);
  };
  await changes("paths", () => section.getByLabel("Projection").selectOption({ label: "x, z, w (3-D)" }));
  await changes("paths", () => figure(page, "two_particle-paths").getByRole("img").press("ArrowRight"));
  const stage = figure(page, "two_particle-paths").locator(".stage");
  await changes("paths", () =>
    stage.dragTo(stage, { sourcePosition: { x: 200, y: 200 }, targetPosition: { x: 260, y: 200 } }),
  );
  await changes("paths", () =>
    figure(page, "two_particle-charges")
      .locator(".stage")
      .click({ position: { x: 290, y: 120 } }),
  );
  await page.mouse.move(0, 0);
  const { projection, turn, cursor } = stateOf(page).two_particle;
  assert(projection === "023" && turn[0] === 15 && cursor > 3 && cursor < 5, JSON.stringify(stateOf(page)));
  await changes("distances", () => section.getByLabel("Time", { exact: true }).press("Home"));
  await section.getByLabel("Show energy too").check();
  await says(page, "two_particle-charges", /δE_NN/);
});

test("a figure is trained afresh in place, by either method", async (t) => {
  // Painting is what would make a long task, so the page's own thread may do none.
  const before = (page) => page.addInitScript(() => (CanvasRenderingContext2D.prototype.beginPath = undefined));
  const page = await site.open(t, { ...still, path: "#kepler", before });
  const section = page.locator("#kepler");
  await section.getByLabel("Train: paper's").check();
  await says(page, "kepler-loss", /(in \d{3,4} steps.*){2}/);
  await press(section, "Pause");
  await reach(page, "kepler", "paused");
  const steps = async () => [...(await words(page, "kepler-loss")).matchAll(/in (\d+) steps/g)].map(([, n]) => +n);
  const reached = await steps();
  await page.reload();
  await reach(page, "kepler", "paused");
  await says(page, "kepler-loss", /(in \d+ steps.*){2}/);
  const resumed = await steps();
  assert(
    resumed.every((count, i) => count >= reached[i]),
    `a reload went back from ${reached} steps to ${resumed}`,
  );
  await says(page, "kepler-paths", /at most.*at most/);
  await figure(page, "kepler-paths").getByText("partway through 250,000 steps").waitFor();
  await section.getByLabel("Train: fast").check();
  await figure(page, "kepler-loss").getByText("Trained here on the CPU: the fast method, general form").waitFor();
  await says(page, "kepler-paths", /Rotations: at most/);
  await draws(page, "kepler-paths", INKS.symmetric);
  assert.equal(stateOf(page).kepler.recipe.training.method, "fast");
});

test("the clock plays past the end of a preview", async (t) => {
  const page = await site.open(t, { path: "#schwarzschild" });
  const section = page.locator("#schwarzschild");
  await section.getByLabel("Train: paper's").check();
  await says(page, "schwarzschild-loss", /in \d+ steps/);
  await says(page, "schwarzschild-paths", /at most.*at most/);
  await section.getByLabel("Time", { exact: true }).fill("480");
  await press(section, "Play the animation");
  await section.getByText("t = 1000", { exact: true }).waitFor();
});

test("four networks that train on two cores share two workers, which end with them", async (t) => {
  const before = (page) =>
    page.addInitScript(() => Object.defineProperty(navigator, "hardwareConcurrency", { value: 2 }));
  const page = await site.open(t, { ...still, path: "#two_particle", before });
  const section = page.locator("#two_particle");
  const trainers = async () =>
    (await Promise.all(page.workers().map((worker) => worker.evaluate(() => self.name).catch(() => "")))).filter(
      (name) => name === "cpu_worker",
    ).length;
  await section.getByLabel("Train: paper's").check();
  await says(page, "two_particle-loss", /(in \d{2,4} steps.*){4}/);
  assert.equal(await trainers(), 2);
  await section.getByLabel("Shipped").check();
  await reach(page, "two_particle");
  assert.equal(await trainers(), 0);
});

test("the learned charge survives every attempt to break it, and the page warns where the orbit does not", async (t) => {
  const page = await site.open(t, { ...still, path: link("break", { break: { t_end: 8 } }) });
  const section = page.locator("#break");
  const drifts = async (choice) => {
    if (choice) await section.getByLabel(choice, { exact: true }).first().check();
    await frames(page);
    await reach(page, "break");
    return values(await words(page, "break-charges"), "Largest δL_NN");
  };
  const [[, single], [, double], [, halved]] = [await drifts(), await drifts("f64"), await drifts("0.005")];
  assert(single > 50 * double && double > 12 * halved, `${[single, double, halved]}`);
  await draws(page, "break-paths", INKS.data, (shade) => shade.count > 2000);
  await drifts("5% out");
  assert.match(await words(page, "break-paths"), /Rotations.*Starts outside the training data/);
  assert((await drifts("30% in"))[1] < 1e-3);
  assert.match(await words(page, "break-paths"), /Rotations.*Starts outside the training data/);

  await drifts("On the data");
  await section.getByLabel("Random").check();
  await section.getByText("plus an untrained network").first().waitFor();
  const [free, symmetric] = await drifts();
  assert(free > 1e-3 && symmetric < 1e-7, `${[free, symmetric]}`);
  assert.equal(await section.getByRole("group", { name: "Your tries" }).getByRole("row").count(), 7);

  await section.getByRole("group", { name: "noise" }).getByLabel("0.1", { exact: true }).check();
  await section
    .getByText(/Trained here.*σ = 0\.1,/)
    .first()
    .waitFor();
  await press(section, "Undo all");
  await section.getByLabel("× 100").check();
  await says(page, "break-paths", /Rotations: at most \S+ from the true path up to t = (1[3-9]\d|[2-9]\d\d|\d{4})/);
  await press(section, "Pause");
  await reach(page, "break", "paused");
  const reached = [...(await words(page, "break-paths")).matchAll(/up to t = (\d+(?:\.\d+)?)/g)].map(([, t]) =>
    Number(t),
  );
  const shown = Number((await section.locator(".readout").first().textContent()).slice(4));
  assert(shown < 12_800 && reached.some((t) => Math.abs(t - shown) <= 1), `the clock says ${shown}, not ${reached}`);
  const picture = (await saved(page, figure(page, "break-paths"), "SVG")).buffer.toString();
  assert(/\(b\) Rotations/.test(picture) && /unfinished/.test(picture) && !/drag it/.test(picture));
  await page.locator("#notices").getByText("That figure is unfinished").waitFor();
  await press(page, "Dismiss");

  await press(section, "Undo all");
  await press(section, "Release a cloud of starts");
  await says(page, "break-cloud", /Rotations: 32 starts on the CPU\. By t = [1-9][\d.]*: 0 lost, spread 0\.\d/);
  await section.locator(".cloud").getByLabel("Time", { exact: true }).fill("3");
  const stopped = await section.locator(".cloud .readout").textContent();
  await page.reload();
  await says(page, "break-cloud", /(By t = [1-9].*){2}/);
  assert.equal(await section.locator(".cloud .readout").textContent(), stopped);
  assert(stateOf(page).break.cloud_cursor > 0);
});
