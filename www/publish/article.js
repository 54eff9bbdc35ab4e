// A published page as its readers see it. All within it is its author's; the words around it are ours.

import { h, loadStyle } from "../page/dom.js";
import { line, loadFormulas, paragraphs, textsOf } from "./prose.js";
import { FOLDER, releasesOf } from "./release.js";
import { Section } from "./section.js";

/** @import { Edition } from "../types.js" */

export const STYLES = ["own/answer.css", "sweep/sweep.css", "publish/article.css"];

/** @param {Edition} edition */
const titleOf = ({ document }) => document.title.trim() || "Untitled";

/** For the browser's tab, which sets no formulas. @param {Edition} edition */
export const tabTitleOf = (edition) =>
  `${titleOf(edition).replace(/\$(\S[^$]*)\$/g, "$1")} · published with Noether Lab`;

/**
 * Whose the page is, and what its numbers are.
 * @param {Edition} edition
 * @param {string} [whose] In place of the usual words.
 */
export function provenance({ document: { parts } }, whose) {
  const stored = parts.length ? ` Its numbers are stored, as computed by ${releasesOf(parts)}.` : "";
  const lead = whose ?? "A user of Noether Lab published this page.";
  return h(
    "p",
    {},
    h("b", {}, lead),
    whose ? "" : " Its words and its results are theirs, and we have not checked them.",
    stored,
  );
}

/** @param {Edition} edition */
export async function articleOf(edition) {
  const { document: page, outlines } = edition;
  await Promise.all([loadFormulas(textsOf(page)), ...STYLES.map((name) => loadStyle(new URL(name, FOLDER)))]);
  const files = new Map(edition.files);
  let figures = 0;
  const sections = page.parts.map((part, i) => {
    const place = { id: `result-${i + 1}`, nextNumber: () => ++figures };
    return new Section(part, outlines[i], (name) => files.get(name ?? ""), place);
  });
  const authors = page.authors.trim() && h("p", { class: "authors" }, page.authors);
  const opening = h(
    "section",
    { class: "opening" },
    h("h1", {}, line(titleOf(edition))),
    authors,
    paragraphs(page.text),
  );
  const element = h(
    "article",
    { class: "authored" },
    opening,
    sections.map((section) => section.element),
  );
  let isStopped = false;
  const first = sections[0]?.begin();
  // One result at a time has the workers, so that the first figure comes soon and a print still finds them all.
  const whole = (async () => {
    await (
      await first
    )?.whole;
    for (const section of sections.slice(1)) if (!isStopped) await (await section.begin()).whole;
  })();
  // Printing waits for this.
  element.dataset.computing = "";
  whole.finally(() => delete element.dataset.computing);
  const stop = () => {
    isStopped = true;
    sections.forEach((section) => section.stop());
  };
  return { element, first, whole, stop };
}
