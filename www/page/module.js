// What the page's own thread takes from its WebAssembly module, src/bin/page.rs. It is there once `loaded` resolves,
// which the page awaits before it starts any part.

import { PAGE_MODULE, compile, scriptOf } from "../work/compile.js";

/** @type {(text: string) => string} */
export let readLink;
/** @type {(state: string) => string} */
export let writeLink;
/** @type {new (figure: object) => import("../figure/pack.js").Plot} */
export let Plot;
/** @type {(text: string, path: string) => number} */
export let readNumber;
/** @type {(text: string, path: string) => Float64Array} */
export let readNumbers;
/** @type {(text: string) => [string, number][]} */
export let readAssignments;
/** @type {(path: string) => import("../types.js").FieldLook} */
export let fieldAt;

export const loaded = Promise.all([import(scriptOf(PAGE_MODULE)), compile(PAGE_MODULE)]).then(
  async ([module, compiled]) => {
    await module.default({ module_or_path: compiled });
    ({ readLink, writeLink, Plot, readNumber, readNumbers, readAssignments, fieldAt } = module);
  },
);
