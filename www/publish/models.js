// A sweep keeps no models, so those behind a page's sliders are trained again.

import { call } from "../work/pool.js";
import { onCpu } from "./batch.js";
import { storedRun } from "./collect.js";
import { sent } from "./draft.js";
import { manifest } from "./release.js";

/** @import { Batch } from "./batch.js" */
/** @import { Page } from "./draft.js" */
/** @import { Outline } from "../types.js" */

/** @param {Outline} outline */
export const missingModels = ({ live }) => live.filter(({ run, point }) => run === null && point !== null);

/**
 * Each is in the page as soon as it is there.
 * @type {(page: Page, batch: Batch) => Promise<void>}
 */
export async function trainMissing(page, batch) {
  const [outlines, { release }] = await Promise.all([call("page_outlines", sent(page)), manifest()]);
  const missing = page.document.parts.flatMap((part, i) =>
    missingModels(outlines[i]).map((live) => ({ part, ...live })),
  );
  const requests = missing.map(({ experiment }) => ({ experiment: onCpu(experiment) }));
  await batch.run(requests, async (job, i) => {
    const { part, point } = missing[i];
    const { report, model } = await job;
    part.runs.push(storedRun(page, { report, model, point: point ?? undefined }, release));
  });
}
