// `cargo xtask screenshot`: the README's picture of the first screen, with both paths integrated to their end.

import { join } from "node:path";
import { ROOT, startSite } from "../tests/browser/harness.js";
import { frames } from "../tests/browser/page-tools.js";

const path = join(ROOT, "docs", "screenshot.png");
const site = await startSite();
try {
  const viewport = { width: 1200, height: 670 };
  const page = await site.open(null, { viewport, deviceScaleFactor: 1.5, reducedMotion: "reduce" });
  await page.waitForSelector("#claim .status[data-state=done]", { state: "attached" });
  await frames(page);
  await page.screenshot({ path });
  console.log(`Wrote ${path}`);
} finally {
  await site.close();
}
