// The paper's citation.

import { button, offerText } from "../page/controls.js";
import { h } from "../page/dom.js";
import { download } from "../page/files.js";

const BIBTEX = String.raw`@article{Mueller2023,
  author  = {M{\"u}ller, Eike Hermann},
  title   = {Exact conservation laws for neural network
             integrators of dynamical systems},
  journal = {Journal of Computational Physics},
  volume  = {488},
  pages   = {112234},
  year    = {2023},
  doi     = {10.1016/j.jcp.2023.112234},
  eprint  = {2209.11661},
  archivePrefix = {arXiv}
}
`;

/** @param {HTMLElement} element */
export function mount(element) {
  const save = button("Download BibTeX", () => download("mueller2023.bib", BIBTEX, "application/x-bibtex"));
  element.append(
    h("pre", { class: "card" }, BIBTEX),
    h(
      "div",
      { class: "controls" },
      save,
      button("Copy", () => offerText("BibTeX", BIBTEX)),
    ),
  );
}
