// The supplement's section on few and noisy data, from the results that answer.sweep.json gives.

import { Figure } from "../figure/figure.js";
import { button, choice, table } from "../page/controls.js";
import { h, loadStyle, rich } from "../page/dom.js";
import { notify } from "../page/notice.js";
import { moduleOf, openInLab } from "../page/places.js";
import { go, share } from "../page/state.js";
import { call } from "../work/pool.js";
import { withPicking } from "./picking.js";
import { PRESETS } from "./presets.js";
import { counted } from "./words.js";

/** @import { Results } from "./types.js" */
/** @import { Answer } from "../types.js" */

const COMMAND = "noether sweep www/sweep/answer.sweep.json --out answer";
const SCOPE =
  "Both networks are small and are trained by the fast method, not by the paper's protocol, so this measures the symmetry under that method.";

/** @type {(answer: Answer, results: Results) => HTMLElement[]} */
function figureOf({ charts }, { points }) {
  const bySystem = Object.fromEntries(charts.map(([system, , chart]) => [system, chart]));
  const state = share("answer", { system: charts[0][0] }, { system: (name) => Object.hasOwn(bySystem, name) });
  const caption =
    "Medians over the seeds, with bars from the worst seed to the best. Higher is better. Click a run to repeat it in the lab.";
  const figure = new Figure({ id: "answer", title: "Time on the orbit, by samples and noise", caption });
  const draw = withPicking(figure, (i) => openInLab(points[i].report.experiment, { train: true }).catch(notify));
  const chooser = choice(
    "System",
    charts.map(([system, name]) => [system, name]),
    (system) => (state.set({ system }), show()),
  );
  function show() {
    chooser.set(state.get().system);
    draw(bySystem[state.get().system]);
  }
  state.watch(show);
  show();
  return [h("div", { class: "controls" }, chooser.element), figure.element];
}

/** @param {Answer} answer */
function factorTable({ sizes: [first, ...sizes], factors }) {
  const rows = factors.map(([name, cells]) => [
    rich(name),
    ...cells.map(([factor, range]) => [factor, range && h("small", {}, range)]),
  ]);
  const heads = ["To match the symmetric one on", `${first} samples`, ...sizes];
  return table("How many times more data the network without symmetry needs", heads, rows);
}

/** @param {HTMLElement} element */
export async function mount(element) {
  const [response] = await Promise.all([
    fetch(new URL("./answer.json", import.meta.url)),
    loadStyle(new URL("./sweep.css", import.meta.url)),
  ]);
  if (!response.ok) throw new Error("the server has no results");
  const file = await response.blob();
  const text = await file.text();
  const [answer, results] = [await call("sweep_answer", { text }), /** @type {Results} */ (JSON.parse(text))];
  /** @type {(label: string, act: (view: typeof import("./view.js")) => Promise<unknown>, look?: "primary") => HTMLElement} */
  const toSweeps = (label, act, look) =>
    button(label, () => (go("sweep"), moduleOf("sweep").then(act).catch(notify)), look);
  /** @param {[string, string]} words */
  const finding = ([headline, backing]) => h("p", {}, h("b", {}, headline), " ", rich(backing));
  const reading =
    "The table says how many times more samples the network without symmetry needs to match the symmetric one, read between the sizes that we tried. “>” means that no set was enough, and “≤” that the smallest already was. The small figures span 80% of the answers when the seeds are resampled.";
  element.classList.add("findings");
  element.append(
    finding(answer.worth),
    ...figureOf(answer, results),
    h("p", {}, rich(answer.gain)),
    finding(answer.exceptions),
    h("p", {}, reading),
    factorTable(answer),
    h("p", { class: "method" }, `${answer.counts} ${SCOPE} The command behind it all is `, h("code", {}, COMMAND), "."),
    h(
      "div",
      { class: "controls" },
      toSweeps("Rerun a small version", (view) => view.open(PRESETS.answer, true), "primary"),
      toSweeps(`Explore all ${counted(results.points.length, "run")}`, (view) => view.openFile(file, "results")),
    ),
  );
}
