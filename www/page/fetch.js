// Fetches the site's own files.

/**
 * @param {URL} url
 * @param {string} [what] Its name in a message.
 */
export async function fetchBytes(url, what = url.pathname.split("/").at(-1)) {
  const response = await fetch(url).catch(() => null);
  if (!response?.ok) throw new Error(`${what} did not load. Check the connection and reload.`);
  return new Uint8Array(await response.arrayBuffer());
}

/** @param {URL} url */
export const fetchText = async (url) => new TextDecoder().decode(await fetchBytes(url));
