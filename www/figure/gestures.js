// Turning a view of space, and moving the time cursor, by pointer and by keyboard.

/** @import { Figure } from "./figure.js" */

/** Right and up for each arrow key. @type {Record<string, [number, number]>} */
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @param {Figure} figure */
export function addGestures(figure) {
  const { stage, clock } = figure;
  /** The last place of a pointer that is down. @type {[number, number] | null} */
  let held = null;
  const turns = () => figure.description.panels.some((panel) => panel.z);
  /** @type {(right: number, down: number) => void} */
  const turn = (right, down) => {
    const [azimuth, elevation] = figure.turn;
    figure.setTurn([(azimuth + right) % 360, Math.max(0, Math.min(90, elevation + down))]);
  };
  /** @param {PointerEvent} event */
  const timeAt = (event) => {
    const at = figure.locate(event);
    return at?.inside && figure.description.panels[at.panel]?.time ? at.x : null;
  };

  stage.addEventListener("pointerdown", (event) => {
    if (event.target instanceof HTMLButtonElement || !(turns() || timeAt(event) !== null)) return;
    held = [event.clientX, event.clientY];
    stage.setPointerCapture(event.pointerId);
  });
  stage.addEventListener("pointermove", (event) => {
    const t = timeAt(event);
    if (held && turns()) turn(0.5 * (event.clientX - held[0]), 0.5 * (event.clientY - held[1]));
    else if (held && t !== null) clock?.choose(t, false);
    if (clock && figure.description.panels.some(({ time }) => time)) clock.hover(held ? null : t);
    held &&= [event.clientX, event.clientY];
  });
  stage.addEventListener("pointerup", (event) => {
    if (held && turns()) figure.onTurn(figure.turn);
    else if (held) clock?.choose(timeAt(event) ?? clock.t);
    held = null;
  });
  stage.addEventListener("pointercancel", () => (held = null));
  stage.addEventListener("pointerleave", () => clock?.hover(null));
  stage.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow || !turns() || event.target instanceof HTMLButtonElement) return;
    event.preventDefault();
    turn(10 * arrow[0], -10 * arrow[1]);
    figure.onTurn(figure.turn);
  });
}
