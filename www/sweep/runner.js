// Runs a plan's missing points on a pool of workers. Each point is stored as it ends.

import { trainTogether } from "../work/backend.js";
import { noteTime } from "../work/pace.js";
import { WorkError, wasCancelled } from "../work/thread.js";
import { Lane } from "./lane.js";
import { trainings } from "./storage.js";
import { sortForGpu } from "./together.js";

/** @import { Job } from "../work/thread.js" */
/** @import { OpenSweep } from "./open.js" */
/** @import { SweepPlan as Plan, Point } from "../types.js" */

/** How often a point is tried before it is left for a later Resume, and how many such points end the sweep. */
const TRIES = 3;

export class Runner {
  /** @type {"running" | "paused" | "ended"} */
  state = "running";
  /** Why some points are left unfinished. */
  problem = "";
  /** The batch on the GPU. @type {{ size: number, done: number, total: number, job: ReturnType<typeof trainTogether> } | null} */
  batch = null;
  /** Groups of points that share a training. The last is next. @type {Point[][]} */
  #ready = [];
  /** Groups that another tab was working on. @type {Point[][]} */
  #elsewhere = [];
  /** @type {Map<string, number>} */
  #crashes = new Map();
  /** Tasks that may yet add to `#ready`. */
  #busy = 0;
  #pauses = 0;
  #abandoned = 0;
  /** Those who wait for anything to change. @type {((value: null) => void)[]} */
  #waiting = [];
  #sweep;
  #groups;

  /**
   * @param {Plan} plan
   * @param {OpenSweep} sweep
   * @param {number} workers
   * @param {Blob} [data] The table of a sweep on measurements.
   */
  constructor(plan, sweep, workers, data) {
    this.plan = plan;
    this.#sweep = sweep;
    this.#groups = Map.groupBy(plan.points, ({ training }) => training);
    const missing = [...this.#groups.values()].map((points) => points.filter(({ key }) => !sweep.reports.has(key)));
    const { alone, batches } = sortForGpu(missing.filter((points) => points.length));
    this.#ready = alone.reverse();
    this.lanes = Array.from({ length: workers }, () => new Lane(data));
    const tasks = [this.#track(() => this.#trainOnGpu(batches)), ...this.lanes.map((lane) => this.#work(lane))];
    /** Resolves when nothing is left that it can do, or after `cancel`. */
    this.done = Promise.all(tasks).then(() => this.cancel());
  }

  /** @param {boolean} paused */
  setPaused(paused) {
    if (this.state === "ended") return;
    this.state = paused ? "paused" : "running";
    this.#pauses++;
    this.lanes.forEach((lane) => lane.setPaused(paused));
    this.batch?.job[paused ? "pause" : "resume"]();
    this.#wake();
  }

  /** Drops the points under way. The finished ones stay. */
  cancel() {
    this.state = "ended";
    this.lanes.forEach((lane) => lane.close());
    this.batch?.job.cancel();
    this.#wake();
  }

  #isOver() {
    return this.state === "ended";
  }

  #wake() {
    this.#waiting.splice(0).forEach((resolve) => resolve(null));
  }

