// A published page as a site: this release's files, the page's own, and an index.html that also reads without them.

import { stillOf } from "../figure/sheet.js";
import { h } from "../page/dom.js";
import { fetchBytes, fetchText } from "../page/fetch.js";
import { call } from "../work/pool.js";
import { STYLES, articleOf, provenance, tabTitleOf } from "./article.js";
import { sent } from "./draft.js";
import { FOLDER, manifest } from "./release.js";

/** @import { Page } from "./draft.js" */
/** @import { Edition } from "../types.js" */

const SHEETS = ["base", "controls", "figures", "paper", "print"].map((name) => `style/${name}.css`);
const POLICY =
  "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; object-src 'none'; base-uri 'none'; form-action 'none'";
/** Each figure is drawn twice, by its class in article.css. */
const WIDTHS = { broad: 1000, narrow: 360 };
/** The views that "Open in the lab" and "Edit a copy" lead to. */
const VIEWS = { lab: "lab/lab.js", own: "own/view.js", sweep: "sweep/view.js", publish: "publish/editor.js" };
const STILL = "These figures are still. On a web server, with scripts on, they come alive and can be recomputed.";

/** @param {Edition} edition */
async function stillArticle(edition) {
  const { element, whole, stop } = await articleOf(edition);
  await whole;
  stop();
  for (const stage of element.querySelectorAll(".stage")) {
    const pictures = Object.entries(WIDTHS).map(([name, width]) => h("div", { class: name }, stillOf(stage, width)));
    stage.replaceWith(h("div", { class: "still" }, pictures));
  }
  for (const sorter of element.querySelectorAll("th button")) sorter.replaceWith(...sorter.childNodes);
  const moving = "[hidden], button, input, .tools, .transport, .hint, .dashboard .status, .explorer > .controls";
  element.querySelectorAll(moving).forEach((part) => part.remove());
  element.querySelectorAll("label").forEach((label) => label.removeAttribute("for"));
  return element;
}

/** @type {(edition: Edition, folder: string) => Promise<string>} */
async function indexOf(edition, folder) {
  const styles = await Promise.all([...SHEETS, ...STYLES].map((name) => fetchText(new URL(name, FOLDER))));
  const article = await stillArticle(edition);
  // Nothing loads in this document, as it would in the page's own.
  const site = document.implementation.createHTMLDocument(tabTitleOf(edition));
  site.documentElement.lang = "en";
  site.head.prepend(
    h("meta", { charset: "utf-8" }),
    h("meta", { "http-equiv": "Content-Security-Policy", content: POLICY }),
  );
  site.head.append(
    h("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    h("link", { rel: "icon", href: `${folder}/icon.svg` }),
    new Comment("styles"),
    h("script", { defer: true, src: `${folder}/publish/wake.js` }),
  );
  const places = [
    ["published", "The page"],
    ["lab", "Lab"],
    ["own", "Yours"],
    ["sweep", "Sweeps"],
  ];
  const links = places.map(([id, name]) => h("a", { href: `#${id}` }, name));
  const bar = h(
    "aside",
    { class: "ours", "aria-label": "About this page" },
    provenance(edition),
    h("p", { class: "muted" }, STILL),
  );
  const own = { class: "view", id: "published", "data-module": "publish/reader.js", "data-site": "publication.json" };
  const views = Object.entries(VIEWS).map(([id, module]) =>
    h("div", { class: "view", id, "data-module": module, hidden: true }),
  );
  site.body.append(
    h(
      "header",
      { class: "masthead", hidden: true },
      h("nav", { "aria-label": "Views" }, links),
      h("button", { type: "button", id: "share" }, "Share"),
    ),
    h("main", { id: "content" }, h("div", own, bar, article), views),
    h("div", { id: "notices", role: "alert" }),
  );
  // The page's own policy allows no style element, even there.
  const html = site.documentElement.outerHTML.replace("<!--styles-->", () => `<style>\n${styles.join("\n")}</style>`);
  return `<!doctype html>\n${html}\n`;
}

/**
 * The bytes of its zip archive.
 * @param {Page} draft With all of its models.
 */
export async function siteOf(draft) {
  const [page, { release, files }] = [sent(draft), await manifest()];
  const folder = `www-${release.split("+")[1]}`;
  /** @type {(name: string) => Promise<[string, Uint8Array]>} */
  const asset = async (name) => [`${folder}/${name}`, await fetchBytes(new URL(name, FOLDER))];
  const [index, plain, assets] = await Promise.all([
    call("page_open", { source: { page } }).then((edition) => indexOf(edition, folder)),
    call("page_plain_files", page),
    Promise.all([...files, "release.json"].map(asset)),
  ]);
  return call("page_site", { page, others: [["index.html", new TextEncoder().encode(index)], ...plain, ...assets] });
}
