// A fit on one sheet of paper: its title, its answer and its figures.

import { PAPER_WIDTH, picture } from "../figure/still.js";
import { h, plain } from "../page/dom.js";

/** @import { Figure } from "../figure/figure.js" */

/** More panels than these could not be read, so the figures after the residuals then give way. */
const MOST = 8;
/** By the number of columns: the most panels, a panel's aspect, and the factor by which the picture is scaled down. */
const LAYOUTS = [
  [2, 2.6, 1],
  [4, 1.45, 1],
  [6, 1.25, 1.25],
  [Infinity, 1.35, 1.65],
];

/**
 * @param {string} name The file's.
 * @param {Element} card The answer.
 * @param {Figure[]} all
 */
export function handout(name, card, all) {
  /** @param {Figure[]} figures */
  const panelsOf = (figures) =>
    figures.flatMap(({ title, description }) =>
      description.panels.map((panel) => ({ ...panel, title: panel.title || title })),
    );
  const needed = all.findIndex(({ id }) => id === "own-residuals");
  const figures = all.filter((_, i) => i <= Math.max(needed, 0) || panelsOf(all.slice(0, i + 1)).length <= MOST);
  const panels = panelsOf(figures);
  const layout = LAYOUTS.findIndex(([most]) => panels.length <= most);
  const [, aspect, factor] = LAYOUTS[layout];
  const words = figures.map(({ stage }) => stage.querySelector("canvas")?.ariaLabel).join(" ");
  const drawn =
    panels.length > 0 && picture({ description: { panels, columns: layout + 1, aspect } }, factor * PAPER_WIDTH, words);
  const [footnote, date] = [plain(figures[0]?.description.footnote ?? ""), new Date().toLocaleDateString("en-CA")];
  return h(
    "div",
    { class: "handout answered" },
    h("h1", {}, `The law of ${name}`),
    card.cloneNode(true),
    h("div", { class: "room" }, drawn),
    h("p", { class: "muted" }, `${footnote} Each ± is one standard deviation. Noether Lab, ${date}.`),
  );
}
