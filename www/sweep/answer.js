// The supplement's section on few and noisy data, from the results that answer.sweep.json gives.

import { Figure } from "../figure/figure.js";
import { button, choice, table } from "../page/controls.js";
import { h, loadStyle, rich } from "../page/dom.js";
import { count, number } from "../page/format.js";
import { notify } from "../page/notice.js";
import { moduleOf } from "../page/places.js";
import { go, share } from "../page/state.js";
import { failureKey, series } from "./curves.js";
import { dimensionsOf, figureAxis } from "./dimensions.js";
import { answerInWords, exceptionsInWords, factorName, gainInWords, systemName } from "./findings.js";
import { addPicking } from "./picking.js";
import { PRESETS } from "./presets.js";
import { outcomesInWords } from "./progress.js";
import { groupBy } from "./statistics.js";
import { dataFactor, isSymmetric, studiesOf } from "./verdict.js";
import { counted, numeral, valueName } from "./words.js";

/** @import { Dimension } from "./dimensions.js" */
/** @import { Results, Row } from "./types.js" */
/** @import { Study } from "./verdict.js" */

const COMMAND = "noether sweep www/sweep/answer.sweep.json --out answer";
const LOOKS = /** @type {const} */ ([
  { ink: "free", shape: "square", label: "No symmetry" },
  { ink: "symmetric", shape: "circle", label: "Symmetry built in" },
]);

/** @param {Row} row */
function runName({ report: { experiment } }) {
  const { samples, noise, seed } = experiment.training;
  return `${valueName("model.symmetry", experiment.model.symmetry)}, ${count(samples)} samples, σ = ${numeral(noise)}, seed ${seed}`;
}

/**
 * One panel for each level of noise.
 * @type {(results: Results, studies: Study[], system: string) => { description: import("../figure/types.js").Description, numbers: string, targets: any[][] }}
 */
function chartOf({ sweep, points }, studies, system) {
  const rows = points.filter(({ report }) => report.experiment.system.name === system);
  const x = /** @type {Dimension} */ (dimensionsOf(sweep, points).find(({ path }) => path === "training.samples"));
  const { axis, shown } = figureAxis(rows, "t_valid");
  const drawn = studies
    .filter((study) => study.system === system)
    .map(({ noise, end, sizes }) => {
      const own = rows.filter(({ report }) => report.experiment.training.noise === noise);
      const sides = groupBy(own, (row) => Number(isSymmetric(row)));
      const both = LOOKS.map((look, i) => series(sides.get(i) ?? [], "t_valid", x, look, { shown, dots: true }));
      /** @type {import("../figure/types.js").Mark} */
      const ceiling = {
        x: [sizes[0] / 1.3, sizes[sizes.length - 1] * 1.3],
        y: [end, end],
        ink: "muted",
        dash: "dotted",
        size: 1,
        label: "End of the run",
      };
      const marks = [...both.flatMap((one) => one.marks), ceiling, ...failureKey(rows)];
      const panel = { title: `σ = ${numeral(noise)}`, x: { label: "Samples", log: true }, y: axis, pad: 0.05, marks };
      return {
        panel,
        words: `${panel.title}. ${both.map((one) => one.words).join(" ")}`,
        targets: both.flatMap((one) => one.targets),
        data: both.map((one) => one.data),
      };
    });
  const { model, training, rollout } = rows[0].report.experiment;
  const footnote = `${systemName(system)}. The ${training.method} method, ${model.form} form, width ${model.width}; RK4 in ${rollout.precision}, dt = ${number(rollout.dt)}.`;
  return {
    description: {
      panels: drawn.map(({ panel }) => panel),
      columns: 2,
      aspect: 1.4,
      tallest: 280,
      shared: true,
      footnote,
      data: () =>
        drawn.flatMap(({ data }, i) => data.map((one) => ({ ...one, name: `${one.name}, ${drawn[i].panel.title}` }))),
    },
    numbers: `${systemName(system)}: median (range) by samples. ${drawn.map(({ words }) => words).join(" ")}`,
    targets: drawn.map(({ targets }) => targets),
  };
}

