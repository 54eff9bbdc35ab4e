// From a published result to the view that made it.

import { moduleOf, openInLab } from "../page/places.js";
import { go } from "../page/state.js";
import { call } from "../work/pool.js";

/** @import { Live } from "./live.js" */
/** @import { Outline, PagePart } from "../types.js" */

/**
 * A stranger's model must not pass for one that was trained here, so it goes under a name, as a file does.
 * @param {Uint8Array | undefined} model
 */
const named = async (model) =>
  model && { model, file: `a published page #${(await call("read_model", { model })).digest.slice(0, 6)}` };

/** @param {{ part: PagePart, outline: Outline, live?: Live, fileOf: (name?: string | null) => Uint8Array | undefined }} section */
export async function goOn({ part, outline, live, fileOf }) {
  /** @type {(name: string, as: string) => File} */
  const file = (name, as) => new File([/** @type {BlobPart} */ (fileOf(name))], as);
  const table = part.recording ? file(part.recording, outline.file?.split(/[/\\]/).at(-1) ?? "") : undefined;
  if (part.sweep) {
    go("sweep");
    return (await moduleOf("sweep")).openFile(file(part.sweep.results, "results.json"), "results", table);
  }
  const [{ report, model }, shown] = [part.runs[part.runs.length - 1], live?.running.cases.at(-1)];
  if (table) {
    go("own");
    return (await moduleOf("own")).open({ table, experiment: report.experiment, ...(await named(fileOf(model))) });
  }
  const experiment = shown?.scene ? shown.experiment : (part.system ?? report.experiment);
  const own = outline.file === null ? await named(fileOf(model)) : undefined;
  const [first, , third] = live?.running.cases ?? [];
  const other = first?.scene && first !== shown && !third ? await named(first.model) : undefined;
  const beside = other ? { ...other, experiment: first.experiment } : undefined;
  await openInLab(experiment, { ...own, beside, train: Boolean(own) || experiment.model.form === "exact" });
}
