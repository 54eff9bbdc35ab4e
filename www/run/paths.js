// The figure of trajectories: one panel for each network, against the truth.

import { number } from "../page/format.js";
import { SHAPES, TRUTH, notesOn } from "./look.js";
import { axisNames, pathData } from "./path-data.js";
import { smallPrint, warningsOf } from "./provenance.js";

/** @import { Description } from "../figure/types.js" */
/** @import { Mark, Panel, Path, Scene } from "../types.js" */
/** @import { Series } from "./look.js" */

/** @param {Series["scene"]["experiment"]} experiment */
const pathName = ({ model }) => (model.form === "exact" ? "Integrated" : "Learned");

/** More coordinates against time, or more twins, would be a tangle. */
const MOST_LINES = 8;
/** Of a path too long to be drawn as a line. */
const MOST_DOTS = 2500;

/** @type {(items: number[], size: number) => number[][]} */
const choices = (items, size) =>
  size ? items.flatMap((item, i) => choices(items.slice(i + 1), size - 1).map((rest) => [item, ...rest])) : [[]];

/**
 * The ways to look at a system, the usual one first: some of a body's axes by their indices, or `t` for time.
 * @param {Scene["space"]} space
 * @param {2 | 3} [size] Only the flat ones, or only those of space.
 * @returns {[string, string][]} Each with its name.
 */
export function projections(space, size) {
  const names = axisNames(space);
  const axes = names.map((_, i) => i);
  const sizes = size ? [size] : names.length === 3 && space.bodies.length <= 2 ? [3, 2] : [2, 3];
  /** @type {[string, string][]} */
  const views = sizes
    .flatMap((size) => choices(axes, size))
    .map((chosen) => [
      chosen.join(""),
      `${chosen.map((i) => names[i]).join(", ")}${chosen.length > 2 ? " (3-D)" : ""}`,
    ]);
  return size === 3 ? views : [...views, ["t", "Against time"]];
}

/** A view of the first coordinates, whatever bodies they belong to. @param {number} size */
export const freeProjection = (size) => `q${[0, 1, 2].slice(0, size).join("-")}`;

/**
 * The wanted view if the system has it, and else its usual one.
 * @type {(space: Scene["space"], wanted: string, size?: 2 | 3) => string}
 */
export function projectionOf(space, wanted, size) {
  const free = /^q\d+(-\d+){1,2}$/.test(wanted) ? wanted.slice(1).split("-").map(Number) : [];
  if (free.length && free.length === (size ?? free.length) && free.every((i) => i < space.names.length)) return wanted;
  const offered = projections(space, size).map(([key]) => key);
  return offered.includes(wanted) ? wanted : (offered[0] ?? freeProjection(3));
}

/**
 * For each line of a view, the coordinates on its axes. Against time there are none.
 * @type {(space: Scene["space"], projection: string) => number[][]}
 */
export function coordinatesOf({ bodies }, projection) {
  if (projection.startsWith("q")) return [projection.slice(1).split("-").map(Number)];
  return projection === "t" ? [] : bodies.map((body) => [...projection].map((axis) => body[Number(axis)]));
}

/**
 * The largest value less the smallest.
 * @param {Iterable<number>} values
 */
export function spanOf(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return high - low;
}

/**
 * Whether a path has been thinned so far that lines between its points would cut across the orbit.
 * @param {Float64Array[]} columns
 */
function isSparse(columns) {
  // A true cusp is reached in short steps.
  const short = (0.02 * Math.max(...columns.map(spanOf))) ** 2;
  let corners = 0;
  for (let i = 1; i + 1 < columns[0].length; i++) {
    // The steps into and out of a point: their squared lengths and their scalar product.
    let into = 0;
    let out = 0;
    let along = 0;
    for (const x of columns) {
      into += (x[i] - x[i - 1]) ** 2;
      out += (x[i + 1] - x[i]) ** 2;
      along += (x[i] - x[i - 1]) * (x[i + 1] - x[i]);
    }
    if (Math.min(into, out) > short && along < 0.8 * Math.sqrt(into * out)) corners++;
  }
  return corners > 1 + 0.01 * columns[0].length;
}

