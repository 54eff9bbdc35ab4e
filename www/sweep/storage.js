// Sweeps, reports and shared trainings in IndexedDB. A report is written whole, under a key that stands for its
// experiment, so two tabs can only ever write the same figures to the same place.

import { store, warnOfStorage } from "../page/storage.js";
import { createStore, delMany, getMany, keys, setMany } from "../vendor/idb-keyval/index.js";

/** @import { Stored, Training } from "./types.js" */
/** @import { SweepPlan as Plan, Report } from "../types.js" */

/** Reports that are read or written in one go, so that the page never waits long. */
export const BATCH = 250;

/** @type {ReturnType<typeof store<Stored>>} */
const sweeps = store("sweeps");
/** By the points' `training`. @type {ReturnType<typeof store<Training>>} */
export const trainings = store("sweep-trainings");
const reports = createStore("noether-1-sweep-reports", "values");
/** What could not be written. @type {Map<string, Report>} */
const unsaved = new Map();

/** Tells other tabs `{ space, key }` of a new report, and `{}` of any change to the list of sweeps. */
export const tabs = new BroadcastChannel("noether-1-sweeps");

/**
 * @template T
 * @param {() => Promise<T>} use
 */
async function attempt(use) {
  try {
    return await use();
  } catch (error) {
    return void warnOfStorage(error);
  }
}

/**
 * @param {string} space
 * @param {string[]} pointKeys
 * @returns {Promise<(Report | undefined)[]>}
 */
export async function readReports(space, pointKeys) {
  const names = pointKeys.map((key) => space + key);
  const found = await attempt(() => getMany(names, reports));
  return names.map((name, i) => found?.[i] ?? unsaved.get(name));
}

/**
 * @param {string} space
 * @param {{ key: string, report: Report }[]} rows
 */
export async function writeReports(space, rows) {
  const entries = rows.map(({ key, report }) => /** @type {[string, Report]} */ ([space + key, report]));
  const saved = await attempt(() => setMany(entries, reports).then(() => true));
  if (!saved) entries.forEach(([name, report]) => unsaved.set(name, report));
}

/** The space and key, joined, of every report. */
export async function finishedKeys() {
  const saved = /** @type {string[]} */ ((await attempt(() => keys(reports))) ?? []);
  return new Set([...saved, ...unsaved.keys()]);
}

/** The newest first. */
export async function listSweeps() {
  return (await sweeps.entries()).map(([, sweep]) => sweep).sort((a, b) => b.updated - a.updated);
}

/** @param {Stored} sweep */
export async function saveSweep(sweep) {
  await sweeps.set(sweep.id, sweep);
  tabs.postMessage({});
}

/** @param {string} id */
export const findSweep = (id) => sweeps.get(id);

/** @type {(id: string, name: string) => Promise<void>} */
export async function renameSweep(id, name) {
  await sweeps.update(id, (sweep) => sweep && { ...sweep, name });
  tabs.postMessage({});
}

/**
 * Removes a sweep with the reports and trainings that no other sweep has.
 * @param {string} id
 */
export async function deleteSweep(id) {
  const sweep = await sweeps.get(id);
  if (!sweep) return;
  await sweeps.delete(id);
  tabs.postMessage({});
  const others = await listSweeps();
  const kept = new Set(others.flatMap(({ space, points }) => points.flatMap((x) => [space + x.key, x.training])));
  const names = sweep.points.map(({ key }) => sweep.space + key).filter((name) => !kept.has(name));
  names.forEach((name) => unsaved.delete(name));
  await attempt(() => delMany(names, reports));
  for (const training of new Set(sweep.points.map((point) => point.training))) {
    if (training && !kept.has(training)) await trainings.delete(training);
  }
}

/** A definition's text, whatever its name and the order of its base. @param {Stored["sweep"]} definition */
function canonical({ base, vary, random }) {
  /** @type {(key: string, value: unknown) => unknown} */
  const sorted = (_, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;
  return JSON.stringify(base, sorted) + JSON.stringify([vary, random]);
}

/**
 * The stored sweep that a plan continues: one with the same points, or the open one if the plan only adds to it.
 * @param {Plan} plan
 * @param {string | null} [openId]
 */
export async function homeOf(plan, openId) {
  const planned = new Set(plan.points.map(({ key }) => key));
  // An unfinished sweep from a file lists only its finished points, so only its definition tells what it is.
  const within = (await listSweeps()).filter(
    ({ points, total, sweep }) =>
      points.every(({ key }) => planned.has(key)) &&
      (points.length === total || canonical(sweep) === canonical(plan.sweep)),
  );
  const same = within.filter(({ total }) => total === planned.size);
  return same.find(({ id }) => id === openId) ?? same[0] ?? within.find(({ id }) => id === openId);
}

/**
 * Stores a plan as its home's new state, or as a new sweep.
 * @param {Plan} plan
 * @param {Stored["written"]} written
 * @param {string} name
 * @param {string | null} [openId]
 * @returns {Promise<Stored>}
 */
export async function storePlan(plan, written, name, openId) {
  const home = await homeOf(plan, openId);
  // Two tabs that start the same sweep choose the same id, unless a sweep that has since grown has it.
  const id = home?.id ?? ((await sweeps.get(plan.id)) ? `${plan.id}-${Date.now()}` : plan.id);
  const points = plan.points.map(({ key, training, values }) => ({ key, training, values }));
  const space = home?.space ?? "";
  const sweep = { id, name, space, written, sweep: plan.sweep, total: points.length, points, updated: Date.now() };
  await saveSweep(sweep);
  return sweep;
}
