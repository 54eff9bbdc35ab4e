// Which trainings WebGPU can do side by side.

import { MOST_TOGETHER } from "../work/backend.js";

/** @import { Point } from "../types.js" */

/**
 * What the members of a batch have in common, or `null` for a training that takes no part.
 * @param {Point} point
 */
function shapeOf(point) {
  if (!point.experiment.includes('"method":"paper"')) return null;
  const { system, model, training, backend } = JSON.parse(point.experiment);
  if (backend === "cpu" || model.form === "exact" || system.name === "data") return null;
  const size = [system.dimension, system.bodies, system.sites, system.field, system.coordinates];
  return JSON.stringify([system.name, size, model, training.steps, backend]);
}

/**
 * @param {Point[][]} groups Each with one training.
 * @returns {{ alone: Point[][], batches: Point[][][] }}
 */
export function sortForGpu(groups) {
  const shapes = Map.groupBy(groups, ([first]) => shapeOf(first));
  const batches = [...shapes].flatMap(([shape, alike]) => {
    const count = shape === null ? 0 : Math.ceil(alike.length / MOST_TOGETHER);
    return Array.from({ length: count }, (_, i) => alike.slice(i * MOST_TOGETHER, (i + 1) * MOST_TOGETHER));
  });
  return { alone: shapes.get(null) ?? [], batches };
}
