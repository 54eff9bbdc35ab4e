// This release: its name, and the files that a published site takes along.

import { fetchText } from "../page/fetch.js";

/** The folder of its files. */
export const FOLDER = new URL("../", import.meta.url);

/** @type {{ release: string, files: string[] } | undefined} */
let fetched;

/** As xtask/src/release.rs writes it. @returns {Promise<NonNullable<typeof fetched>>} */
export const manifest = async () => (fetched ??= JSON.parse(await fetchText(new URL("release.json", FOLDER))));

/**
 * What computed these results, in words.
 * @param {import("../types.js").PagePart[]} parts
 */
export function releasesOf(parts) {
  const all = new Set(parts.flatMap(({ sweep, runs }) => [sweep ?? [], runs].flat().map(({ release }) => release)));
  // A sweep knows only its version, which its models' builds then say too.
  for (const release of [...all]) if (release?.includes("+")) all.delete(release.split("+")[0]);
  const named = [...all].flatMap((release) => release?.replace(/\+(.*)/, " (build $1)") ?? []);
  const known =
    named.length > 3 ? "several releases of Noether Lab" : named.length && `Noether Lab ${named.join(" and ")}`;
  return [known, all.has(null) && "a release that is not known"].filter(Boolean).join(", and by ");
}
