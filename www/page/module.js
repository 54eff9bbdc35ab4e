// The page's own WebAssembly module, src/bin/page.rs.

/** @import { Frame, View } from "../figure/types.js" */

/**
 * @typedef {object} Plot
 * @property {(width: number) => number} height
 * @property {(canvas: HTMLCanvasElement, view: View, density: number) => Frame[]} draw
 * @property {(view: View) => string} svg
 * @property {() => void} free
 */

/**
 * @typedef {object} PageModule
 * @property {new (figure: object) => Plot} Plot
 * @property {(text: string) => string} readLink
 * @property {(state: string) => string} writeLink
 */

const module = await import(new URL("../wasm/page.js", import.meta.url).href);
await module.default();

/** @type {PageModule} */
export const { Plot, readLink, writeLink } = module;
