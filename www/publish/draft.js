// The page that the visitor is writing, kept in the browser.

import { store } from "../page/storage.js";

/** @import { PageDocument } from "../types.js" */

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

/** After a change of its words or its choices. @param {Page} page */
export async function keepWords({ document }) {
  await documents.set(KEY, structuredClone(document));
  tabs.postMessage({});
}

/** After any change. Files that it no longer names leave the storage, and stay in `page` for an Undo. @param {Page} page */
export async function keepDraft(page) {
  const named = page.document.parts.flatMap(({ runs, sweep, recording }) => [
    ...runs.map(({ model }) => model),
    sweep?.results,
    recording,
  ]);
  for (const [name, bytes] of page.files) if (named.includes(name)) await stored.set(name, bytes);
  await keepWords(page);
  for (const [name] of await stored.entries()) if (!named.includes(name)) await stored.delete(name);
}
