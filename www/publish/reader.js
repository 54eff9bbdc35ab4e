// The view of a published page: a link's, a site's own, our example, or the visitor's draft.

import { drawn } from "../figure/sheet.js";
import { button } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { fetchBytes, fetchText } from "../page/fetch.js";
import { notify } from "../page/notice.js";
import { moduleOf } from "../page/places.js";
import { enclosedNow, go, watchPlace } from "../page/state.js";
import { sentence } from "../run/provenance.js";
import { call } from "../work/pool.js";
import { articleOf, provenance, tabTitleOf } from "./article.js";
import { Recomputing } from "./recompute.js";

/** @import { PageSource } from "../types.js" */

const EXAMPLE = new URL("./dipole/publication.json", import.meta.url);
/** The pages that are no stranger's, by what follows `#published/`. @type {Map<string, string>} */
const OWN = new Map([
  ["dipole", "An example of a published page, by Noether Lab's contributors."],
  ["draft", "A preview of your draft, which only this browser has."],
]);

/** @type {(url: URL) => Promise<PageSource>} */
async function fetched(url) {
  const document = await fetchText(url);
  /** @type {(name: string) => Promise<[string, Uint8Array]>} */
  const file = async (name) => [name, await fetchBytes(new URL(name, url))];
  return { page: { document, files: await Promise.all((await call("page_file_names", { document })).map(file)) } };
}

/** @type {(enclosed: string, site: string | undefined) => Promise<PageSource>} */
async function sourceOf(enclosed, site) {
  if (enclosed === "dipole") return fetched(EXAMPLE);
  if (enclosed === "draft")
    return import("./draft.js").then(async ({ loadDraft, sent }) => ({ page: sent(await loadDraft()) }));
  return site && !enclosed ? fetched(new URL(site, location.href)) : { link: enclosed };
}

/** @param {HTMLElement} element A site's holds a still copy, and names its document. */
export async function mount(element) {
  const usualTitle = document.title;
  /** @type {{ enclosed: string, title?: string, stop?: () => void } | undefined} */
  let shown;
  let opening = Promise.resolve();

  /** @param {string} enclosed */
  async function open(enclosed) {
    shown?.stop?.();
    /** @type {NonNullable<typeof shown>} */
    const mine = (shown = { enclosed });
    const isStill = !enclosed && Boolean(element.querySelector(".still"));
    if (!isStill) fill(element, h("p", { class: "muted opening", role: "status" }, "Opening the page"));
    try {
      const edition = await call("page_open", { source: await sourceOf(enclosed, element.dataset.site) });
      const [article, recomputing] = [await articleOf(edition), new Recomputing(edition)];
      mine.stop = () => (article.stop(), recomputing.stop());
      if (isStill) await article.first;
      if (mine !== shown) return mine.stop();
      const copy = () =>
        moduleOf("publish")
          .then((editor) => editor.replace(edition))
          .catch(notify);
      const edit =
        enclosed === "draft" ? button("Back to the draft", () => go("publish")) : button("Edit a copy", copy);
      const actions = h("div", { class: "controls" }, recomputing.button, edit, recomputing.progress);
      const bar = h(
        "aside",
        { class: "ours", "aria-label": "About this page" },
        provenance(edition, OWN.get(enclosed)),
        actions,
        recomputing.result,
      );
      fill(element, bar, article.element);
      mine.title = tabTitleOf(edition);
      if (!element.hidden) document.title = mine.title;
      await article.first;
      // A figure learns of its width and its place with the next frame.
      for (let i = 0; i < 2 && !document.hidden; i++) await new Promise(requestAnimationFrame);
      await drawn();
    } catch (error) {
      if (mine !== shown) return;
      const cause = sentence(/** @type {Error} */ (error).message.slice(0, 300));
      const message = cause.startsWith("This link")
        ? cause
        : `Reading it gave this error, which may quote it: “${cause}”`;
      if (isStill) return notify(`The figures stay still. ${message}`);
      fill(element, h("h1", {}, "This page cannot be opened"), h("p", { class: "problem", role: "alert" }, message));
    }
  }

  watchPlace((place) => {
    const enclosed = place === "published" ? enclosedNow() : "";
    // The draft may have changed since its last preview.
    if (!element.hidden && (enclosed !== shown?.enclosed || enclosed === "draft")) opening = open(enclosed);
    document.title = (!element.hidden && shown?.title) || usualTitle;
  });
  await opening;
}
