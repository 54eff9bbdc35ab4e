// A run's outcome and figures in words, with its files.

import { discoveriesOf } from "../own/discoveries.js";
import { button } from "../page/controls.js";
import { h, rich } from "../page/dom.js";
import { download, downloadJson } from "../page/files.js";
import { number } from "../page/format.js";
import { CHARGES } from "../run/curves.js";
import { deviceName } from "../run/provenance.js";
import { remarksOn } from "../run/remarks.js";

/** @import { Report } from "../types.js" */

/** @type {Record<string, string>} */
const NAMES = {
  test_mse: "Test loss",
  clean_mse: "Noise-free loss",
  max_position_error: "Position error",
  max_twin_distance: "Twin's distance",
  work: "Work of the forces",
  max_energy_balance: "|ΔE − W|, relative",
};

/** @param {string} key */
function nameOf(key) {
  const [, charge, side] = /^max_d(\w+)_(nn|true)$/.exec(key) ?? [];
  return charge ? `δ${CHARGES[charge]?.[0] ?? charge}_{${side === "nn" ? "NN" : side}}` : NAMES[key];
}

/** @type {(report: Report, model?: Uint8Array) => HTMLElement} */
export function reportCard(report, model) {
  const figures = Object.entries(report).filter(([key, value]) => nameOf(key) && value !== null);
  const items = figures.map(([key, value]) =>
    h("div", { title: String(value) }, h("dt", {}, rich(nameOf(key))), h("dd", {}, rich(number(Number(value), 3)))),
  );
  const times = [
    report.train_backend && `Trained on ${deviceName(report.train_backend)} in ${number(report.train_seconds)} s.`,
    report.rollout_backend &&
      `Integrated on ${deviceName(report.rollout_backend)} to t = ${number(report.t_reached, 4)}.`,
  ];
  const { name } = report.experiment.system;
  const card = h(
    "div",
    { class: "card report" },
    h("dl", {}, items),
    remarksOn(report),
    h(
      "div",
      { class: "controls" },
      h("p", { class: "muted" }, rich(times.filter(Boolean).join(" "))),
      model && button("Save the model", () => download(`${name}.safetensors`, model)),
      button("Save the report", () => downloadJson(`${name}-report.json`, report)),
    ),
  );
  return h("div", {}, discoveriesOf(report), card);
}
