// Reads the files that the lab opens: a model, an experiment, or a network in the paper's author's format.

import { call } from "../work/pool.js";

/** A larger file is refused before it is read. */
const MOST_MEGABYTES = 64;

/** The author's two files may come one after the other. @type {{ config?: string, weights?: string }} */
let published = {};

/**
 * @param {File[]} files
 * @returns {Promise<{ experiment: any, model?: Uint8Array, file?: string }>}
 */
export async function readFiles(files) {
  const large = files.find(({ size }) => size > MOST_MEGABYTES * 2 ** 20);
  if (large)
    throw new Error(`${large.name} is larger than ${MOST_MEGABYTES} MB, so it is neither a model nor an experiment.`);
  const parts = files.flatMap(
    (file) =>
      /^(config|weights)\b.*\.json$/
        .exec(file.name)
        ?.slice(1)
        .map((part) => ({ part, file })) ?? [],
  );
  if (parts.length) {
    for (const { part, file } of parts) published = { ...published, [part]: await file.text() };
    const [request, lacking] = [published, published.config === undefined ? "config" : "weights"];
    if (Object.keys(request).length < 2) throw new Error(`That is half of a network. Now open its ${lacking}.json.`);
    published = {};
    return { ...(await call("read_published", request)), file: "weights.json" };
  }
  const [file] = files;
  try {
    if (/\.json$/i.test(file.name) || /^\s*\{\s*"/.test(await file.slice(0, 64).text())) {
      return { experiment: (await call("describe", { experiment: await file.text() })).experiment };
    }
    const model = new Uint8Array(await file.arrayBuffer());
    return { experiment: (await call("read_model", { model })).experiment, model, file: file.name };
  } catch (error) {
    throw new Error(`${file.name}: ${/** @type {Error} */ (error).message}`, { cause: error });
  }
}