  #change() {
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  /** @param {() => Promise<unknown>} task */
  async #track(task) {
    this.#busy++;
    try {
      await task();
    } catch (error) {
      if (!wasCancelled(error)) this.problem = /** @type {Error} */ (error).message;
      this.cancel();
    }
    this.#busy--;
    this.#wake();
  }

  /** @param {Lane} lane */
  async #work(lane) {
    while (!this.#isOver() && this.#busy + this.#ready.length + this.#elsewhere.length > 0) {
      const own = this.state === "running" && this.#ready.pop();
      // The other tab may be paused or gone, so in the end its points are run here too.
      const contested = this.state === "running" && !own && this.#elsewhere.shift();
      if (own) await this.#track(() => this.#claim(own, lane));
      else if (contested) await this.#track(() => this.#advance(contested, lane));
      else await this.#change();
    }
  }

  /**
   * Leaves a group for later if another tab is at its first point. Pages without https have no locks.
   * @type {(group: Point[], lane: Lane) => Promise<unknown>}
   */
  async #claim(group, lane) {
    const name = `noether-point-${this.#sweep.stored.space}${group[0].key}`;
    let asked = false;
    /** @param {unknown} lock */
    const proceed = (lock) => ((asked = true), lock ? this.#advance(group, lane) : this.#elsewhere.push(group));
    try {
      return await navigator.locks.request(name, { ifAvailable: true }, proceed);
    } catch (error) {
      if (asked) throw error;
      return proceed(true);
    }
  }

  /**
   * Runs a group's first point. Once its training is stored, the others can run side by side.
   * @type {(group: Point[], lane: Lane) => Promise<void>}
   */
  async #advance(group, lane) {
    const [point, ...others] = group;
    const shared = this.#groups.get(point.training)?.length !== 1;
    await this.#sweep.load([point.key]);
    let trained = await trainings.get(point.training);
    if (!this.#sweep.reports.has(point.key) && !this.#isOver()) {
      const [started, pauses] = [performance.now(), this.#pauses];
      const result = await lane.run(point, trained, shared && !trained).catch((error) => this.#crashed(group, error));
      if (!result) return;
      const nominal = point.effort.rollout + (trained ? 0 : point.effort.training);
      if (pauses === this.#pauses) noteTime(nominal, (performance.now() - started) / 1000);
      if (result.checkpoint) {
        trained = { checkpoint: result.checkpoint, backend: "cpu" };
        await trainings.set(point.training, trained);
      }
      await this.#sweep.add(point.key, result.report);
      if (trained && !shared) await trainings.delete(point.training);
    }
    if (trained) others.reverse().forEach((other) => this.#ready.push([other]));
    else if (others.length) this.#ready.push(others);
  }

  /** @type {(group: Point[], error: unknown) => null} */
  #crashed(group, error) {
    if (!(error instanceof WorkError) || error.kind !== "crash") throw error;
    const crashes = (this.#crashes.get(group[0].key) ?? 0) + 1;
    this.#crashes.set(group[0].key, crashes);
    if (crashes < TRIES) return (this.#ready.push(group), null);
    this.problem = `Some points crashed their worker ${TRIES} times and are unfinished. ${error.message}`;
    if (++this.#abandoned === TRIES) this.cancel();
    if (group.length > 1) this.#ready.push(group.slice(1));
    return null;
  }

  /**
   * Trains one batch after another. What the GPU refuses goes to the CPU, unless its points insist on WebGPU.
   * @param {Point[][][]} batches
   */
  async #trainOnGpu(batches) {
    for (const groups of batches) {
      const stored = await Promise.all(groups.map(([first]) => trainings.get(first.training)));
      const firsts = groups.filter((_, i) => !stored[i]).map(([first]) => first);
      while (this.state === "paused") await this.#change();
      if (this.#isOver()) return;
      if (firsts.length) await this.#trainBatch(firsts);
      this.#ready = [...groups.reverse(), ...this.#ready];
      this.#wake();
    }
  }

  /** @param {Point[]} points */
  async #trainBatch(points) {
    const experiments = points.map((point) => JSON.parse(point.experiment));
    /** @param {{ done: number, total: number }} progress */
    const onProgress = ({ done, total }) => this.batch && Object.assign(this.batch, { done, total });
    this.batch = { size: points.length, done: 0, total: 0, job: trainTogether(experiments, { onProgress }) };
    try {
      const { checkpoints, backend } = await this.batch.job.done;
      await Promise.all(checkpoints.map((checkpoint, i) => trainings.set(points[i].training, { checkpoint, backend })));
    } catch (error) {
      if (wasCancelled(error) || experiments[0].backend === "webgpu") throw error;
    } finally {
      this.batch = null;
    }
  }
}
