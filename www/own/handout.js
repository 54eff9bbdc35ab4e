// A fit on one sheet of paper: its title, its answer and all of its figures.

import { PAPER_WIDTH, picture } from "../figure/still.js";
import { h, plain } from "../page/dom.js";

/** @import { Figure } from "../figure/figure.js" */

/** More panels than these stand in three columns, on a wider picture that is scaled down. */
const FEW = 4;

/**
 * @param {string} name The file's.
 * @param {Element} card The answer.
 * @param {Figure[]} figures
 */
export function handout(name, card, figures) {
  const panels = figures.flatMap(({ title, description }) =>
    description.panels.map((panel) => ({ ...panel, title: panel.title || title })),
  );
  const columns = panels.length <= 2 ? 1 : panels.length <= FEW ? 2 : 3;
  const description = { panels, columns, aspect: [2.6, 1.45, 1.25][columns - 1] };
  const words = figures.map(({ stage }) => stage.querySelector("canvas")?.ariaLabel).join(" ");
  const footnote = plain(figures[0]?.description.footnote ?? "");
  return h(
    "div",
    { class: "handout answered" },
    h("h1", {}, `The law of ${name}`),
    card.cloneNode(true),
    h(
      "div",
      { class: "room" },
      panels.length > 0 && picture({ description }, columns > 2 ? 1.35 * PAPER_WIDTH : PAPER_WIDTH, words),
    ),
    h(
      "p",
      { class: "muted" },
      `${footnote} Each ± is one standard deviation. Noether Lab, ${new Date().toLocaleDateString("en-CA")}.`,
    ),
  );
}
