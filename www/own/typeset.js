// Formulas as the worker has set them.

import { h } from "../page/dom.js";

/** @import { Equation } from "../types.js" */

/**
 * MathML from src/expression/mathml.rs, in which a visitor's names are letters and digits only.
 * @param {string} mathml
 */
export const math = (mathml) => document.createRange().createContextualFragment(mathml);

/** One line for each, which breaks between its terms. @param {Equation[]} equations */
export const typeset = (equations) =>
  equations.map(({ text, mathml }) => h("div", { class: "equation", "data-text": text }, mathml.map(math)));