/** @type {(radii: [number, number]) => Mark} */
const annulus = ([low, high]) => ({
  kind: "annulus",
  x: [],
  low: [low],
  high: [high],
  ink: "data",
  opacity: 0.4,
  loose: true,
  label: `Distances in the data, ${number(low)} to ${number(high)}`,
});

/**
 * @param {Series} series
 * @param {number[]} axes
 * @param {{ reveal?: boolean, steady?: boolean }} options
 * @returns {Panel}
 */
function inSpace({ scene: { space, experiment }, trace, region, color, shape, byRadius }, axes, { reveal, steady }) {
  const [x, y, z] = axes.map((axis) => ({ label: axisNames(space)[axis] }));
  /** @type {(q: ArrayLike<number>[], body: number[]) => Pick<Mark, "x" | "y" | "z">} */
  const project = (q, body) => ({ x: q[body[axes[0]]], y: q[body[axes[1]]], z: z && q[body[axes[2]]] });
  /** @type {(path: Path | null | undefined, style: (body: number) => Partial<Mark>) => Mark[]} */
  const lines = (path, style) =>
    space.bodies.flatMap((body, i) => {
      if (!path?.t.length) return [];
      /** @type {Mark} */
      const mark = { ...project(path.q, body), t: path.t, ...style(i) };
      if (!isSparse(axes.map((axis) => path.q[body[axis]]))) return [mark];
      const stride = Math.ceil(path.t.length / MOST_DOTS);
      const dots = project(
        path.q.map((column) => column.filter((_, k) => k % stride === 0)),
        body,
      );
      return [
        Object.assign(mark, dots, {
          kind: "points",
          t: undefined,
          reveal: false,
          shape: undefined,
          size: 0.6 * (mark.size ?? 1.5),
        }),
      ];
    });
  const pair = space.bodies.length === 2;
  const few = space.bodies.length <= MOST_LINES / 2;
  const starts = trace?.learned.q.map((column) => column.subarray(0, 1));
  const framed = Boolean(region ?? trace?.truth);
  /** @type {Mark[]} */
  const marks = [
    ...(byRadius && region?.radii ? [annulus(region.radii)] : []),
    ...(region ? space.bodies : []).map((body) => {
      const discs = project(region?.q ?? [], body);
      return /** @type {Mark} */ ({
        kind: "region",
        ...discs,
        size: region?.radius,
        ink: "data",
        label: "Training data",
      });
    }),
    ...lines(trace?.truth, () => ({
      ...TRUTH,
      size: space.bodies.length > 1 ? 2.4 : TRUTH.size,
      loose: steady,
    })),
    ...lines(few ? trace?.twin : null, () => ({ ...color, dash: "dashed", size: 1, loose: framed })),
    ...lines(trace?.learned, (i) => ({
      ...color,
      shape: pair && i ? "ring" : shape,
      reveal,
      loose: framed,
    })),
    ...(starts && !steady && few ? space.bodies : []).map(
      (body) =>
        /** @type {Mark} */ ({
          kind: "points",
          ...project(starts ?? [], body),
          shape: "star",
          size: 4,
          label: "Start",
        }),
    ),
    // Each panel has its own colour, so the legend explains the patterns in a neutral one.
    { x: [], label: pathName(experiment) },
    ...(trace?.twin && few
      ? [/** @type {Mark} */ ({ x: [], dash: "dashed", size: 1, label: "Twin, about 10^{−3} off in each coordinate" })]
      : []),
    ...(pair ? [/** @type {Mark} */ ({ kind: "points", x: [], shape: "ring", label: "Particle 2" })] : []),
  ];
  return { x, y, z, equal: true, pad: z ? 0.06 : steady ? 0.2 : 0.12, marks };
}

/**
 * @param {Series} series
 * @returns {Panel}
 */
