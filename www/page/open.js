// Gives each file that is dropped, picked or pasted to the view that reads it, by what it holds.

import { call } from "../work/pool.js";
import { notify } from "./notice.js";
import { moduleOf, openInLab } from "./places.js";
import { go } from "./state.js";

/** As in src/file_kind.rs. */
const HEAD_BYTES = 2 ** 16;
/** A larger model or experiment is refused before it is read. */
const MOST_MEGABYTES = 64;

/** @typedef {{ experiment: any, model?: Uint8Array, file?: string }} Opened */

/** The author's two files may come one after the other. @type {{ config?: string, weights?: string }} */
let published = {};

/** @type {(file: File) => Promise<{ file: File, kind: string }>} */
async function identify(file) {
  const head = new Uint8Array(await file.slice(0, HEAD_BYTES).arrayBuffer());
  const { kind } = await call("file_kind", { head });
  if (!["table", "results"].includes(kind) && file.size > MOST_MEGABYTES * 2 ** 20)
    throw new Error(`${file.name} is larger than ${MOST_MEGABYTES} MB, the most for a model or an experiment.`);
  return { file, kind };
}

/** @type {(halves: { file: File, kind: string }[]) => Promise<Opened>} */
async function readPublished(halves) {
  for (const { kind, file } of halves) published = { ...published, [kind]: await file.text() };
  const [request, lacking] = [published, published.config === undefined ? "config" : "weights"];
  if (Object.keys(request).length < 2) throw new Error(`That is half of a network. Now open its ${lacking}.json.`);
  published = {};
  return { ...(await call("read_published", request)), file: "weights.json" };
}

/** @type {(file: File, kind: string) => Promise<Opened>} */
async function read(file, kind) {
  try {
    if (kind === "model") {
      const model = new Uint8Array(await file.arrayBuffer());
      return { experiment: (await call("read_model", { model })).experiment, model, file: file.name };
    }
    const [name, text] = [kind === "report" ? "read_report" : "describe", await file.text()];
    return { experiment: (await call(name, { [kind]: text })).experiment };
  } catch (error) {
    throw new Error(`${file.name}: ${/** @type {Error} */ (error).message}`, { cause: error });
  }
}

/** @param {File[]} files */
export async function openFiles(files) {
  const all = await Promise.all(files.map(identify));
  const of = (/** @type {string[]} */ ...kinds) => all.filter(({ kind }) => kinds.includes(kind));
  const [halves, [table], [sweep]] = [of("config", "weights"), of("table"), of("sweep", "results")];
  const [source] = [...of("model"), ...of("experiment", "report")];
  const opened = halves.length ? await readPublished(halves) : source && (await read(source.file, source.kind));
  const measured = opened ? opened.experiment.system.name === "data" : Boolean(table);

  const used = halves.length ? halves : [source, measured && table, !opened && !measured && sweep];
  const left = all.filter((one) => !used.includes(one)).map(({ file }) => file.name);
  const advice =
    of("table").length > 1 ? " To learn from several runs, put them in one file, one below the other." : "";
  if (left.length) notify(`One file opens at a time, so this was left out: ${left.join(", ")}.${advice}`);

  if (opened && !measured) return openInLab(opened.experiment, opened);
  const view = await moduleOf(measured ? "own" : "sweep");
  go(measured ? "own" : "sweep");
  await (measured ? view.open({ ...opened, table: table?.file }) : view.openFile(sweep.file, sweep.kind));
}
