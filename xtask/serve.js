// A plain static server on the loopback address, for `cargo xtask serve`, the browser tests and the benchmarks.

import { once } from "node:events";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import sirv from "sirv";

export const DIST = fileURLToPath(new URL("../dist", import.meta.url));

/**
 * Serves a folder, and nothing outside `prefix`.
 * @param {{ folder?: string, prefix?: string, port?: number }} [options] Port 0 takes any free port.
 * @returns {Promise<{ url: string, requests: string[], close: () => Promise<void> }>}
 */
export async function serve({ folder = DIST, prefix = "/", port = 0 } = {}) {
  const files = sirv(folder, { dev: true, etag: true });
  /** @type {string[]} */
  const requests = [];
  const server = createServer((request, response) => {
    const path = request.url ?? "";
    requests.push(path);
    if (!path.startsWith(prefix)) return void response.writeHead(404).end();
    request.url = path.slice(prefix.length - 1);
    files(request, response);
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const address = /** @type {import("node:net").AddressInfo} */ (server.address());
  const close = async () => {
    server.close();
    server.closeAllConnections();
  };
  return { url: `http://127.0.0.1:${address.port}${prefix}`, requests, close };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { url } = await serve({ port: Number(process.argv[2] ?? 0) }).catch((error) => {
    if (error.code !== "EADDRINUSE") throw error;
    console.error(`Port ${process.argv[2]} is taken; using another.`);
    return serve();
  });
  console.log(`Noether Lab is at ${url} (Ctrl-C stops it)`);
}
