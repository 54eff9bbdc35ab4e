// Each quantitative claim of the paper, as a range, with the way to measure it on our networks.

import { finalLoss } from "../run/curves.js";

/** @import { Case } from "../run/case.js" */
/** @import { Trace } from "../run/types.js" */

/**
 * @typedef {object} Claim
 * @property {string} what
 * @property {string} paper The paper's figure.
 * @property {[number, number]} range The values that agree with it.
 * @property {string[]} networks By the names in `NETWORKS`.
 * @property {(...networks: Case[]) => number[]} measure
 * @property {boolean} [quick] Whether it needs no rollout.
 */

/** "About" allows a factor of three either way. @type {(value: number) => [number, number]} */
const about = (value) => [value / 3, value * 3];
/** "Conserved to rounding", in single precision over up to 100,000 steps. @type {[number, number]} */
const ROUNDING = [0, 1e-4];

/** @param {Case} network */
const traceOf = ({ trace }) => /** @type {Trace} */ (trace);
/** @type {(...curves: string[]) => Claim["measure"]} */
const largest =
  (...curves) =>
  (...networks) =>
    networks.flatMap((network) => curves.map((name) => traceOf(network).curves[name].max));
/** @type {(...curves: string[]) => Claim["measure"]} */
const last =
  (...curves) =>
  (network) =>
    curves.map((name) => traceOf(network).curves[name].values.at(-1) ?? NaN);
/** @type {Claim["measure"]} */
const losses = (...networks) => networks.map(({ loss }) => (loss ? finalLoss(loss) : NaN));
/** @type {Claim["measure"]} */
const twinRatio = (free, symmetric) => {
  const [a, b] = largest("twin_distance")(free, symmetric);
  return [a / b];
};

/** @type {(what: string, paper: string, range: [number, number], networks: string, measure: Claim["measure"]) => Claim} */
const claim = (what, paper, range, networks, measure) => ({
  what,
  paper,
  range,
  networks: networks.split(" "),
  measure,
  quick: measure === losses,
});

/** @type {Claim["measure"]} */
function timeOfLoss(network) {
  const { curves, outcome, t_reached } = traceOf(network);
  const { t, values } = curves.dL_true;
  return [t[values.findIndex((value) => value >= 1)] ?? (outcome === "completed" ? Infinity : t_reached)];
}

/** @type {(name: string, words: string, count: number) => Claim} */
const inputs = (name, words, count) => ({
  ...claim(`Inputs to the first dense layer, ${words}`, String(count), [count, count], name, ({ scene }) => [
    scene?.inputs.length ?? NaN,
  ]),
  quick: true,
});

/** @type {{ system: string, title: string, claims: Claim[] }[]} */
export const CLAIMS = [
  {
    system: "kepler",
    title: "Kepler, to t = 128",
    claims: [
      claim("Final loss, without and with rotations", "10^{−6} to 10^{−5}", [1e-6, 1e-5], "none rotation", losses),
      claim(
        "No symmetry: the time when δL_{true} reaches 1 or the path breaks down",
        "about 50",
        about(50),
        "none",
        timeOfLoss,
      ),
      claim("Rotations: largest δL_{NN}", "rounding error", ROUNDING, "rotation", largest("dL_nn")),
      claim("Rotations: largest δL_{true}", "at most 10^{−3}", [0, 1e-3], "rotation", largest("dL_true")),
      claim("Rotations: largest distance from the twin", "under 0.1", [0, 0.1], "rotation", largest("twin_distance")),
    ],
  },
  {
    system: "schwarzschild",
    title: "Schwarzschild, to t = 1000",
    claims: [
      claim("Final loss, without and with rotations", "about 10^{−6}", about(1e-6), "none rotation", losses),
      claim("No symmetry: the time that the path lasts", "all 1000", [999.99, Infinity], "none", (network) => [
        traceOf(network).t_reached,
      ]),
      claim("No symmetry: largest δL_{true}", "about 0.1", about(0.1), "none", largest("dL_true")),
      claim("Rotations: largest δL_{NN}", "up to about 10^{−5}", [0, about(1e-5)[1]], "rotation", largest("dL_nn")),
      claim("Rotations: largest δL_{true}", "under 10^{−3}", [0, 1e-3], "rotation", largest("dL_true")),
      claim("The factor by which rotations bring the twin closer", "about 10", about(10), "none rotation", twinRatio),
    ],
  },
  {
    system: "two_particle",
    title: "Two particles, to t = 8",
    claims: [
      inputs("none", "no symmetry", 16),
      inputs("translation", "translations", 12),
      inputs("rotation", "rotations", 11),
      inputs("both", "both", 6),
      claim(
        "Final loss: neither, translations, rotations, both",
        "about 10^{−4}",
        about(1e-4),
        "none translation rotation both",
        losses,
      ),
      claim(
        "No symmetry: δL_{true} and δM_{true} at the end",
        "0.1 to 1",
        [0.1, 1],
        "none",
        last("dL_true", "dM_true"),
      ),
      claim(
        "Rotations: largest δL_{true} and δM_{true}",
        "under 0.1",
        [0, 0.1],
        "rotation",
        largest("dL_true", "dM_true"),
      ),
      claim("Both: largest δL_{NN} and δM_{NN}", "rounding error", ROUNDING, "both", largest("dL_nn", "dM_nn")),
      claim("Both: largest δL_{true} and δM_{true}", "at most 0.01", [0, 0.01], "both", largest("dL_true", "dM_true")),
      claim("Both: distance from the true path at the end", "about 1", about(1), "both", last("position_error")),
      claim(
        "The factor by which both symmetries bring the twin closer",
        "well above 1",
        [2, Infinity],
        "none both",
        twinRatio,
      ),
    ],
  },
];
