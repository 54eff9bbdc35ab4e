// One of the paper's three systems, with all its figures. The section's id names the system.

import { button } from "../page/controls.js";
import { h } from "../page/dom.js";
import { notify } from "../page/notice.js";
import { openInLab } from "../page/places.js";
import { share } from "../page/state.js";
import { Board, LOOK, LOOK_TESTS } from "../run/board.js";
import { seriesOf } from "../run/look.js";
import { Status } from "../run/status.js";
import { start } from "../work/pool.js";
import { wasCancelled } from "../work/thread.js";
import { Networks, SOURCE, SOURCE_TESTS } from "./networks.js";
import { PAPER_ROLLOUT } from "./shipped.js";

/** The numbers of the paper's figures. @type {Record<string, Record<string, string>>} */
const REFERENCES = {
  kepler: { paths: "3", charges: "4", distances: "5", loss: "12" },
  schwarzschild: { paths: "6", charges: "7", distances: "8", loss: "13" },
  two_particle: { paths: "9", charges: "10", distances: "11", loss: "14" },
};

/** Both true paths share RK4's error, so their distance needs no finer step. */
const TRUE_TWIN_DT = 0.04;

/** @param {HTMLElement} element */
export function mount(element) {
  const system = /** @type {Element} */ (element.closest("section")).id;
  const state = share(system, { ...SOURCE, ...LOOK }, { ...SOURCE_TESTS, ...LOOK_TESTS });
  const board = new Board(system, state, REFERENCES[system]);
  const status = new Status();
  /** The true twin that is shown or on its way. @type {{ seed: number, job: import("../work/thread.js").Job } | undefined} */
  let twin;
  /** @param {import("../types.js").Experiment} experiment */
  const followTruth = ({ system, training: { seed } }) => {
    if (seed === twin?.seed) return;
    twin?.job.cancel();
    board.showTruth();
    const experiment = { system, model: { form: "exact" }, training: { seed }, rollout: { dt: TRUE_TWIN_DT } };
    const job = start("rollout", { experiment, twin: true }, { patient: true });
    twin = { seed, job };
    job.done.then(
      (trace) => board.showTruth(trace),
      (error) => wasCancelled(error) || notify(error),
    );
  };
  const onChange = () => {
    status.show(networks.cases);
    board.show(seriesOf(networks.cases));
    if (networks.cases[0].trace) followTruth(networks.cases[0].experiment);
    toLab.disabled = !networks.cases.at(-1)?.model;
  };
  const rollout = () => ({ changes: PAPER_ROLLOUT, twin: true });
  const networks = new Networks({ id: system, system, state, rollout, onChange, paper: true });
  const toLab = button("Open in the lab", () => {
    const { experiment, model } = networks.cases[networks.cases.length - 1];
    return openInLab(experiment, { model, train: true });
  });
  element.append(
    h("div", { class: "controls card" }, networks.controls, board.controls, h("span", { class: "spacer" }), toLab),
    h("div", { class: "timeline" }, board.clock.element, status.element),
    board.element,
  );
  networks.load();
  state.watch(() => networks.load());
}
