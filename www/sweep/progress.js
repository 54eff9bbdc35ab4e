// What a sweep is about to do and is doing, in words.

import { count, duration } from "../page/format.js";
import { sentence } from "../run/provenance.js";
import { roughly } from "../work/pace.js";
import { forecast } from "./forecast.js";
import { counted } from "./words.js";

/** @import { Runner } from "./runner.js" */
/** @import { SweepPlan as Plan, Point } from "../types.js" */

/** @type {(plan: Plan, missing: Point[], workers: number) => string} */
export function planInWords({ points }, missing, workers) {
  const runs = counted(points.length, "run");
  if (!missing.length) return `${runs}, all finished.`;
  const { trainings, seconds } = forecast(missing, workers);
  const left =
    missing.length < points.length
      ? `: ${count(points.length - missing.length)} finished, ${count(missing.length)} to do`
      : "";
  const shared = trainings && trainings < missing.length ? ` with ${counted(trainings, "training")}` : "";
  return `${runs}${left}${shared}. ${sentence(`${roughly(seconds)} on ${counted(workers, "worker")}`)}`;
}

/** @type {(runner: Runner, missing: Point[]) => string} */
export function runInWords({ plan, state, lanes, batch }, missing) {
  const done = `${count(plan.points.length - missing.length)} of ${counted(plan.points.length, "run")} finished`;
  if (state === "paused") return `Paused. ${done}.`;
  if (batch?.total) {
    return `${done}. WebGPU trains ${counted(batch.size, "network")} side by side: step ${count(batch.done)} of ${count(batch.total)}.`;
  }
  const { seconds } = forecast(missing, lanes.length);
  // Where points are slow, their own steps show that something moves.
  const slow = seconds > (20 * missing.length) / lanes.length;
  const shares = lanes.flatMap(({ progress }) =>
    slow && progress?.total ? [`${progress.phase} ${Math.floor((100 * progress.done) / progress.total)}%`] : [],
  );
  return `${done}, about ${duration(seconds)} left.${shares.length ? ` Under way: ${shares.join(", ")}.` : ""}`;
}
