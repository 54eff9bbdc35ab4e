// The start point and the tip of its velocity, to be dragged by pointer or by the arrow keys.

import { ARROWS } from "../figure/gestures.js";
import { h, plain } from "../page/dom.js";
import { number } from "../page/format.js";
import { isNumbers } from "../page/state.js";

/** @import { Figure } from "../figure/figure.js" */
/** @import { DataSeries, Description } from "../figure/types.js" */
/** @import { Mark } from "../types.js" */

/** @typedef {{ q: number[], v: number[] }} Start Its first two coordinates are dragged. */

/** @param {Start} start From a link. */
export const isStart = (start) => Object.keys(start).length === 2 && [start.q, start.v].every(isNumbers(3));

/** The length of the arrow for a unit of speed. */
const ARROW = 0.7;
/** An arrow key's step; with Shift it is ten times as long. */
const STEP = 0.02;

/** @type {(start: Start, part: "q" | "v") => number[]} */
const tip = ({ q, v }, part) => [0, 1].map((i) => q[i] + (part === "v" ? ARROW * v[i] : 0));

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
  const [[x, y], [tipX, tipY]] = [tip(start, "q"), tip(start, "v")];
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
 * Puts two handles on each of a figure's panels.
 * @param {Figure} figure
 * @param {() => Start | undefined} get
 * @param {(start: Start, settled: boolean) => void} move
 * @returns {() => void} Puts them in place; to be called after each drawing.
 */
export function addHandles(figure, get, move) {
  /** @type {(panel: number, part: "q" | "v") => () => void} */
  const handle = (panel, part) => {
    /** @type {(to: number[], settled: boolean) => void} */
    const moveTo = (to, settled) => {
      const start = /** @type {Start} */ (get());
      const plane = to.map((x, i) => Number((part === "q" ? x : (x - start.q[i]) / ARROW).toFixed(4)));
      move({ ...start, [part]: [...plane, ...start[part].slice(2)] }, settled);
    };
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
        moveTo(
          tip(/** @type {Start} */ (get()), part).map((x, i) => x + arrow[i] * STEP * (event.shiftKey ? 10 : 1)),
          false,
        );
      },
    });
    figure.stage.append(element);
    return () => {
      const start = get();
      element.hidden = !start || !figure.frames[panel];
      if (!start || element.hidden) return;
      const [x, y] = tip(start, part);
      const [left, top, right, bottom] = figure.frames[panel].bounds;
      const [across, down] = figure.place(panel, x, y);
      // A handle never leaves its panel, so it can always be brought back.
      element.style.left = `${Math.max(left, Math.min(right, across))}px`;
      element.style.top = `${Math.max(top, Math.min(bottom, down))}px`;
      const values = start[part].slice(0, 2).map((value) => plain(number(value, 3)));
      const label = `Start ${part === "q" ? "position" : "velocity"} (${values.join(", ")}). The arrow keys move it.`;
      if (element.ariaLabel !== label) element.ariaLabel = label;
    };
  };
  const placers = [0, 1].flatMap((panel) => [handle(panel, "q"), handle(panel, "v")]);
  return () => placers.forEach((place) => place());
}
