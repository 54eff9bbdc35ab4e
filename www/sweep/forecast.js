// How long points will take: their nominal effort, scaled by what earlier points took on this device.

import { store } from "../page/storage.js";

/** @import { Point } from "./types.js" */

/** The share of the record that each new point leaves standing. */
const MEMORY = 0.95;

/** @type {ReturnType<typeof store<{ nominal: number, actual: number }>>} */
const device = store("sweep-device");
const measured = (await device.get("pace")) ?? { nominal: 0, actual: 0 };

/** Whether any point has been timed here. */
export const isMeasured = () => measured.actual > 0;

/** @type {(nominal: number, actual: number) => void} */
export function noteTime(nominal, actual) {
  measured.nominal = MEMORY * measured.nominal + nominal;
  measured.actual = MEMORY * measured.actual + actual;
  device.set("pace", measured);
}

/**
 * @param {Point[]} points
 * @param {number} workers
 * @returns {{ trainings: number, seconds: number }}
 */
export function forecast(points, workers) {
  const trainings = new Map(points.map(({ training, effort }) => [training, effort.training]));
  let [total, longest] = [0, 0];
  for (const seconds of trainings.values()) total += seconds;
  for (const { effort } of points) {
    total += effort.rollout;
    longest = Math.max(longest, effort.training + effort.rollout);
  }
  // One nominal second at face value keeps a few tiny points from setting the pace.
  const pace = (measured.actual + 1) / (measured.nominal + 1);
  return {
    trainings: [...trainings.values()].filter(Boolean).length,
    seconds: pace * Math.max(longest, total / workers),
  };
}
