// What a visitor waits for: the first figure, a drag, and the page's thread during training.

import { gzippedSizes, link, press, reach } from "../../tests/browser/page-tools.js";

export const title = "The page";

const VISITS = 5;
const DRAGS = 20;
const TRAINING_SECONDS = 10;
const IN_PLACE = {
  claim: "the first screen's networks",
  schwarzschild: "the Schwarzschild networks",
  two_particle: "the four two-particle networks",
};

/** Runs in the page: the milliseconds from a move of the start to the frame that shows both new paths, painted. */
async function timeDrag() {
  const base = document.querySelector('[src$="main.js"]').src;
  const { Sheet } = await import(new URL("figure/sheet.js", base).href);
  const { redraw } = Sheet.prototype;
  const pathStart = ({ marks }) => marks.find((mark) => mark.reveal).y[0];
  const isNew = (panel) =>
    Math.abs(pathStart(panel) - panel.marks.find((mark) => mark.shape === "star").y[0]) < 1e-6 &&
    pathStart(panel) !== window.lastStart;
  window.dragged = new Promise((resolve) => {
    let moved;
    addEventListener("pointermove", (event) => event.buttons && (moved ??= event.timeStamp), { capture: true });
    // The figure's sheet is private, and shows itself when it is next redrawn.
    Sheet.prototype.redraw = function (still) {
      redraw.call(this, still);
      if (!this.element.closest("#claim")) return;
      Sheet.prototype.redraw = redraw;
      const { onDraw } = this;
      this.onDraw = (frames, description) => {
        onDraw(frames, description);
        if (!moved || !description.panels.every(isNew)) return;
        [window.lastStart, this.onDraw] = [pathStart(description.panels[0]), onDraw];
        requestAnimationFrame(() => resolve(performance.now() - moved));
      };
    };
  });
}

/** Runs in the page: the milliseconds of its longest task from now on. The browser reports none under 50. */
function longestTask(seconds) {
  let longest = 0;
  const note = (list) => list.getEntries().forEach(({ duration }) => (longest = Math.max(longest, duration)));
  new PerformanceObserver(note).observe({ type: "longtask" });
  return new Promise((resolve) => setTimeout(() => resolve(longest), 1000 * seconds));
}

/** @param {import("../tools.js").Bench} bench */
export async function run({ site, table, note, median }) {
  const { open, requests, url } = await site();
  const starts = [];
  let sizes;
  for (let visit = 0; visit < VISITS; visit++) {
    requests.length = 0;
    const page = await open(null, { ready: false, serviceWorkers: "block" });
    starts.push(await page.evaluate(() => window.noether.ready.then(() => performance.now())));
    sizes = gzippedSizes(requests, url);
    await page.context().close();
  }
  const kilobytes = (pattern) =>
    sizes.reduce((sum, { file, bytes }) => sum + (pattern.test(file) ? bytes / 1000 : 0), 0);

  const page = await open(null);
  await page.evaluate(() => (window.lastStart = 0));
  const drags = [];
  for (let drag = 0; drag < DRAGS; drag++) {
    const { x, y, width, height } = await page.getByRole("button", { name: "Start position" }).first().boundingBox();
    await page.mouse.move(x + width / 2, y + height / 2);
    await page.mouse.down();
    await page.evaluate(timeDrag);
    await page.mouse.move(x + width / 2, y + height / 2 + (drag % 2 ? 2 : -3));
    drags.push(await page.evaluate(() => window.dragged));
    await page.mouse.up();
    await page.waitForTimeout(300);
  }
  await page.context().close();

  const tasks = [];
  for (const method of ["fast", "paper"]) {
    const lab = await open(null, {
      path: link("lab", { lab: { form: { system: { name: "kepler" }, training: { method } } } }),
    });
    const task = lab.evaluate(longestTask, TRAINING_SECONDS);
    await press(lab, "Train");
    await reach(lab, "lab", "working");
    tasks.push([`Longest task in the lab's training, ${method} method (ms)`, await task]);
    await lab.context().close();
  }
  for (const [place, label] of Object.entries(IN_PLACE)) {
    const longest = [];
    for (const source of ["Train: fast", "Train: paper's"]) {
      const paper = await open(null, { path: `#${place}`, deviceScaleFactor: 2 });
      if (place === "claim") await paper.getByText("Train these two afresh").click();
      const task = paper.evaluate(longestTask, TRAINING_SECONDS);
      await paper.locator(`#${place}`).getByLabel(source).check();
      longest.push(await task);
      await paper.context().close();
    }
    tasks.push([`Longest task while ${label} train in place, by either method (ms)`, Math.max(...longest)]);
  }

  table(
    ["Figure", "Measured", "Limit"],
    [
      ["Gzipped before the first figure moves (KB)", kilobytes(/./), 450],
      ["… of which WebAssembly", kilobytes(/\.wasm$/), ""],
      ["… of which the two networks", kilobytes(/\.safetensors$/), ""],
      [`Until the first figure moves, median of ${VISITS} first visits (ms)`, median(starts), 1500],
      [`From a drag to both new paths, median of ${DRAGS} (ms)`, median(drags), 100],
      [`From a drag to both new paths, slowest of ${DRAGS} (ms)`, Math.max(...drags), 100],
      ...tasks.map(([label, longest]) => [label, longest || "under 50", 100]),
    ],
  );
  note(
    "Headless Chromium without a GPU, 1280 × 800, from a local server. Each file is gzipped on its own. A drag is timed " +
      "to the frame after its picture is painted, with the last drag's paths still being integrated. Tasks are the " +
      `browser's own long tasks over ${TRAINING_SECONDS} s, in wall time; training in place is at twice the pixel density.`,
  );
}
