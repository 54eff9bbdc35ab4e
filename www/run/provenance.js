// The small print of a figure: what made each of its series, and what the runs warn of.

import { count, number } from "../page/format.js";
import { isChosen } from "./look.js";

/** @import { Description } from "../figure/types.js" */
/** @import { Series } from "./look.js" */

/** @param {string} backend */
export const deviceName = (backend) => (backend === "webgpu" ? "WebGPU" : "the CPU");

/** @param {Series} series */
function recipeOf({ scene, origin, loss }) {
  const { model, training } = scene.experiment;
  const samples = training.samples ? ` on ${count(training.samples)} samples` : "";
  const data = `${samples}, σ = ${number(training.noise)}, seed ${training.seed}`;
  if (isChosen(model.form)) return `the form “${model.form}”${data}`;
  if (model.form === "exact" || (origin && !loss)) return "";
  const method = training.method === "paper" ? "the paper's method" : `the ${training.method} method`;
  return `${method}, ${model.form} form, width ${model.width}, ${count(training.steps)} steps${data}`;
}

/** @param {Series[]} alike Of one recipe. */
function sourceOf(alike) {
  const [{ scene, origin, subject }] = alike;
  const devices = new Set(alike.flatMap(({ trainedOn }) => (trainedOn ? deviceName(trainedOn) : [])));
  const verb = scene.experiment.model.form === "law" ? "Fitted" : "Trained";
  const trained = devices.size ? `${verb} here on ${[...devices].join(" and ")}` : verb;
  const source = scene.experiment.model.form === "exact" ? "The true Lagrangian" : origin || trained;
  const recipe = recipeOf(alike[0]).replace(
    /[\d,]+ steps/,
    alike.some((one) => one.partway) ? "partway through $&" : "$&",
  );
  return `${subject ? `${subject}. ` : ""}${source}${recipe && `: ${recipe}`}.`;
}

/** By the settings that made its path, which may no longer be those of the controls. @param {Series} series */
function integrationOf({ trace, integratedOn }) {
  if (!trace) return "";
  const { integrator, precision, dt } = trace.rollout;
  const method = integrator === "rk4" ? "RK4" : `the ${integrator} integrator`;
  return `Integrated on ${deviceName(integratedOn ?? "cpu")} by ${method} in ${precision}, dt = ${number(dt, 3)}.`;
}

/**
 * What holds for all series is said once, and anything else under their names.
 * @param {Series[]} all
 * @param {(series: Series) => string} keyOf Empty where there is nothing to say.
 * @param {(alike: Series[]) => string} say
 */
function byKind(all, keyOf, say) {
  const kinds = [...new Set(all.map(keyOf))].filter(Boolean).map((key) => all.filter((one) => keyOf(one) === key));
  const names = (/** @type {Series[]} */ alike) => `[${alike.map(({ label }) => label).join("; ")}] `;
  return kinds.map((alike) => `${kinds.length > 1 ? names(alike) : ""}${say(alike)}`);
}

/** @param {Series[]} all */
export const sourcesOf = (all) =>
  byKind(all, (one) => JSON.stringify([one.subject, one.origin, recipeOf(one)]), sourceOf).join(" ");

/** What the page calls the fields that a warning names. @type {Record<string, string>} */
const ON_THE_PAGE = {
  max_energy_balance: "|ΔE − W|",
  "Set model.drag to true": "Tick “Learn a linear drag”",
  "rollout.t_end": "the end time",
  "rollout.dt": "the time step",
  "choose the exact form": "simulate it without a network",
};

/** A warning of the report as a sentence. @param {string} warning */
export const sentence = (warning) =>
  warning
    .replace(/\bd([A-Z])\w*?_(nn|true)\b/, (_, charge, side) => `δ${charge}_{${side === "nn" ? "NN" : side}}`)
    .replace(
      /max_energy_balance|Set model\.drag to true|rollout\.(t_end|dt)|choose the exact form/,
      (key) => ON_THE_PAGE[key],
    )
    .replace(/^[a-z]/, (first) => first.toUpperCase())
    .replace(/[^.?]$/, "$&.");

/**
 * @param {Series[]} all
 * @returns {Pick<Description, "footnote" | "unfinished">}
 */
export function smallPrint(all) {
  const integrations = byKind(all, integrationOf, ([first]) => integrationOf(first));
  return {
    footnote: [sourcesOf(all), ...integrations].join(" "),
    unfinished: all.some(({ trace }) => !trace?.outcome),
  };
}

/**
 * Each warning once, under the names of its series unless it is of all.
 * @param {Series[]} all
 */
export function warningsOf(all) {
  return [...new Set(all.flatMap(({ warnings }) => warnings))].map((warning) => {
    const labels = all.filter(({ warnings }) => warnings.includes(warning)).map(({ label }) => label);
    return `${labels.length < all.length ? `${labels.join("; ")}: ` : ""}${sentence(warning)}`;
  });
}
