// An author's text. It is a stranger's, so it only ever becomes text, or MathML from a short list of elements.

import { h } from "../page/dom.js";

/** @import { Child } from "../page/dom.js" */

const MATHML = "http://www.w3.org/1998/Math/MathML";
const ELEMENTS = new Set(
  "math mi mn mo mtext mspace mrow mfrac msqrt mroot msub msup msubsup munder mover munderover mmultiscripts mprescripts mtable mtr mtd mphantom menclose".split(
    " ",
  ),
);
const [FLAG, LENGTH] = [/^(true|false)$/, /^[0-3](\.\d+)?(em|px)?$/];
/** None of these can colour, move or enlarge anything. */
const ATTRIBUTES = new Map(
  Object.entries({
    display: /^block$/,
    mathvariant: /^normal$/,
    form: /^(pre|in|post)fix$/,
    notation: /^[a-z ]+$/,
    class: /^tml-(left|right)$/,
    ...Object.fromEntries(["stretchy", "fence", "accent", "displaystyle", "movablelimits"].map((name) => [name, FLAG])),
    ...Object.fromEntries(["lspace", "rspace", "width", "linethickness"].map((name) => [name, LENGTH])),
  }),
);
/** `$$…$$`, or `$…$` that hugs its formula and has no digit after it, so that prices stay text. */
const FORMULA = /(\$\$[^$]{1,2000}\$\$|\$[^\s$](?:[^$]{0,2000}[^\s$])?\$(?!\d))/;
/** A few of these can stand for millions of symbols. */
const MACRO = /\\([gex]?def|(future)?let|(re)?newcommand|providecommand)(?![a-zA-Z])/;
const SEPARATOR = /\n\s*\n/;

/** @type {{ render(latex: string, element: Element, options: object): void } | undefined} */
let temml;
/** @type {Promise<unknown> | undefined} */
let loading;

/**
 * Fetches the typesetter, if any of these texts needs it. Without it, formulas stay as they were typed.
 * @param {string[]} texts
 */
export async function loadFormulas(texts) {
  if (!texts.some((text) => FORMULA.test(text))) return;
  const src = new URL("../vendor/temml/temml.min.js", import.meta.url).href;
  await (loading ??= new Promise((settle) =>
    document.head.append(h("script", { src, onload: settle, onerror: settle })),
  ));
  temml = Object(window).temml;
}

/** @type {(node: Node) => Node} */
function copied(node) {
  if (!(node instanceof Element)) return new Text(node.textContent ?? "");
  const copy = document.createElementNS(MATHML, ELEMENTS.has(node.localName) ? node.localName : "mrow");
  for (const { name, value } of node.attributes) if (ATTRIBUTES.get(name)?.test(value)) copy.setAttribute(name, value);
  // The page's style slants every other name.
  if (node.localName === "mi" && [...(node.textContent ?? "")].length > 1) copy.setAttribute("mathvariant", "normal");
  if (node.localName === "mover" && /^[˙¨ˆ^˜~¯‾→]$/.test(node.lastChild?.textContent ?? ""))
    copy.setAttribute("accent", "true");
  copy.append(...[...node.childNodes].map(copied));
  return copy;
}

/** @type {(written: string, mistakes: string[]) => Child} */
function formula(written, mistakes) {
  const [displayMode, latex, holder] = [written.startsWith("$$"), written.replace(/^\$+|\$+$/g, ""), h("span")];
  try {
    if (MACRO.test(latex)) throw new Error("Macros cannot be defined here");
    temml?.render(latex, holder, { displayMode, throwOnError: true, trust: false, maxExpand: 500 });
  } catch (error) {
    mistakes.push(`${written.slice(0, 60)}: ${String(Object(error).message).split(" at ")[0].trim().slice(0, 100)}`);
  }
  const math = holder.querySelector("math");
  return math ? h("span", { class: displayMode ? "displayed" : null }, copied(math)) : h("code", {}, written);
}

/**
 * @param {string} text
 * @param {string[]} [mistakes] Gets each formula that cannot be set, with the cause.
 */
export const line = (text, mistakes = []) =>
  text.split(FORMULA).map((piece, i) => (i % 2 ? formula(piece, mistakes) : piece));

/** @type {(text: string, mistakes?: string[]) => HTMLElement[]} */
export const paragraphs = (text, mistakes) =>
  text.split(SEPARATOR).flatMap((one) => (one.trim() ? h("p", { class: "prose" }, line(one.trim(), mistakes)) : []));

/** Every text of a page. @param {import("../types.js").PageDocument} page */
export const textsOf = ({ title, text, parts }) => [
  title,
  text,
  ...parts.flatMap((part) => [part.heading, part.text, ...part.figures.map(({ caption }) => caption)]),
];
