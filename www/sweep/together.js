// Which trainings WebGPU can do side by side.

import { MOST_TOGETHER } from "../work/backend.js";

/** @import { Point } from "../types.js" */

/**
 * @param {Point[][]} groups Each with one training.
 * @returns {{ alone: Point[][], batches: Point[][][] }}
 */
export function sortForGpu(groups) {
  const shapes = Map.groupBy(groups, ([first]) => first.shape);
  const batches = [...shapes].flatMap(([shape, alike]) => {
    const count = shape === null ? 0 : Math.ceil(alike.length / MOST_TOGETHER);
    return Array.from({ length: count }, (_, i) => alike.slice(i * MOST_TOGETHER, (i + 1) * MOST_TOGETHER));
  });
  return { alone: shapes.get(null) ?? [], batches };
}
