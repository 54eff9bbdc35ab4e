// The paper's eight networks as this code trained them, and a Kepler pair by the fast method.

import { fetchBytes } from "../page/fetch.js";
import { Case } from "../run/case.js";
import { call } from "../work/pool.js";

/** @import { Experiment } from "../types.js" */

/** Each system's networks by the name in their files, with their symmetries. @type {Record<string, Record<string, string[]>>} */
export const NETWORKS = {
  kepler: { none: [], rotation: ["rotation"] },
  schwarzschild: { none: [], rotation: ["rotation"] },
  two_particle: { none: [], translation: ["translation"], rotation: ["rotation"], both: ["rotation", "translation"] },
};

/** The paper integrates in single precision. */
export const PAPER_ROLLOUT = { precision: "f32" };

/** @type {Map<string, Promise<{ model: Uint8Array, experiment: Experiment }>>} */
const files = new Map();

/**
 * @param {string} system
 * @param {string} name
 * @param {string} [method]
 */
export function shipped(system, name, method = "paper") {
  const file = `${system}-${name}${method === "paper" ? "" : `-${method}`}.safetensors`;
  const load = async () => {
    const model = await fetchBytes(new URL(`../models/${file}`, import.meta.url), `The network ${file}`).catch(
      (error) => {
        files.delete(file);
        throw error;
      },
    );
    return { model, experiment: (await call("read_model", { model })).experiment };
  };
  const loaded = files.get(file) ?? load();
  files.set(file, loaded);
  return loaded;
}

/**
 * Gives a case a shipped network, and integrates it.
 * @param {Case} network
 * @param {string} system
 * @param {string} name
 * @param {string} [method]
 */
export async function adoptShipped(network, system, name, method) {
  const { model, experiment } = await shipped(system, name, method);
  network.origin = "Shipped networks";
  await network.describe({ ...experiment, backend: "cpu" });
  await network.adopt(model);
}

/** @type {Map<string, Case>} */
const paperCases = new Map();

/**
 * A shipped network on the paper's own rollout. The figures and the table of claims share each of them.
 * @param {string} system
 * @param {string} name
 */
export function paperCase(system, name) {
  const known = paperCases.get(`${system}-${name}`);
  if (known) return known;
  const network = new Case();
  paperCases.set(`${system}-${name}`, network);
  network.rollout = { changes: PAPER_ROLLOUT, twin: true, patient: true };
  network.attempt(() => adoptShipped(network, system, name));
  return network;
}
