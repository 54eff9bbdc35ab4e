// What the page's own thread takes from its WebAssembly module, src/bin/page.rs.

import { compile, scriptOf } from "../work/compile.js";

const [module, compiled] = await Promise.all([import(scriptOf("page")), compile("page")]);
await module.default({ module_or_path: compiled });

/** @type {{ readLink: (text: string) => string, writeLink: (state: string) => string }} */
export const { readLink, writeLink } = module;

/** @type {new (figure: object) => import("../figure/pack.js").Plot} */
export const Plot = module.Plot;
/** @type {(text: string, path: string) => number} */
export const readNumber = module.readNumber;
/** @type {(text: string, path: string) => Float64Array} */
export const readNumbers = module.readNumbers;
/** @type {(text: string) => [string, number][]} */
export const readAssignments = module.readAssignments;
/** @type {(path: string) => import("../types.js").FieldLook} */
export const fieldAt = module.fieldAt;
