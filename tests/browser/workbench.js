// An empty page on the built site, for tests and benchmarks of the workers alone, with a spy on the WebGPU API.

import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { DIST } from "../../xtask/serve.js";

const assets = () => readdirSync(DIST).find((name) => name.startsWith("www-"));

/** Whether the site was built with the GPU module. */
export const hasGpuModule = () => readdirSync(join(DIST, assets(), "wasm")).includes("gpu_worker.js");

/**
 * Runs at the head of the GPU worker's script. It counts calls, and misbehaves as `spy.faults` says:
 * - `stubAfter`: dispatches after so many do nothing.
 * - `stubSize`: so do dispatches of so many workgroups.
 * - `delay`: every wait for the device takes so many milliseconds more.
 * - `tick`: every wait and every read-back ends on a timer of so many milliseconds, as in Firefox.
 * - `miscompile`: every shader's `exp` is wrong.
 * - `loseAt`, `crashAt`: at that dispatch the device is destroyed, or the worker throws.
 */
function spyOnWebGpu(faults) {
  if (self.name !== "gpu_worker" || !self.GPUAdapter) return;
  const spy = (self.spy = { faults, dispatches: [], reads: [], buffers: 0, shaders: [] });
  const wrap = ({ prototype }, method, replacement) => {
    const original = prototype[method];
    prototype[method] = function (...args) {
      return replacement((...changed) => original.apply(this, changed), ...args);
    };
  };
  let device;
  wrap(GPUAdapter, "requestDevice", async (call, ...args) => (device = await call(...args)));
  wrap(GPUDevice, "createShaderModule", (call, { code, ...rest }) => {
    spy.shaders.push(code);
    return call({ ...rest, code: spy.faults.miscompile ? code.replaceAll("exp(", "exp2(") : code });
  });
  wrap(GPUDevice, "createBuffer", (call, descriptor) => ((spy.buffers += descriptor.size), call(descriptor)));
  const { tick } = faults;
  const ticked = () => tick && new Promise((resolve) => setTimeout(resolve, tick - (performance.now() % tick) + 1));
  wrap(GPUBuffer, "mapAsync", (call, ...args) => (spy.reads.push(performance.now()), call(...args).then(ticked)));
  wrap(GPUQueue, "onSubmittedWorkDone", async (call) => {
    await call().then(ticked);
    if (spy.faults.delay) await new Promise((resolve) => setTimeout(resolve, spy.faults.delay));
  });
  wrap(GPUComputePassEncoder, "dispatchWorkgroups", (call, x, y = 1, z = 1) => {
    const count = spy.dispatches.push(x * y * z);
    if (count === spy.faults.loseAt) device.destroy();
    if (count === spy.faults.crashAt) reportError(new Error("a planned crash"));
    if (count <= (spy.faults.stubAfter ?? Infinity) && x * y * z !== spy.faults.stubSize) call(x, y, z);
  });
}

/** Makes the page's next workers carry the spy. The profile must block service workers. */
export function installSpy(page, faults = {}) {
  const script = readFileSync(join(DIST, assets(), "work/worker.js"), "utf8");
  const body = `(${spyOnWebGpu})(${JSON.stringify(faults)});\n${script}`;
  return page.context().route("**/work/worker.js", (route) => route.fulfill({ contentType: "text/javascript", body }));
}

/**
 * Opens the empty page. In it, `load(path)` imports a module of www/ and `shipped(name)` gives a model file's bytes.
 * `page.spy(read, argument)` runs `read(spy, argument)` in the newest GPU worker.
 */
export async function openWorkbench(site, t, { faults, ...options } = {}) {
  const before = async (page) => {
    await page.route("**/empty", (route) =>
      route.fulfill({ contentType: "text/html", body: '<!doctype html><link rel="icon" href="data:,">' }),
    );
    await installSpy(page, faults);
  };
  const page = await site.open(t, { path: "empty", ready: false, serviceWorkers: "block", before, ...options });
  await page.evaluate((folder) => {
    const address = (path) => new URL(`${folder}/${path}`, location.href).href;
    window.load = (path) => import(address(path));
    window.shipped = async (name) =>
      new Uint8Array(await (await fetch(address(`models/${name}.safetensors`))).arrayBuffer());
  }, assets());
  const spy = async (read, argument) => {
    for (const worker of page.workers().toReversed()) {
      if (!(await worker.evaluate(() => "spy" in self).catch(() => false))) continue;
      return worker.evaluate(`(${read})(self.spy, ${JSON.stringify(argument)})`);
    }
    throw new Error("no GPU worker is running");
  };
  return Object.assign(page, { spy });
}

/**
 * Counts what `work` costs the GPU worker: the workgroups of each dispatch, the times of the read-backs in
 * milliseconds, and the bytes of new buffers. With `stub`, dispatches do nothing meanwhile, and seem to take `delay`.
 */
export async function counted(page, work, { stub = false, delay = 0 } = {}) {
  const fresh = { dispatches: [], reads: [], buffers: 0, faults: stub ? { stubAfter: 0, delay } : {} };
  await page.spy((spy, fresh) => void Object.assign(spy, fresh), fresh);
  const result = await work();
  const counts = await page.spy((spy) => ((spy.faults = {}), { ...spy, shaders: null }));
  return { result, ...counts };
}

/** The result of a request to the GPU worker. A `model` is given by the name of a shipped one, or by its bytes. */
export function askGpu(page, name, request) {
  const ask = async ([name, { model, ...request }]) => {
    const { startOnGpu } = await window.load("work/gpu.js");
    const bytes = typeof model === "string" ? await window.shipped(model) : model;
    return startOnGpu(name, { ...request, model: bytes }).done;
  };
  return page.evaluate(ask, [name, request]);
}
