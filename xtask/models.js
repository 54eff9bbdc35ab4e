// Trains the shipped networks from seed 1 into www/models/: the paper's eight by its full protocol, and the first
// screen's pair by the fast method.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";

const NOETHER = join(process.env.CARGO_TARGET_DIR ?? "target", "release", "noether");

/** @type {[string, string, string[], string?][]} Each network's system, the name in its file, its symmetry and its method. */
const NETWORKS = [
  ["kepler", "none", []],
  ["kepler", "rotation", ["rotation"]],
  ["kepler", "none-fast", [], "fast"],
  ["kepler", "rotation-fast", ["rotation"], "fast"],
  ["schwarzschild", "none", []],
  ["schwarzschild", "rotation", ["rotation"]],
  ["two_particle", "none", []],
  ["two_particle", "translation", ["translation"]],
  ["two_particle", "rotation", ["rotation"]],
  ["two_particle", "both", ["rotation", "translation"]],
];

const queue = NETWORKS.values();

async function work() {
  for (const [name, label, symmetry, method = "paper"] of queue) {
    const file = `www/models/${name}-${label}.safetensors`;
    console.error(`Training ${file}`);
    const child = spawn(NOETHER, ["run", "-", "--save-model", file]);
    const training = { method, seed: 1 };
    child.stdin.end(JSON.stringify({ system: { name }, model: { symmetry }, training, backend: "cpu" }));
    const [report, error, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
    if (code !== 0) throw new Error(`${file}: ${error}`);
    const { outcome, t_reached, test_mse, max_dL_nn, max_dL_true, max_position_error } = JSON.parse(report);
    console.log(JSON.stringify({ file, outcome, t_reached, test_mse, max_dL_nn, max_dL_true, max_position_error }));
  }
}

await Promise.all(Array.from({ length: availableParallelism() }, work));
