// What the page's own thread takes from its WebAssembly module, src/bin/page.rs.

import { compile, scriptOf } from "../work/compile.js";

const [module, compiled] = await Promise.all([import(scriptOf("page")), compile("page")]);
await module.default({ module_or_path: compiled });

/** @type {{ readLink: (text: string) => string, writeLink: (state: string) => string }} */
export const { readLink, writeLink } = module;
