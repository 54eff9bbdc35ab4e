// Keeps one release of the site for use offline. The build puts `self.RELEASE` before this line.

/** @typedef {{ request: Request, waitUntil(work: Promise<void>): void, respondWith(response: Promise<Response>): void }} WorkerEvent */
/**
 * The page's library of types has no service worker.
 * @type {{ RELEASE: { version: string, files: string[], optional: string[] }, registration: { scope: string },
 *   clients: { claim(): Promise<void> }, skipWaiting(): Promise<void>,
 *   addEventListener(type: string, listener: (event: WorkerEvent) => void): void }}
 */
const worker = /** @type {never} */ (self);
const { version, files, optional } = worker.RELEASE;

// Other copies of the site may share this host.
const PREFIX = `noether ${worker.registration.scope} `;
const CACHE = PREFIX + version;
/** How long a slow network may hold up the page before the kept copy is used, in milliseconds. */
const PATIENCE = 3000;

/** @param {string} path */
const absolute = (path) => new URL(path, worker.registration.scope).href;
const assets = new Set([...files, ...optional].map(absolute));
const pages = new Set(["./", "index.html"].map(absolute));

async function install() {
  const cache = await caches.open(CACHE);
  // Only the page's own name outlasts a release, so only it can be stale in the browser's cache.
  await cache.addAll(files.map((file) => new Request(file, { cache: file === "./" ? "reload" : "default" })));
  await worker.skipWaiting();
}

async function activate() {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/**
 * The network's page, so that a new release shows at once; failing that, the kept one.
 * @param {Request} request
 */
async function page(request) {
  const fresh = fetch(request, { cache: "no-cache" });
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE));
  const response = await Promise.race([fresh.catch(() => null), late]);
  return (response && response.status < 500 ? response : await caches.match("./", { cacheName: CACHE })) ?? fresh;
}

/**
 * An asset's name holds its release, so a kept copy is never stale.
 * @param {Request} request
 */
async function asset(request) {
  const kept = await caches.match(request, { cacheName: CACHE, ignoreVary: true });
  if (kept) return kept;
  const response = await fetch(request);
  const copy = response.clone();
  // Where storage is full, the file is only fetched again next time.
  if (response.ok)
    caches
      .open(CACHE)
      .then((cache) => cache.put(request, copy))
      .catch(() => {});
  return response;
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (event) => {
  const address = event.request.url.split(/[?#]/)[0];
  if (pages.has(address)) event.respondWith(page(event.request));
  else if (assets.has(address)) event.respondWith(asset(event.request));
});
