// How long work will take: its nominal effort, scaled by what earlier work took on this device.

import { duration } from "../page/format.js";
import { store } from "../page/storage.js";

/** @typedef {{ training: number, rollout: number }} Effort Seconds on a nominal core. */

/** The share of the record that each new time leaves standing. */
const MEMORY = 0.95;

/** @type {ReturnType<typeof store<{ nominal: number, actual: number }>>} */
const device = store("sweep-device");
const measured = { nominal: 0, actual: 0 };
/** @type {Promise<unknown> | undefined} */
let loading;

/** Reads what earlier visits have measured. */
export const loadPace = () => (loading ??= device.get("pace").then((kept) => Object.assign(measured, kept)));

/** @type {(nominal: number, actual: number) => void} */
export function noteTime(nominal, actual) {
  measured.nominal = MEMORY * measured.nominal + nominal;
  measured.actual = MEMORY * measured.actual + actual;
  device.set("pace", measured);
}

/**
 * One nominal second at face value keeps a few tiny jobs from setting the pace.
 * @param {number} nominal
 */
export const secondsHere = (nominal) => (nominal * (measured.actual + 1)) / (measured.nominal + 1);

/**
 * Such as "roughly 6 s".
 * @param {number} seconds
 */
export const roughly = (seconds) => `${measured.actual > 0 ? "about" : "roughly"} ${duration(seconds)}`;

/**
 * How long these runs take side by side, in words.
 * @param {Effort[]} efforts
 */
export function timeOf(...efforts) {
  const each = efforts.map(({ training, rollout }) => training + rollout);
  const total = each.reduce((sum, seconds) => sum + seconds, 0);
  return roughly(secondsHere(Math.max(...each, total / (navigator.hardwareConcurrency || 2))));
}
