// The table of a file's columns, in which the visitor corrects each one's role and body.

import { button, table } from "../page/controls.js";
import { h, rich } from "../page/dom.js";
import { number } from "../page/format.js";

/** @import { Present } from "./settings.js" */
/** @import { Preview } from "../types.js" */

const ROLES = {
  time: "Time",
  frame: "Frame number",
  run: "Run",
  body: "Body",
  position: "Position",
  angle: "Angle (rad)",
  degrees: "Angle (°)",
  velocity: "Velocity",
  acceleration: "Acceleration",
  input: "Input: a drive",
  deviation: "Deviation",
  ignore: "Ignore",
};

/**
 * @param {string} label Also finds it again after the table is rebuilt.
 * @param {[string, string][]} choices
 * @param {string} value
 * @param {(value: string) => void} onChange
 */
function select(label, choices, value, onChange) {
  const options = choices.map(([key, text]) => h("option", { value: key, selected: key === value }, text));
  return h("select", { "aria-label": label, onchange: (event) => onChange(event.target.value) }, options);
}

/**
 * @param {Preview} preview
 * @param {Present} present
 * @param {(changes: object) => void} onChange Gets the fields of `system` that change.
 */
export function columnsTable({ columns, head, read }, present, onChange) {
  /** @type {() => string[][]} */
  const presentBodies = () => present().bodies ?? read?.inspection.bodies ?? [];
  const bodies = presentBodies();
  const positions = columns.filter(({ role }) => role === "position").map(({ name }) => name);
  /** @type {[string, string][]} */
  const numbers = [...bodies, []].map((_, i) => [String(i), String(i + 1)]);
  /** @type {(name: string, body: number) => string[][]} */
  const moved = (name, body) =>
    [...presentBodies(), []]
      .map((members, i) => [...members.filter((other) => other !== name), ...(i === body ? [name] : [])])
      .filter((members) => members.length);

  /** @type {(name: string, role: string) => void} */
  const setRole = (name, role) => {
    const system = present();
    // There is one clock, so the column that was it gives way.
    const isClock = (/** @type {string} */ one) => one === "time" || one === "frame";
    const others = Object.entries(system.columns ?? {}).filter(([, other]) => !(isClock(role) && isClock(other)));
    const was = columns.find((column) => column.name === name)?.role ?? "";
    const regroups = [role, was].some((one) => isClock(one) || one === "run" || one === "body");
    onChange({
      columns: Object.fromEntries([...others, [name, role]]),
      bodies: system.bodies && moved(name, -1),
      // Other runs, or another clock, have other ends.
      ...(regroups && { from: undefined, to: undefined }),
      ...(["body", "run"].includes(role) && { bodies: null }),
      time_step: role === "time" ? null : system.time_step,
      pivot: null,
    });
  };
  const rows = columns.map(({ name, unit, role }, i) => {
    const body = String(bodies.findIndex((members) => members.includes(name)));
    const setBody = (/** @type {string} */ to) =>
      onChange({ bodies: moved(name, Number(to)), pivot: null, masses: null, gravitational: false });
    const cells = head[i].map((cell) => (typeof cell === "string" ? cell : rich(number(cell, 4))));
    return [
      h(
        "span",
        { class: role === "ignore" ? "muted" : null },
        name,
        unit && h("span", { class: "muted" }, ` (${unit})`),
      ),
      select(`Role of ${name}`, Object.entries(ROLES), role, (to) => setRole(name, to)),
      positions.length > 1 &&
        positions.includes(name) &&
        select(`Body of ${name}`, [["-1", "–"], ...numbers], body, setBody),
      h(
        "span",
        { class: "muted" },
        cells.flatMap((cell, k) => [k ? ", " : "", cell].flat()),
      ),
    ];
  });
  const { runs = [], coordinates = [] } = read?.inspection ?? {};
  const mayBeRuns = runs.length === 1 && coordinates.length > 1 && bodies.every((members) => members.length === 1);
  const stack = () => onChange({ columns: { body: "run" }, bodies: null, from: undefined, to: undefined });
  return h(
    "div",
    {},
    table("The file's columns", ["Column", "Role", "Body", "First rows"], rows),
    mayBeRuns && h("div", { class: "controls" }, button("Take these coordinates for separate runs", stack)),
  );
}
