// Paths as data: every coordinate against the time, in one named series for each body.

/** @import { DataSeries } from "../figure/types.js" */
/** @import { Path, Scene } from "../types.js" */
/** @import { Series } from "./look.js" */

/**
 * The names of a body's coordinates, without its number.
 * @param {Scene["space"]} space
 */
export const axisNames = ({ names, bodies }) =>
  (bodies[0] ?? []).map((i) => (bodies.length > 1 ? names[i].replace(/_?\d+$/, "") : names[i]));

/** @type {(name: string, space: Scene["space"], path: Path | null | undefined) => DataSeries[]} */
function seriesAlong(name, space, path) {
  if (!path) return [];
  const { names, bodies } = space;
  /** @type {(name: string, coordinates: number[], labels?: string[]) => DataSeries} */
  const part = (name, coordinates, labels = coordinates.map((i) => names[i])) => ({
    name,
    columns: [
      [names.includes("t") ? "time" : "t", path.t],
      ...coordinates.map((i, k) => /** @type {[string, Float64Array]} */ ([labels[k], path.q[i]])),
    ],
  });
  if (bodies.length < 2) return [part(name, [...names.keys()])];
  const others = [...names.keys()].filter((i) => !bodies.some((body) => body.includes(i)));
  // A formula may call a vector's components x1 and x2, which are then one name.
  const axes = new Set(axisNames(space)).size === bodies[0].length ? axisNames(space) : undefined;
  const each = bodies.map((body, i) => part(`${name}, body ${i + 1}`, body, axes));
  return others.length ? [...each, part(name, others)] : each;
}

/**
 * A true path that several networks share is given once.
 * @param {Series[]} all
 * @returns {DataSeries[]}
 */
export function pathData(all) {
  /** @param {Series} series */
  const truthKey = ({ scene, trace }) =>
    JSON.stringify([
      scene.experiment.system,
      .../** @type {const} */ (["q", "v", "size", "t_end"]).map((key) => trace?.rollout[key]),
    ]);
  const traced = all.filter(({ trace }) => trace).sort((a, b) => (a.trace?.t_known ?? 0) - (b.trace?.t_known ?? 0));
  const truths = [...new Map(traced.map((series) => [truthKey(series), series])).values()];
  return [
    ...truths.flatMap(({ label, scene, trace }) =>
      seriesAlong(truths.length > 1 ? `Truth for ${label}` : "Truth", scene.space, trace?.truth),
    ),
    ...all.flatMap(({ label, scene: { space }, trace }) => [
      ...seriesAlong(label, space, trace?.learned),
      ...seriesAlong(`${label}, twin`, space, trace?.twin),
    ]),
  ];
}
