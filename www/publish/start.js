// The start of any system's paths, on a flat figure: its handles and its marks.

import { positionGrip, velocityGrip } from "../run/handles.js";
import { coordinatesOf, spanOf } from "../run/paths.js";

/** @import { Grip, Start } from "../run/handles.js" */
/** @import { Mark, Path, Scene } from "../types.js" */

/** More handles than those of so many bodies, or of so many coordinates against time, would hide the paths. */
const [BODIES, LINES] = [2, 4];
/** The length of a usual velocity's arrow, as a share of the path's extent. */
const ARROW = 0.25;

/**
 * The time for which a velocity's arrow flies.
 * @type {(path: Path, planes: number[][], start: Start) => number}
 */
function arrowFor({ t, q }, planes, { v }) {
  const [extents, speeds] = [planes.flat().map((i) => spanOf(q[i])), planes.map(([i, j]) => Math.hypot(v[i], v[j]))];
  const [[x, y]] = planes.map((plane) => plane.map((i) => q[i]));
  const length = x.reduce((sum, _, k) => (k ? sum + Math.hypot(x[k] - x[k - 1], y[k] - y[k - 1]) : 0), 0);
  const arrow = (ARROW * Math.max(...extents)) / Math.max(...speeds, length / (t[t.length - 1] - t[0]));
  return arrow > 0 && Number.isFinite(arrow) ? arrow : 1;
}

/** @type {(name: string, i: number) => Grip} */
const heightGrip = (name, i) => ({
  name: `Start of ${name}`,
  values: ({ q }) => [q[i]],
  at: ({ q }) => [0, q[i]],
  moved: (start, [, y]) => ({ ...start, q: start.q.with(i, Number(y.toPrecision(5))) }),
});

/**
 * @param {Scene["space"]} space
 * @param {string} projection
 * @param {Path} path From the stored start.
 * @param {Start} stored
 * @returns {{ grips: Grip[], marks: (start: Start) => Mark[] }}
 */
export function startOn(space, projection, path, stored) {
  const planes = coordinatesOf(space, projection);
  /** @type {(points: number[][], look: Partial<Mark>) => Mark} */
  const through = (points, look) => ({ x: points.map(([x]) => x), y: points.map(([, y]) => y), ...look });
  /** @type {(grips: Grip[], start: Start) => Mark} */
  const stars = (grips, start) =>
    through(
      grips.map(({ at }) => at(start)),
      { kind: "points", shape: "star", size: 4, label: "Start" },
    );
  if (space.ring || planes.length > BODIES) return { grips: [], marks: () => [] };
  if (!planes.length) {
    const grips = space.names.flatMap((name, i) => (i === space.time ? [] : heightGrip(name, i))).slice(0, LINES);
    return { grips, marks: (start) => [stars(grips, start)] };
  }
  const arrow = arrowFor(path, planes, stored);
  const [places, tips] = [planes.map(positionGrip), planes.map((plane) => velocityGrip(plane, arrow))];
  const arrows = (/** @type {Start} */ start) =>
    places.map((place, i) => through([place.at(start), tips[i].at(start)], { kind: "arrow" }));
  return { grips: [...tips, ...places], marks: (start) => [...arrows(start), stars(places, start)] };
}
