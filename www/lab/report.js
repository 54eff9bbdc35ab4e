// A run's outcome and figures in words, with its files.

import { discoveriesOf } from "../own/discoveries.js";
import { button } from "../page/controls.js";
import { h, rich } from "../page/dom.js";
import { download, downloadJson } from "../page/files.js";
import { number } from "../page/format.js";
import { nameOf } from "../run/comparison.js";
import { deviceName } from "../run/provenance.js";
import { remarksOn } from "../run/remarks.js";
import { systemInWords } from "../run/subject.js";

/** @import { Report } from "../types.js" */

/** @type {(report: Report, model?: Uint8Array, both?: HTMLElement) => HTMLElement} */
export function reportCard(report, model, both) {
  const figures = Object.entries(report).filter(([key, value]) => nameOf(key) && value !== null);
  const items = figures.map(([key, value]) =>
    h(
      "div",
      { title: String(value) },
      h("dt", {}, rich(nameOf(key) ?? "")),
      h("dd", {}, rich(number(Number(value), 3))),
    ),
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
    both ?? h("dl", {}, items),
    h("p", { class: "on-paper" }, rich(`${systemInWords(report.experiment)}.`)),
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
