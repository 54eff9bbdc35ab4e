// How long a sweep's points will take.

import { secondsHere } from "../work/pace.js";

/** @import { Point } from "../types.js" */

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
  return {
    trainings: [...trainings.values()].filter(Boolean).length,
    seconds: secondsHere(Math.max(longest, total / workers)),
  };
}
