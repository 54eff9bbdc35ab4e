// The page that the visitor is writing, kept in the browser.

import { store } from "../page/storage.js";
import { call } from "../work/pool.js";

/** @import { Outline, PageDocument, PagePart } from "../types.js" */

/** @typedef {{ document: PageDocument, files: Map<string, Uint8Array> }} Page */

/** @type {ReturnType<typeof store<PageDocument>>} */
const documents = store("page");
/** @type {ReturnType<typeof store<Uint8Array>>} */
const stored = store("page-files");
const KEY = "draft";
/** Hears that another tab has changed the draft. */
export const tabs = new BroadcastChannel("noether-1-page");

/** @returns {Page} */
export const emptyPage = () => ({
  document: { version: 1, title: "", authors: "", text: "", parts: [] },
  files: new Map(),
});

/** As a worker takes it. @param {Page} page */
export const sent = ({ document, files }) => ({ document, files: [...files] });

/**
 * Gives a file a name in a page.
 * @type {(page: Page, bytes: Uint8Array) => string}
 */
export function addFile({ files }, bytes) {
  const name = crypto.getRandomValues(new Uint32Array(2)).join("-");
  files.set(name, bytes);
  return name;
}

/** @returns {Promise<Page>} */
export async function loadDraft() {
  const [document, files] = await Promise.all([documents.get(KEY), stored.entries()]);
  return document ? { document, files: new Map(files) } : emptyPage();
}

/** @param {PagePart} part */
const namesIn = ({ runs, sweep, recording }) =>
  [...runs.map(({ model }) => model), sweep?.results, recording].filter((name) => typeof name === "string");

/**
 * A part of any page as one of this, in which its files' names may mean others.
 * @type {(page: Page, part: PagePart, files: Page["files"]) => PagePart}
 */
export function movedInto(page, { runs, sweep, recording, ...rest }, files) {
  const moved = (/** @type {string} */ name) => addFile(page, files.get(name) ?? new Uint8Array());
  return {
    ...rest,
    runs: runs.map((run) => ({ ...run, model: run.model && moved(run.model) })),
    sweep: sweep && { ...sweep, results: moved(sweep.results) },
    recording: recording && moved(recording),
  };
}

/**
 * What a part offers, whatever is wrong with its words or with the other parts.
 * @type {(page: Page, part: PagePart) => Promise<Outline>}
 */
export async function outlineOf({ files }, part) {
  const figures = part.figures.map((own) => ({ ...own, caption: "" }));
  const bare = {
    ...part,
    heading: "",
    text: "",
    figures,
    sliders: part.sliders.map((own) => ({ ...own, range: null })),
  };
  const [document, names] = [{ ...emptyPage().document, parts: [bare] }, namesIn(part)];
  return (await call("page_outlines", { document, files: [...files].filter(([name]) => names.includes(name)) }))[0];
}

/** The last write, which the next waits for. */
let writing = Promise.resolve();

/** @param {Page} page */
async function writeWords({ document }) {
  await documents.set(KEY, structuredClone(document));
  tabs.postMessage({});
}

/** @param {Page} page */
async function writeAll(page) {
  const named = () => page.document.parts.flatMap(namesIn);
  for (const [name, bytes] of page.files) if (named().includes(name)) await stored.set(name, bytes);
  await writeWords(page);
  for (const [name] of await stored.entries()) if (!named().includes(name)) await stored.delete(name);
}

/** After a change of its words or its choices. @param {Page} page */
export const keepWords = (page) => (writing = writing.then(() => writeWords(page)));

/** After any change. Files that it no longer names leave the storage, and stay in `page` for an Undo. @param {Page} page */
export const keepDraft = (page) => (writing = writing.then(() => writeAll(page)));
