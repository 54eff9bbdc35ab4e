// A figure of runs. Pointing at a run names it, and a click opens it.

import { described } from "../figure/data.js";
import { fill, h, rich } from "../page/dom.js";

/** @import { Figure } from "../figure/figure.js" */
/** @import { Chart, RunPick } from "../types.js" */

/** Where a run's line is at `x`, or its nearer end. @type {(places: number[][], x: number) => number[]} */
function placeAt(places, x) {
  const next = places.findIndex(([at]) => at >= x);
  if (next < 1) return places[next < 0 ? places.length - 1 : 0];
  const [[x0, y0], [x1, y1]] = places.slice(next - 1);
  return [x, y0 + ((y1 - y0) * (x - x0)) / (x1 - x0)];
}

/**
 * @param {Figure} figure
 * @param {(point: number) => unknown} onOpen Gets the run's place among the sweep's points.
 * @returns {(chart: Chart) => void} Shows a chart.
 */
export function withPicking(figure, onOpen) {
  /** @type {Chart | undefined} */
  let shown;
  const ring = h("span", { class: "picked", hidden: true });
  const tip = h("p", { class: "tip", hidden: true });
  figure.stage.append(ring, tip);

  /** @param {MouseEvent} event */
  function nearest(event) {
    const found = figure.locate(event);
    if (!found?.inside || !shown) return null;
    const pointer = figure.place(found.panel, found.x, found.y);
    let [best, least] = [/** @type {{ run: RunPick, at: number[] } | null} */ (null), shown.reach];
    for (const run of shown.picks.filter(({ panel }) => panel === found.panel)) {
      const [x, y] = placeAt(run.places, found.x);
      const at = figure.place(found.panel, x, y);
      const distance = Math.hypot(at[0] - pointer[0], at[1] - pointer[1]);
      if (distance < least) [best, least] = [{ run, at }, distance];
    }
    return best;
  }

  /** @param {ReturnType<typeof nearest>} picked */
  function point(picked) {
    ring.hidden = tip.hidden = !picked;
    figure.stage.classList.toggle("picking", Boolean(picked));
    if (!picked) return;
    const [{ run, at }, width] = [picked, figure.stage.clientWidth];
    fill(tip, rich(run.name), h("br"), h("span", { class: "muted" }, rich(run.outcome)));
    Object.assign(ring.style, { left: `${at[0]}px`, top: `${at[1]}px` });
    const left = Math.max(0, Math.min(width - tip.offsetWidth, at[0] - tip.offsetWidth / 2));
    Object.assign(tip.style, { left: `${left}px`, top: `${at[1] + 14}px` });
  }

  figure.stage.addEventListener("pointermove", (event) => point(nearest(event)));
  figure.stage.addEventListener("pointerleave", () => point(null));
  figure.stage.addEventListener("click", (event) => {
    const picked = nearest(event);
    point(null);
    if (picked) onOpen(picked.run.point);
  });
  return (chart) => figure.show(...described((shown = chart)));
}
