// What the shipped sweep says about the worth of a symmetry. Every figure and every "yes" or "no" comes from its rows.

import { groupBy, median, score } from "./statistics.js";

/** @import { Row } from "./types.js" */

/**
 * One system at one level of noise. Times are `[size of the set][seed]`.
 * @typedef {object} Study
 * @property {string} system
 * @property {number} noise
 * @property {number} end The time at which runs stop, and so the best score.
 * @property {number[]} sizes Rising.
 * @property {number[][]} free
 * @property {number[][]} symmetric
 */

/**
 * How many times more samples the network without symmetry needs. `more` is a lower bound, where no set was enough.
 * `less` is an upper bound, where the smallest set already was.
 * @typedef {{ times: number, bound: "more" | "less" | null }} Factor
 */

const RESAMPLINGS = 200;

/** @param {Row} row */
export const isSymmetric = ({ report }) => report.experiment.model.symmetry.length > 0;

/**
 * Only the sizes at which both networks have a result are kept.
 * @param {Row[]} rows
 * @returns {Study[]}
 */
export function studiesOf(rows) {
  const groups = groupBy(
    rows,
    ({ report: { experiment } }) => `${experiment.system.name} ${experiment.training.noise}`,
  );
  const studies = [...groups.values()].map((own) => {
    const { system, training, rollout } = own[0].report.experiment;
    const sets = [...groupBy(own, ({ report }) => /** @type {number} */ (report.experiment.training.samples))]
      .filter(([, alike]) => new Set(alike.map(isSymmetric)).size === 2)
      .sort(([a], [b]) => a - b);
    const [free, symmetric] = [false, true].map((wanted) =>
      sets.map(([, alike]) =>
        alike.filter((row) => isSymmetric(row) === wanted).map(({ report }) => score(report, "t_valid")),
      ),
    );
    return {
      system: system.name,
      noise: training.noise,
      end: rollout.t_end,
      sizes: sets.map(([size]) => size),
      free,
      symmetric,
    };
  });
  return studies.filter(({ sizes }) => sizes.length);
}

/**
 * Where the free network's curve first reaches `target`, by straight lines on log–log axes, as a multiple of `size`.
 * @type {(sizes: number[], times: number[], target: number, size: number) => Factor}
 */
export function factorFor(sizes, times, target, size) {
  const i = times.findIndex((time) => time >= target);
  if (i < 0) return { times: sizes[sizes.length - 1] / size, bound: "more" };
  if (i === 0) return { times: sizes[0] / size, bound: "less" };
  const [from, to] = [times[i - 1], times[i]];
  const share = from > 0 ? Math.log(target / from) / Math.log(to / from) : target / to;
  return { times: (sizes[i - 1] * (sizes[i] / sizes[i - 1]) ** share) / size, bound: null };
}

/** @param {Factor} factor */
const rank = ({ times, bound }) => (bound === "more" ? Infinity : bound === "less" ? 0 : times);

/**
 * The factor against the symmetric network on set `index`, from the medians, with the 10th and 90th percentiles of
 * the same over seeds that are drawn again with replacement.
 * @type {(study: Study, index: number) => Factor & { range: Factor[] }}
 */
export function dataFactor({ sizes, free, symmetric }, index) {
  // Park and Miller's generator, so that every reader sees the same range.
  let state = 1;
  /** @param {number[]} times */
  const again = (times) =>
    times.map(() => times[Math.floor(((state = (state * 48_271) % 2_147_483_647) / 2_147_483_647) * times.length)]);
  /** @param {(times: number[]) => number[]} pick */
  const factor = (pick) =>
    factorFor(
      sizes,
      free.map((times) => median(pick(times))),
      median(pick(symmetric[index])),
      sizes[index],
    );
  const drawn = Array.from({ length: RESAMPLINGS }, () => factor(again)).sort((a, b) => rank(a) - rank(b) || 0);
  return { ...factor((times) => times), range: [0.1, 0.9].map((share) => drawn[Math.floor(share * RESAMPLINGS)]) };
}

/**
 * The two networks on the same data, setting by setting. `clear` means that their seeds do not overlap.
 * @param {Study[]} studies
 */
export function contests(studies) {
  return studies.flatMap(({ system, noise, sizes, free, symmetric }) =>
    sizes.map((size, i) => {
      const [without, built] = [median(free[i]), median(symmetric[i])];
      const clear =
        Math.min(...symmetric[i]) > Math.max(...free[i]) || Math.min(...free[i]) > Math.max(...symmetric[i]);
      return {
        system,
        noise,
        size,
        free: without,
        symmetric: built,
        gain: built === without ? 1 : built / without,
        clear,
      };
    }),
  );
}
