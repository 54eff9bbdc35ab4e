// Drives the view of sweeps, for its tests and its benchmark.

import { readFile } from "node:fs/promises";

export const view = (page) => page.locator("#sweep");
export const press = (page, name) => view(page).getByRole("button", { name, exact: true }).first().click();
export const shows = (page, text, timeout = 60_000) =>
  view(page).getByText(text).filter({ visible: true }).first().waitFor({ timeout });

/** Opens a definition or a results file with the view's picker. */
export async function choose(page, contents) {
  const buffer = Buffer.from(typeof contents === "string" ? contents : JSON.stringify(contents));
  await view(page)
    .locator("input[type=file]")
    .setInputFiles({ name: "sweep.json", mimeType: "application/json", buffer });
}

/** The text of the file that a button gives. */
export async function exported(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  return readFile(await download.path(), "utf8");
}

/** Each point's values and report, without the timings. */
export async function figures(page) {
  const text = await exported(page, "Results file");
  return JSON.parse(text, (key, value) => (key.endsWith("_seconds") ? undefined : value)).points;
}

/** Notes in `window.started` each point that is given to a worker, and in `window.lanes` that worker. */
export function watchWorkers(page) {
  return page.context().addInitScript(() => {
    const post = Worker.prototype.postMessage;
    Object.assign(window, { started: [], lanes: [] });
    Worker.prototype.postMessage = function (message, ...transfer) {
      if (message.name === "sweep_point") {
        window.started.push({ trains: !message.request.checkpoint, at: performance.now() });
        window.lanes.push(this);
        window.onPoint?.(window.started.length);
      }
      return post.call(this, message, ...transfer);
    };
  });
}

/** A results file of 50 × 50 × 4 points, made of copies of one report with times from 1 to 10,000. */
export function manyResults(file) {
  const { sweep, points } = JSON.parse(file);
  const fifty = Array.from({ length: 50 }, (_, i) => (i + 1) / 100);
  const vary = { "training.noise": fifty, "system.eccentricity": fifty, "training.seed": [1, 2, 3, 4] };
  const rows = Array.from({ length: 10_000 }, (_, i) => ({
    key: i.toString(16),
    values: [fifty[Math.floor(i / 200)], fifty[(i >> 2) % 50], 1 + (i % 4)],
    report: { ...points[0].report, t_valid: i + 1 },
  }));
  return JSON.stringify({ version: 1, sweep: { ...sweep, vary }, total: rows.length, points: rows });
}
