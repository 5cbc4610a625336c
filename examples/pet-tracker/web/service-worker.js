// Keeps the whole app in a cache, so that it opens with no network. The build writes BUILD above this.
/* global BUILD */
const PREFIX = 'pet-tracker-';
const CACHE = PREFIX + BUILD.version;
const PATIENCE_MS = 2000;

self.addEventListener('install', (event) => {
  const requests = BUILD.files.map(
    (file) => new Request(file, { cache: file.startsWith('/_expo/') ? 'default' : 'reload' }),
  );
  event.waitUntil(
    caches
      .open(CACHE)
      .then((cache) => cache.addAll(requests))
      .then(() => self.skipWaiting()),
  );
});

self.addEventListener('activate', (event) =>
  event.waitUntil(dropOldCaches().then(() => self.clients.claim())),
);

self.addEventListener('fetch', (event) => {
  const { request } = event;
  const { origin, pathname } = new URL(request.url);
  if (request.method !== 'GET' || origin !== location.origin || /^\/(api\/|graphql)/.test(pathname)) return;
  event.respondWith(request.mode === 'navigate' ? page(request) : asset(request));
});

/** The version before this one stays, for a tab that is still running it. */
async function dropOldCaches() {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
}

/** The newest page if the network gives it soon, else the one whose files are all here. */
async function page(request) {
  const slow = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const fresh = await Promise.race([fetch(request).catch(() => undefined), slow]);
  if (fresh?.ok) return fresh;
  return (await caches.match('/index.html', { cacheName: CACHE, ignoreVary: true })) ?? fetch(request);
}

async function asset(request) {
  const current = await caches.match(request, { cacheName: CACHE, ignoreVary: true });
  return current ?? (await caches.match(request, { ignoreVary: true })) ?? fetch(request);
}
