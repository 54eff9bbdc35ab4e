// The verdict in sentences. They are put together from the figures, so they hold whichever way those fall.

import { count, number } from "../page/format.js";
import { groupBy, median } from "./statistics.js";
import { contests, dataFactor } from "./verdict.js";
import { counted, numeral, valueName } from "./words.js";

/** @import { Factor, Study } from "./verdict.js" */

/** Exceptions that are named one by one. */
const MOST_NAMED = 3;

const list = new Intl.ListFormat("en-GB");

/** @param {string} system */
export const systemName = (system) => valueName("system.name", system);

/** @param {number} factor */
const rounded = (factor) => (factor >= 100 ? count(Number(factor.toPrecision(2))) : number(factor));

/** @param {Factor} factor */
export const factorName = ({ times, bound }) =>
  `${bound === "more" ? ">\u00a0" : bound === "less" ? "≤\u00a0" : ""}${rounded(times)}×`;

/** @param {number[]} values */
function span(values) {
  const [low, high] = [Math.min(...values), Math.max(...values)].map(rounded);
  return low === high ? low : `${low} to ${high}`;
}

/**
 * The factors against the symmetric network on `size` samples: the median one, and all of them in words.
 * @type {(studies: Study[], size: number) => { middle: Factor, words: string }}
 */
function tally(studies, size) {
  const own = studies.filter(({ sizes }) => sizes.includes(size));
  const factors = own.map((study) => dataFactor(study, study.sizes.indexOf(size)));
  const level = factors.filter(({ times, bound }) => bound !== "more" && times <= 1);
  const reached = factors.filter(({ times, bound }) => bound !== "more" && times > 1).sort((a, b) => a.times - b.times);
  const never = factors.filter(({ bound }) => bound === "more");
  const most = count(Math.max(...own.flatMap(({ sizes }) => sizes)));
  const parts = [
    never.length && `in ${never.length} it does not get there with any set up to ${most}`,
    reached.length && `in ${reached.length} it needs ${span(reached.map(({ times }) => times))} times as many`,
    level.length && `in ${level.length} it needs no more`,
  ].filter((part) => typeof part === "string");
  return { middle: [...level, ...reached, ...never][(factors.length - 1) >> 1], words: list.format(parts) };
}

/**
 * The answer to the question, against the symmetric network on the two smallest sets.
 * @param {Study[]} studies
 * @returns {[string, string]} A headline, and what backs it.
 */
export function answerInWords(studies) {
  const sizes = [...new Set(studies.flatMap((study) => study.sizes))].sort((a, b) => a - b);
  const [first, second] = sizes.slice(0, 2).map((size) => {
    const { middle, words } = tally(studies, size);
    const saving = middle.times > 1 ? `is worth ${rounded(middle.times)} times the data` : "saves no data";
    return { size: count(size), words, worth: middle.bound === "more" ? "is worth more data than we tried" : saving };
  });
  const further =
    second.worth === first.worth ? `, and so with ${second.size}` : `; with ${second.size} it ${second.worth}`;
  const task = `Give the symmetric network ${first.size} samples, and ask the one without symmetry to stay on the orbit as long.`;
  return [
    `In the median case, with ${first.size} samples the symmetry ${first.worth}${further}.`,
    `${task} Of ${counted(studies.length, "case")} (system × noise), ${first.words}. Against ${second.size} samples, ${second.words}.`,
  ];
}

/**
 * How the gain on equal data depends on the noise and on the system.
 * @param {Study[]} studies
 */
export function gainInWords(studies) {
  const all = contests(studies);
  /** @param {typeof all} some */
  const gain = (some) => rounded(median(some.map((one) => one.gain)));
  const noises = all.map(({ noise }) => noise);
  const [quiet, loud] = [Math.min(...noises), Math.max(...noises)].map((at) => all.filter(({ noise }) => noise === at));
  const ends = [quiet, loud].map((own) => `${gain(own)} at σ\u00a0=\u00a0${numeral(own[0].noise)}`);
  const [built, without] = [loud.map((one) => one.symmetric), loud.map((one) => one.free)].map((x) =>
    number(median(x)),
  );
  const systems = [...groupBy(all, ({ system }) => system)].map(
    ([system, own]) => `${gain(own)} for ${systemName(system).replace("Two", "two")}`,
  );
  return `On equal data, divide the symmetric network's time on the orbit by the other's. The median ratio is ${list.format(systems)}. Over all systems it is ${list.format(ends)}, where a typical run lasts until t\u00a0=\u00a0${built} with the symmetry and ${without} without.`;
}

/**
 * Where the paper would expect the symmetric network to be ahead, and it is not.
 * @param {Study[]} studies
 * @returns {[string, string]}
 */
export function exceptionsInWords(studies) {
  const all = contests(studies);
  const [won, tied, lost] = [1, 0, -1].map((sign) => all.filter(({ gain }) => Math.sign(gain - 1) === sign));
  /** @param {typeof all} some */
  const clear = (some) => some.filter((one) => one.clear).length;
  const ahead = `The symmetric network has the better median in ${won.length} of ${counted(all.length, "setting")}; in ${clear(won)} of those, its worst seed beats the other's best.`;
  const ties = tied.length ? ` The medians are equal in ${tied.length}.` : "";
  if (!lost.length) return ["No setting goes against the paper.", ahead + ties];
  const named = lost
    .sort((a, b) => a.gain - b.gain)
    .slice(0, MOST_NAMED)
    .map(
      (one) =>
        `${systemName(one.system)} at σ\u00a0=\u00a0${numeral(one.noise)} with ${count(one.size)} samples (t\u00a0=\u00a0${number(one.free, 3)} against ${number(one.symmetric, 3)})`,
    );
  const sure = clear(lost)
    ? `In ${clear(lost)} of them the seeds do not overlap.`
    : "The seeds overlap there, so it may be chance.";
  const behind = `The network without symmetry is ahead in ${lost.length}${lost.length > MOST_NAMED ? ", by most in" : ":"} ${list.format(named)}.`;
  return [
    `${counted(lost.length, "setting")} ${lost.length > 1 ? "go" : "goes"} against the paper.`,
    `${ahead}${ties} ${behind} ${sure}`,
  ];
}
