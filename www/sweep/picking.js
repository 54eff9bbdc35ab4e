// Pointing at a run in a figure names it, and a click opens it in the lab.

import { fill, h, rich } from "../page/dom.js";
import { number } from "../page/format.js";
import { notify } from "../page/notice.js";
import { openInLab } from "../page/places.js";
import { outcomeName } from "./words.js";

/** @import { Figure } from "../figure/figure.js" */
/** @import { Chart } from "./dimensions.js" */
/** @import { Row } from "./types.js" */

/** @param {Row} row */
export const openRun = ({ report }) => openInLab(report.experiment, { train: true }).catch(notify);

/**
 * @param {Figure} figure
 * @param {() => Pick<Chart, "targets" | "reach"> | null} chart
 * @param {(row: Row) => string} nameOf
 */
export function addPicking(figure, chart, nameOf) {
  const ring = h("span", { class: "picked", hidden: true });
  const tip = h("p", { class: "tip", hidden: true });
  figure.stage.append(ring, tip);

  /** @param {MouseEvent} event */
  function nearest(event) {
    const [found, shown] = [figure.locate(event), chart()];
    if (!found?.inside || !shown) return null;
    const pointer = figure.place(found.panel, found.x, found.y);
    let [best, least] = [/** @type {{ row: Row, at: number[] } | null} */ (null), shown.reach];
    for (const { x, y, row } of shown.targets(found.panel, found.x)) {
      const at = figure.place(found.panel, x, y);
      const distance = Math.hypot(at[0] - pointer[0], at[1] - pointer[1]);
      if (distance < least) [best, least] = [{ row, at }, distance];
    }
    return best;
  }

  /** @param {ReturnType<typeof nearest>} picked */
  function point(picked) {
    ring.hidden = tip.hidden = !picked;
    figure.stage.classList.toggle("picking", Boolean(picked));
    if (!picked) return;
    const [{ row, at }, width] = [picked, figure.stage.clientWidth];
    const lasted = row.report.t_valid == null ? "" : `, on the orbit until t = ${number(row.report.t_valid, 3)}`;
    fill(tip, rich(nameOf(row)), h("br"), h("span", { class: "muted" }, rich(`${outcomeName(row.report)}${lasted}`)));
    Object.assign(ring.style, { left: `${at[0]}px`, top: `${at[1]}px` });
    const left = Math.max(0, Math.min(width - tip.offsetWidth, at[0] - tip.offsetWidth / 2));
    Object.assign(tip.style, { left: `${left}px`, top: `${at[1] + 14}px` });
  }

  figure.stage.addEventListener("pointermove", (event) => point(nearest(event)));
  figure.stage.addEventListener("pointerleave", () => point(null));
  figure.stage.addEventListener("click", (event) => {
    const picked = nearest(event);
    point(null);
    if (picked) openRun(picked.row);
  });
}
