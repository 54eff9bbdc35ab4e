// What a visitor waits for: the first figure, a drag, and the page's thread during training.

import { gzippedSizes, link, press, reach } from "../../tests/browser/page-tools.js";

export const title = "The page";

const VISITS = 5;
const DRAGS = 10;
const TRAINING_SECONDS = 6;

/** Runs in the page: the milliseconds from a move of the start to the frame that draws both new paths. */
async function timeDrag() {
  const base = document.querySelector('[src$="main.js"]').src;
  const { Figure } = await import(new URL("figure/figure.js", base).href);
  const { draw } = Figure.prototype;
  return void (window.dragged = new Promise((resolve) => {
    let moved;
    addEventListener("pointermove", (event) => event.buttons && (moved ??= event.timeStamp), { capture: true });
    Figure.prototype.draw = function () {
      draw.call(this);
      const isNew = ({ marks }) => {
        const [path, start] = [marks.find((mark) => mark.reveal), marks.find((mark) => mark.shape === "star")];
        return Math.abs(path.y[0] - start.y[0]) < 1e-6 && path.y[0] !== window.lastStart;
      };
      if (!moved || this.id !== "claim" || !this.description.panels.every(isNew)) return;
      window.lastStart = this.description.panels[0].marks.find((mark) => mark.reveal).y[0];
      Figure.prototype.draw = draw;
      resolve(performance.now() - moved);
    };
  }));
}

/** Runs in the page: the longest that a chain of timers was held up, which no task can have exceeded. */
function longestGap(seconds) {
  return new Promise((resolve) => {
    const start = performance.now();
    let [last, longest] = [start, 0];
    const tick = () => {
      const now = performance.now();
      [last, longest] = [now, Math.max(longest, now - last)];
      if (now - start < 1000 * seconds) setTimeout(tick);
      else resolve(longest);
    };
    tick();
  });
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
    await page.mouse.move(x + width / 2, y + height / 2 - 2);
    drags.push(await page.evaluate(() => window.dragged));
    await page.mouse.up();
    await page.waitForTimeout(300);
  }
  await page.context().close();

  const gaps = [];
  for (const method of ["fast", "paper"]) {
    const lab = await open(null, {
      path: link("lab", { lab: { form: { system: { name: "kepler" }, training: { method } } } }),
    });
    const gap = lab.evaluate(longestGap, TRAINING_SECONDS);
    await press(lab, "Train");
    await reach(lab, "lab", "working");
    gaps.push([`Longest task in the lab's training, ${method} method (ms)`, await gap, 100]);
    await lab.context().close();
  }
  const paper = await open(null, { path: "#two_particle" });
  await paper.locator("#two_particle").getByLabel("Train: fast").check();
  gaps.push([
    "Longest task while four networks train in place (ms)",
    await paper.evaluate(longestGap, TRAINING_SECONDS),
    100,
  ]);
  await paper.context().close();

  table(
    ["Figure", "Measured", "Limit"],
    [
      ["Gzipped before the first figure moves (KB)", kilobytes(/./), 700],
      ["… of which WebAssembly", kilobytes(/\.wasm$/), ""],
      ["… of which the two networks", kilobytes(/\.safetensors$/), ""],
      [`Until the first figure moves, median of ${VISITS} first visits (ms)`, median(starts), 1500],
      [`From a drag to both new paths, median of ${DRAGS} (ms)`, median(drags), 100],
      [`From a drag to both new paths, slowest of ${DRAGS} (ms)`, Math.max(...drags), 100],
      ...gaps,
    ],
  );
  note(
    "Headless Chromium without a GPU, 1280 × 800, from a local server. Each file is gzipped on its own. The longest " +
      `task is the longest gap in a chain of timers over ${TRAINING_SECONDS} s, so it includes any wait for a core.`,
  );
}
