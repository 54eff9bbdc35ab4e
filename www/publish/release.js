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

/** @param {string} release Such as `0.1.0+f739f62bb4`. */
export const releaseName = (release) => `Noether Lab ${release.replace(/\+(.*)/, " (build $1)")}`;