/** @type {(results: Results, studies: Study[]) => HTMLElement[]} */
function figureOf(results, studies) {
  const systems = [...new Set(studies.map(({ system }) => system))];
  const state = share("answer", { system: systems[0] }, { system: (name) => systems.includes(name) });
  const caption =
    "Medians over the seeds, with bars from the worst seed to the best. Higher is better. Click a run to repeat it in the lab.";
  const figure = new Figure({ id: "answer", title: "Time on the orbit, by samples and noise", caption });
  const chooser = choice(
    "System",
    systems.map((system) => [system, systemName(system)]),
    (system) => (state.set({ system }), show()),
  );
  /** @type {any[][]} */
  let targets = [];
  function show() {
    const chart = chartOf(results, studies, state.get().system);
    chooser.set(state.get().system);
    figure.show(chart.description, chart.numbers);
    targets = chart.targets;
  }
  addPicking(figure, () => ({ targets: (panel) => targets[panel], reach: 20 }), runName);
  state.watch(show);
  show();
  return [h("div", { class: "controls" }, chooser.element), figure.element];
}

/** @param {Study[]} studies */
function factorTable(studies) {
  // Against the largest set there is no larger one to try.
  const sizes = [...new Set(studies.flatMap((study) => study.sizes))].sort((a, b) => a - b).slice(0, -1);
  const rows = studies.map((study) => [
    rich(`${systemName(study.system)}, σ\u00a0=\u00a0${numeral(study.noise)}`),
    ...sizes.map((size) => {
      if (!study.sizes.includes(size)) return "–";
      const factor = dataFactor(study, study.sizes.indexOf(size));
      const range = [...new Set(factor.range.map(factorName))].join(" to ");
      return [factorName(factor), range !== factorName(factor) && h("small", {}, range)];
    }),
  ]);
  const heads = sizes.map((size, i) => (i ? `${count(size)}` : `${count(size)} samples`));
  return table(
    "How many times more data the network without symmetry needs",
    ["To match the symmetric one on", ...heads],
    rows,
  );
}

/** @param {Results} results */
function methodOf(results) {
  const reports = results.points.map(({ report }) => report);
  const seeds = new Set(reports.map(({ experiment }) => experiment.training.seed)).size;
  const whole = reports.filter(({ t_valid, experiment }) => t_valid >= experiment.rollout.t_end * (1 - 1e-9)).length;
  const counts = `${outcomesInWords(results)} Medians are over ${counted(seeds, "seed")}. ${counted(whole, "run")} stayed on the orbit to the end, which understates their score.`;
  const scope =
    "Both networks are small and are trained by the fast method, not by the paper's protocol, so this measures the symmetry under that method.";
  return h("p", { class: "method" }, `${counts} ${scope} The command behind it all is `, h("code", {}, COMMAND), ".");
}

/** @param {HTMLElement} element */
export async function mount(element) {
  const [response] = await Promise.all([
    fetch(new URL("./answer.json", import.meta.url)),
    loadStyle(new URL("./sweep.css", import.meta.url)),
  ]);
  if (!response.ok) throw new Error("the server has no results");
  const file = await response.blob();
  /** @type {Results} */
  const results = JSON.parse(await file.text());
  const studies = studiesOf(results.points);
  /** @type {(label: string, act: (view: any) => Promise<unknown>, look?: "primary") => HTMLElement} */
  const toSweeps = (label, act, look) =>
    button(label, () => (go("sweep"), moduleOf("sweep").then(act).catch(notify)), look);
  /** @param {[string, string]} words */
  const finding = ([headline, backing]) => h("p", {}, h("b", {}, headline), " ", rich(backing));
  const reading =
    "The table says how many times more samples the network without symmetry needs to match the symmetric one, read between the sizes that we tried. “>” means that no set was enough, and “≤” that the smallest already was. The small figures span 80% of the answers when the seeds are resampled.";
  element.classList.add("answer");
  element.append(
    finding(answerInWords(studies)),
    ...figureOf(results, studies),
    h("p", {}, rich(gainInWords(studies))),
    finding(exceptionsInWords(studies)),
    h("p", {}, reading),
    factorTable(studies),
    methodOf(results),
    h(
      "div",
      { class: "controls" },
      toSweeps("Rerun a small version", (view) => view.open(PRESETS.answer, true), "primary"),
      toSweeps(`Explore all ${counted(results.points.length, "run")}`, (view) => view.openFile(file, "results")),
    ),
  );
}
