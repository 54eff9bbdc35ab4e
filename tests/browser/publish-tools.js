// What the tests of published pages, their benchmark and the example have in common.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PYTHON } from "./harness.js";

/** What `window.noether.publish` gives, with the site as a Buffer. `data` is a table's text. */
export async function published(page, request) {
  const publish = async ({ data, ...request }) => {
    const { site, ...rest } = await window.noether.publish({
      ...request,
      data: data && new TextEncoder().encode(data),
    });
    return { ...rest, site: site.toBase64() };
  };
  const { site, ...rest } = await page.evaluate(publish, request);
  return { ...rest, site: Buffer.from(site, "base64") };
}

/** A folder with an archive's files, by a reader that is not ours. It goes when the process ends. */
export function unzipped(archive) {
  const scratch = mkdtempSync(join(tmpdir(), "noether-site-"));
  process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
  writeFileSync(join(scratch, "site.zip"), archive);
  execFileSync(PYTHON, ["-m", "zipfile", "-e", join(scratch, "site.zip"), join(scratch, "site")]);
  return join(scratch, "site");
}

/** Presses "Recompute", and gives what the page then says. */
export async function recomputed(page) {
  await page.getByRole("button", { name: "Recompute" }).click();
  return page.locator(".recomputed[data-state=done]").textContent({ timeout: 180_000 });
}
