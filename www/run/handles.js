// The start point and the tip of its velocity, to be dragged by pointer or by the arrow keys.

import { ARROWS } from "../figure/gestures.js";
import { h, plain } from "../page/dom.js";
import { number } from "../page/format.js";
import { isNumbers } from "../page/state.js";

/** @import { Figure } from "../figure/figure.js" */
/** @import { DataSeries, Description } from "../figure/types.js" */
/** @import { Mark } from "../types.js" */

/** @typedef {{ q: number[], v: number[] }} Start */

/**
 * What one handle moves.
 * @typedef {object} Grip
 * @property {string} name
 * @property {(start: Start) => number[]} values
 * @property {(start: Start) => number[]} at Its place on the figure.
 * @property {(start: Start, to: number[]) => Start} moved
 */

/** @param {Start} start From a link. */
export const isStart = (start) => Object.keys(start).length === 2 && [start.q, start.v].every(isNumbers(3));

/** The length of the arrow for a unit of speed. */
const ARROW = 0.7;
/** An arrow key's step; with Shift it is ten times as long. */
const STEP = 0.02;

/** @type {(all: number[], plane: number[], values: number[]) => number[]} */
const replaced = (all, plane, values) =>
  all.map((x, i) => (plane.includes(i) ? Number(values[plane.indexOf(i)].toPrecision(5)) : x));

/** @type {(plane: number[]) => Grip} */
export function positionGrip(plane) {
  const at = (/** @type {Start} */ { q }) => plane.map((i) => q[i]);
  return {
    name: "Start position",
    values: at,
    at,
    moved: (start, to) => ({ ...start, q: replaced(start.q, plane, to) }),
  };
}

/** @type {(plane: number[], arrow: number) => Grip} */
export const velocityGrip = (plane, arrow) => ({
  name: "Start velocity",
  values: ({ v }) => plane.map((i) => v[i]),
  at: ({ q, v }) => plane.map((i) => q[i] + arrow * v[i]),
  moved: ({ q, v }, to) => ({
    q,
    v: replaced(
      v,
      plane,
      plane.map((i, k) => (to[k] - q[i]) / arrow),
    ),
  }),
});

/** Those of the paper's figures. */
const USUAL = [positionGrip([0, 1]), velocityGrip([0, 1], ARROW)];

/**
 * A figure of paths, with the start on each panel and in its data.
 * @type {(description: Description, start: Start) => Description}
 */
export function withStart(description, start) {
  const panels = description.panels.map((panel) => ({ ...panel, marks: [...panel.marks, ...startMarks(start)] }));
  const values = [0, ...start.q, ...start.v];
  /** @type {DataSeries} */
  const own = { name: "Start", columns: ["t", "x", "y", "z", "vx", "vy", "vz"].map((name, i) => [name, [values[i]]]) };
  return { ...description, panels, data: (cursor) => [own, ...(description.data?.(cursor) ?? [])] };
}

/**
 * @param {Start} start
 * @returns {Mark[]}
 */
function startMarks(start) {
  const [[x, y], [tipX, tipY]] = USUAL.map(({ at }) => at(start));
  return [
    { kind: "points", x: [0], y: [0], shape: "cross", ink: "muted", loose: true, label: "Centre" },
    { kind: "arrow", x: [x, tipX], y: [y, tipY], loose: true },
    {
      kind: "points",
      x: [x],
      y: [y],
      shape: "star",
      size: 4,
      loose: true,
      label: "Start (drag it, or its arrow)",
      printed: "Start",
    },
  ];
}

/**
 * Puts handles on each of a figure's panels.
 * @param {Figure} figure
 * @param {() => Start | undefined} get
 * @param {(start: Start, settled: boolean) => void} move
 * @param {{ grips?: Grip[], panels?: number, isRelative?: boolean }} [options] A relative key's step is a share of the axis.
 * @returns {() => void} Puts them in place; to be called after each drawing.
 */
export function addHandles(figure, get, move, { grips = USUAL, panels = 2, isRelative = false } = {}) {
  /** @type {(panel: number, part: Grip) => () => void} */
  const handle = (panel, part) => {
    /** @type {(to: number[], settled: boolean) => void} */
    const moveTo = (to, settled) => move(part.moved(/** @type {Start} */ (get()), to), settled);
    /** From the pointer to the handle's centre, while it is held. @type {number[] | null} */
    let grip = null;
    let moved = false;
    const release = () => {
      if (moved) move(/** @type {Start} */ (get()), true);
      [grip, moved] = [null, false];
    };
    /** @type {HTMLButtonElement} */
    const element = h("button", {
      type: "button",
      class: "handle",
      hidden: true,
      onpointerdown: (/** @type {PointerEvent} */ event) => {
        const { x, y, width, height } = element.getBoundingClientRect();
        [grip, moved] = [[x + width / 2 - event.clientX, y + height / 2 - event.clientY], false];
        element.setPointerCapture(event.pointerId);
      },
      onpointermove: (/** @type {PointerEvent} */ event) => {
        const at = grip && figure.locate({ clientX: event.clientX + grip[0], clientY: event.clientY + grip[1] }, panel);
        moved ||= Boolean(at);
        if (at) moveTo([at.x, at.y], false);
      },
      onlostpointercapture: release,
      onkeyup: release,
      onkeydown: (/** @type {KeyboardEvent} */ event) => {
        const arrow = ARROWS[event.key];
        if (!arrow) return;
        event.preventDefault();
        moved = true;
        const { x, y } = figure.frames[panel];
        const steps = [x, y].map(
          ({ low, high }) => STEP * (isRelative ? (high - low) / 2 : 1) * (event.shiftKey ? 10 : 1),
        );
        moveTo(
          part.at(/** @type {Start} */ (get())).map((place, i) => place + arrow[i] * steps[i]),
          false,
        );
      },
    });
    figure.stage.append(element);
    return () => {
      const start = get();
      element.hidden = !start || !figure.frames[panel];
      if (!start || element.hidden) return;
      const [x, y] = part.at(start);
      const [left, top, right, bottom] = figure.frames[panel].bounds;
      const [across, down] = figure.place(panel, x, y);
      // A handle never leaves its panel, so it can always be brought back.
      element.style.left = `${Math.max(left, Math.min(right, across))}px`;
      element.style.top = `${Math.max(top, Math.min(bottom, down))}px`;
      const values = part.values(start).map((value) => plain(number(value, 3)));
      const label = `${part.name} (${values.join(", ")}). The arrow keys move it.`;
      if (element.ariaLabel !== label) element.ariaLabel = label;
    };
  };
  const placers = Array.from({ length: panels }, (_, panel) => grips.map((part) => handle(panel, part))).flat();
  return () => placers.forEach((place) => place());
}
