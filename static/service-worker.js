// Serves the site from caches that each hold one whole version. scripts/lib/stamp-site fills in these two.
const VERSION = 'unstamped';
const FILES = ['unstamped'];

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
// Several copies of the site may share an origin.
const PREFIX = `framescope ${worker.registration.scope} `;

/** The cache that each page still loading takes its files from. @type {Map<string, string>} */
const loading = new Map();

async function install() {
  // Going back to an earlier version makes its cache the newest.
  await caches.delete(PREFIX + VERSION);
  const cache = await caches.open(PREFIX + VERSION);
  await cache.addAll(FILES.map((file) => new Request(file, { cache: 'no-cache' })));
}

/**
 * The names of the caches, up to the newest complete one. Any worker serves that one, since a browser may take
 * minutes to replace a worker, even when asked to.
 */
async function versions() {
  const names = (await caches.keys()).filter((name) => name.startsWith(PREFIX));
  while (names.length > 0 && !await caches.match('./', { cacheName: names.at(-1), ignoreVary: true })) names.pop();
  return names;
}

async function removeStale() {
  const stale = (await versions()).slice(0, -1).filter((name) => ![...loading.values()].includes(name));
  await Promise.all(stale.map((name) => caches.delete(name)));
}

/** @param {FetchEvent} event */
async function respond({ request, clientId, resultingClientId }) {
  const isPage = request.mode === 'navigate';
  const cacheName = (!isPage && loading.get(clientId)) || (await versions()).at(-1);
  if (!cacheName) return fetch(request);
  if (isPage) loading.set(resultingClientId, cacheName);
  // Many hosts redirect index.html to its folder, so the page is cached under the folder's address.
  const address = request.url.replace(/\/index\.html(?=$|[?#])/, '/');
  return await caches.match(address, { cacheName, ignoreSearch: true, ignoreVary: true }) ?? fetch(request);
}

worker.addEventListener('install', (event) => event.waitUntil(install()));
worker.addEventListener('activate', (event) => event.waitUntil(removeStale().then(() => worker.clients.claim())));
worker.addEventListener('message', (event) => {
  loading.delete(/** @type {Client} */ (event.source).id);
  event.waitUntil(removeStale());
});
worker.addEventListener('fetch', (event) => {
  if (event.request.method === 'GET') event.respondWith(respond(event));
});
