// The citations of the paper and of the software.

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

@software{NoetherLab,
  author  = {{The Noether Lab contributors}},
  title   = {Noether Lab},
  version = {0.1.0},
  year    = {2026}
}
`;

/** @param {HTMLElement} element */
export function mount(element) {
  const save = button("Download BibTeX", () => download("noether-lab.bib", BIBTEX, "application/x-bibtex"));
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
