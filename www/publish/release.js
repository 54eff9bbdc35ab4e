// This release: its name, and the files that a published site takes along.

/** The folder of its files. */
export const FOLDER = new URL("../", import.meta.url);

/** @param {URL} url */
export async function fetchBytes(url) {
  const response = await fetch(url).catch(() => null);
  if (!response?.ok)
    throw new Error(`${url.pathname.split("/").at(-1)} did not load. Check the connection and reload.`);
  return new Uint8Array(await response.arrayBuffer());
}

/** @param {URL} url */
export const fetchText = async (url) => new TextDecoder().decode(await fetchBytes(url));

/** As xtask/src/release.rs writes it. @returns {Promise<{ release: string, files: string[] }>} */
export const manifest = async () => JSON.parse(await fetchText(new URL("release.json", FOLDER)));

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
