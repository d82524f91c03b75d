// Serves the site from a cache. scripts/finish-site.js writes the build's version and files into it.
//
// Old and new files cannot mix: a version is cached whole, checked by hash, or not at all, and every
// file that the page runs has its content's hash in its path.

/** @type {{version: string, files: Record<string, string>}} each file with its integrity hash */
const BUILD = { version: "", files: {} };

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
// Caches belong to the origin, which may host several copies of the site.
const PREFIX = `gasdim ${worker.registration.scope} `;
const CACHE = PREFIX + BUILD.version;

async function install() {
  const requests = Object.entries(BUILD.files).map(([path, integrity]) => new Request(path, { integrity, cache: "no-cache" }));
  // Some hosts and proxies add to HTML, so the page is known by the version that it names.
  const page = await fetch("./", { cache: "no-cache" }).then((response) => response.text());
  if (!page.includes(BUILD.version)) throw new Error("The deployment is not complete yet.");
  const cache = await caches.open(CACHE);
  await cache.addAll(requests);
  await cache.put("./", new Response(page, { headers: { "Content-Type": "text/html; charset=utf-8" } }));
  await worker.skipWaiting();
}

/** A tab that still runs an older version needs that version's workers, so they stay until it is alone. */
async function dropOldVersions() {
  const tabs = await worker.clients.matchAll({ type: "window" });
  if (tabs.length > 1) return;
  const names = (await caches.keys()).filter((name) => name.startsWith(PREFIX));
  // Caches are listed oldest first, and a later one is a version that is being installed.
  await Promise.all(names.slice(0, Math.max(names.indexOf(CACHE), 0)).map((name) => caches.delete(name)));
}

/**
 * @param {Request} request
 * @param {boolean} isPage
 */
async function answer(request, isPage) {
  const own = await caches.match(isPage ? "./" : request, { cacheName: CACHE, ignoreVary: true });
  return own ?? (isPage ? undefined : await caches.match(request, { ignoreVary: true })) ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const { scope } = worker.registration;
  if (request.method !== "GET" || !request.url.startsWith(scope)) return;
  const isPage = ["", "index.html"].includes(request.url.slice(scope.length).split(/[?#]/)[0]);
  event.respondWith(answer(request, isPage));
  if (isPage) event.waitUntil(dropOldVersions());
});
