// Wires up what belongs to the whole page: places, sharing, dropped files, embedding and the offline copy.

import { offerText } from "./controls.js";
import { h } from "./dom.js";
import { notify } from "./notice.js";
import { embedded, moduleOf, startPlaces } from "./places.js";
import { go, placeNow } from "./state.js";

/** How long the first figure has the network and the processor to itself, in milliseconds. */
const HEAD_START = 2000;

/**
 * The view that reads these files: sweeps and their results, models and experiments, or else a table.
 * @param {File[]} files
 */
async function readerOf(files) {
  const [first] = files;
  if (/\.json$/i.test(first.name))
    return /"(vary|sweep)"\s*:/.test(await first.slice(0, 65536).text()) ? "sweep" : "lab";
  return /\.safetensors$/i.test(first.name) || files.some(({ name }) => name === "weights.json") ? "lab" : "own";
}

/** @param {File[]} files */
async function openFiles(files) {
  const reader = await readerOf(files);
  const place = (await moduleOf(reader))?.openFiles ? reader : "lab";
  go(place);
  await (await moduleOf(place)).openFiles(files);
}

function acceptDrops() {
  /** @param {boolean} over */
  const mark = (over) => document.body.classList.toggle("dropping", over);
  addEventListener("dragover", (event) => {
    if (mark(event.dataTransfer?.types.includes("Files") ?? false)) event.preventDefault();
  });
  addEventListener("dragleave", () => mark(false));
  addEventListener("drop", () => mark(false), { capture: true });
  addEventListener("drop", (event) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    // A view that has taken the files itself has prevented the default.
    if (event.defaultPrevented || !files.length) return;
    event.preventDefault();
    openFiles(files).catch(notify);
  });
}

function keepOffline() {
  // Without a service worker, as in some private windows, the page only needs the network again next time.
  const register = async () => navigator.serviceWorker?.register("./sw.js", { updateViaCache: "none" });
  setTimeout(() => register().catch(() => {}), HEAD_START);
}

/** Resolves when the first figure, or the view that the link names, is there. */
export async function start() {
  startPlaces();
  if (embedded) {
    await moduleOf(placeNow() || "claim");
    const [shown, href] = [document.querySelector(".embedded"), location.pathname + location.hash];
    if (!shown) return location.replace(href);
    shown.querySelector("figcaption")?.append(h("a", { href, target: "_blank" }, "Open in Noether Lab"));
    return document.body.classList.add("embed");
  }
  document
    .getElementById("share")
    ?.addEventListener("click", () => offerText("A link to this page as it is", location.href));
  acceptDrops();
  const view = /** @type {HTMLElement} */ (document.querySelector(".view:not([hidden])"));
  const place = document.getElementById(placeNow())?.querySelector("[data-module]") ? placeNow() : view.id;
  await (
    await moduleOf(place)
  )?.ready;
  keepOffline();
}