function inTime({ scene: { space, experiment }, trace, color, shape }) {
  if (space.ring && trace) {
    // At most about 20,000 cells, which draw within a frame or two.
    const stride = Math.ceil((trace.learned.t.length * space.names.length) / 20_000);
    const pick = (/** @type {Float64Array} */ column) => [...column.filter((_, i) => i % stride === 0)];
    const cells = { x: pick(trace.learned.t), y: space.names.map((_, i) => i), values: trace.learned.q.flatMap(pick) };
    return {
      time: true,
      x: { label: "time t" },
      y: { label: "site" },
      color: { label: "φ" },
      marks: [{ kind: "cells", ...cells }],
    };
  }
  const shown = space.names
    .map((_, i) => i)
    .filter((i) => i !== space.time)
    .slice(0, MOST_LINES);
  /** @type {(path: Path | null | undefined, style: (i: number, k: number) => Partial<Mark>) => Mark[]} */
  const lines = (path, style) => (path ? shown.map((i, k) => ({ x: path.t, y: path.q[i], ...style(i, k) })) : []);
  /** Several coordinates each have a colour and a shape of their own. @type {(i: number, k: number) => Partial<Mark>} */
  const look = (i, k) =>
    shown.length > 1
      ? { hue: k, shape: SHAPES[k % SHAPES.length], beads: true, label: `${pathName(experiment)} ${space.names[i]}` }
      : { ...color, shape, label: pathName(experiment) };
  const marks = [
    ...lines(trace?.truth, () => TRUTH),
    ...(shown.length > 1 ? [] : [{ x: [], label: pathName(experiment) }]),
    ...lines(trace?.learned, (i, k) => ({ ...look(i, k), loose: Boolean(trace?.truth) && trace?.truth_end === null })),
  ];
  return {
    time: true,
    pad: 0.15,
    x: { label: "time t", max: trace?.t_end },
    y: { label: shown.map((i) => space.names[i]).join(", ") },
    marks,
  };
}

/** @type {(series: Series, key: string, options: { reveal?: boolean, steady?: boolean }) => Panel} */
function panelOf(series, key, options) {
  if (key === "t") return inTime(series);
  if (!key.startsWith("q")) return inSpace(series, [...key].map(Number), options);
  // Any coordinates are drawn as the axes of one body. The training data's discs are of the true bodies.
  const { scene } = series;
  const bodies = coordinatesOf(scene.space, key);
  const alone = { ...series, scene: { ...scene, space: { ...scene.space, bodies } }, region: null };
  return inSpace(alone, [...bodies[0].keys()], options);
}

/**
 * A flat set of training data gets a flatter panel.
 * @param {Panel | undefined} panel
 */
function aspectOf(panel) {
  const discs = panel?.marks.filter(({ kind }) => kind === "region" && !panel.z) ?? [];
  const [width, height] = /** @type {const} */ (["x", "y"]).map((axis) =>
    spanOf(discs.flatMap((mark) => Array.from(mark[axis] ?? [], Number))),
  );
  return Math.max(1.45, Math.min(1.9, (0.8 * width) / height || 0));
}

/**
 * @param {Series[]} all Of one system.
 * @param {string} projection
 * @param {{ reveal?: boolean, steady?: boolean }} [options] A steady frame follows the training data alone.
 * @returns {[Description, string]}
 */
export function pathsFigure(all, projection, options = {}) {
  const panels = all.map((series) => {
    const panel = panelOf(series, projectionOf(series.scene.space, projection), options);
    return { ...panel, title: series.label, ink: series.color.ink, notes: notesOn(series) };
  });
  const words = all.map((series) => {
    const { label, trace } = series;
    if (!trace) return `${label}: not yet integrated.`;
    const [error, end] = [trace.curves.position_error, Math.min(trace.t_reached, trace.truth_end ?? Infinity)];
    const distance =
      error && end > 0
        ? `at most ${number(error.max)} from the true path up to t = ${number(end, 4)}`
        : `integrated up to t = ${number(trace.t_reached, 4)}`;
    return `${[`${label}: ${distance}`, ...notesOn(series)].join(". ").replaceAll("⚠ ", "")}.`;
  });
  const shared = new Set(all.map(({ scene }) => scene.experiment.system.name)).size === 1;
  const layout = { shared, aspect: aspectOf(panels[0]), tallest: 440, note_lines: options.steady ? 2 : undefined };
  return [
    { panels, ...layout, data: () => pathData(all), warnings: warningsOf(all), ...smallPrint(all) },
    words.join(" "),
  ];
}
