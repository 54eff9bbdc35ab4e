// Finds and starts Chromium. Run as a script, it prints the browser's path or says how to get one.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "chrome.exe"];
const INSTALLED = [
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
];

/** @returns {string} The setting NOETHER_CHROMIUM, else a browser on the PATH, in a usual place or from Playwright. */
function findChromium() {
  const setting = process.env.NOETHER_CHROMIUM;
  if (setting && !existsSync(setting)) throw new Error(`NOETHER_CHROMIUM is ${setting}, which does not exist.`);
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = setting || [...onPath, ...INSTALLED, chromium.executablePath()].find(existsSync);
  if (found) return found;
  throw new Error(
    "No Chromium was found. Install Chromium or Chrome (on Debian: apt install chromium), " +
      "or set NOETHER_CHROMIUM to its path.",
  );
}

/**
 * Starts a headless browser. With `webgpu` it has the software adapter, and otherwise none, on any machine.
 * @param {{ webgpu?: boolean, args?: string[] }} [options]
 * @returns {Promise<import("playwright-core").Browser>}
 */
export function launch({ webgpu = false, args = [] } = {}) {
  const adapter = webgpu ? ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"] : ["--disable-gpu"];
  return chromium.launch({ executablePath: findChromium(), args: ["--disable-quic", ...adapter, ...args] });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  try {
    console.error(findChromium());
  } catch (error) {
    console.error(/** @type {Error} */ (error).message);
    process.exitCode = 1;
  }
}
