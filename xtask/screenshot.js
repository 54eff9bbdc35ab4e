// `cargo xtask screenshot`: the README's pictures of a law, and of the first screen with both paths at their end.

import { join } from "node:path";
import { ROOT, startSite } from "../tests/browser/harness.js";
import { frames, press } from "../tests/browser/page-tools.js";

const site = await startSite();
try {
  const options = { viewport: { width: 1200, height: 670 }, deviceScaleFactor: 1.5, reducedMotion: "reduce" };
  const paper = await site.open(null, options);
  await paper.waitForSelector("#claim .status[data-state=done]", { state: "attached" });
  const law = await site.open(null, { ...options, path: "#own", viewport: { width: 900, height: 345 } });
  await press(law, "Pendulum");
  await law.waitForSelector(".learn[data-state=done]", { state: "attached" });
  for (const [name, page] of Object.entries({ screenshot: paper, law })) {
    const path = join(ROOT, "docs", `${name}.png`);
    await frames(page);
    await page.screenshot({ path });
    console.log(`Wrote ${path}`);
  }
} finally {
  await site.close();
}
