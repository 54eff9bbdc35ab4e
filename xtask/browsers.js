// Finds and starts Chromium and Firefox. Run as a script, it prints the path of the one named or says how to get it.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const BROWSERS = {
  chromium: {
    setting: "NOETHER_CHROMIUM",
    names: ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "chrome.exe"],
    installed: [
      "/Applications/Chromium.app/Contents/MacOS/Chromium",
      "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
      "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
      chromium.executablePath(),
    ],
    remedy: "Install Chromium or Chrome (on Debian: apt install chromium)",
  },
  firefox: {
    setting: "NOETHER_FIREFOX",
    names: ["firefox-esr", "firefox", "firefox.exe"],
    installed: ["/Applications/Firefox.app/Contents/MacOS/firefox", "C:\\Program Files\\Mozilla Firefox\\firefox.exe"],
    remedy: "Install Firefox (on Debian: apt install firefox-esr)",
  },
};

/**
 * @param {keyof typeof BROWSERS} browser
 * @returns {string} Its setting, else one on the PATH or in a usual place.
 */
function find(browser) {
  const { setting, names, installed, remedy } = BROWSERS[browser];
  const chosen = process.env[setting];
  if (chosen && !existsSync(chosen)) throw new Error(`${setting} is ${chosen}, which does not exist.`);
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = chosen || [...onPath, ...installed].find(existsSync);
  if (found) return found;
  throw new Error(`No ${browser} was found. ${remedy}, or set ${setting} to its path.`);
}

/**
 * Starts a headless Chromium. With `webgpu` it has the software adapter, and otherwise none, on any machine.
 * @param {{ webgpu?: boolean, args?: string[] }} [options]
 * @returns {Promise<import("playwright-core").Browser>}
 */
export function launch({ webgpu = false, args = [] } = {}) {
  const adapter = webgpu ? ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"] : ["--disable-gpu"];
  return chromium.launch({ executablePath: find("chromium"), args: ["--disable-quic", ...adapter, ...args] });
}

/** Starts a headless Firefox, by Puppeteer, since Playwright drives only a build of its own. */
export async function launchFirefox() {
  const puppeteer = await import("puppeteer-core");
  return puppeteer.launch({ browser: "firefox", executablePath: find("firefox") });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  try {
    console.error(find(process.argv[2] === "firefox" ? "firefox" : "chromium"));
  } catch (error) {
    console.error(/** @type {Error} */ (error).message);
    process.exitCode = 1;
  }
}
