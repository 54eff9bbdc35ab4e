// What a reader of a published link waits for.

import { gzippedSizes } from "../../tests/browser/page-tools.js";
import { published } from "../../tests/browser/publish-tools.js";

export const title = "A published page";

const VISITS = 5;
const kepler = (symmetry) => ({ system: { name: "kepler" }, model: { symmetry } });
const REQUEST = {
  title: "Two orbits",
  text: "With $L = v^2/2 + 1/r$.",
  experiments: [kepler([]), kepler(["rotation"])],
};

/** @param {import("../tools.js").Bench} bench */
export async function run({ site, table, note, median }) {
  const { open, requests, url } = await site();
  const author = await open(null);
  const { link, site: archive } = await published(author, REQUEST);
  await author.context().close();
  const starts = [];
  for (let visit = 0; visit < VISITS; visit++) {
    requests.length = 0;
    const page = await open(null, { path: link, ready: false, serviceWorkers: "block" });
    starts.push(await page.evaluate(() => window.noether.ready.then(() => performance.now())));
    await page.context().close();
  }
  const fetched = gzippedSizes(requests, url).reduce((sum, { bytes }) => sum + bytes, 0);
  table(
    ["Figure", "Measured", "Limit"],
    [
      [`Until its first figure is drawn, median of ${VISITS} first visits (ms)`, median(starts), 2000],
      ["Gzipped until then (KB)", fetched / 1000, ""],
      ["Its link (characters)", link.length, 60_000],
      ["Its site (MB)", archive.length / 1e6, ""],
    ],
  );
  note("Two `fast` Kepler networks and a line with a formula, each time in a fresh profile, from a local server.");
}
