// The site's WebAssembly modules, each fetched and compiled once for all the threads that run it.

/**
 * The module of the page's thread and of its painter. For a visit to the first screen it is the starter, which also
 * computes the first figure, so that nothing else is fetched before that moves.
 */
export const PAGE_MODULE = location.hash || document.querySelector("[data-site]") ? "page" : "starter";

/** @type {Map<string, Promise<WebAssembly.Module>>} */
const compiled = new Map();

/**
 * The address of a module's script, which takes the compiled module.
 * @param {string} name
 */
export const scriptOf = (name) => new URL(`../wasm/${name}.js`, import.meta.url).href;

/** @param {string} name */
export function compile(name) {
  const load = async () => {
    const response = await fetch(new URL(`../wasm/${name}_bg.wasm`, import.meta.url));
    if (!response.ok) throw new Error(`the server has no ${name}`);
    // Streaming needs the right type, which not every host sends.
    const typed = response.headers.get("content-type") === "application/wasm";
    return typed ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
  };
  const module = compiled.get(name) ?? load();
  compiled.set(name, module);
  module.catch(() => compiled.delete(name));
  return module;
}
