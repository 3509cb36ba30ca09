// A service worker that keeps the resident's page, and never an answer or a tile: their addresses tell a position.

const CACHE = "takadai-go";
const PATIENCE_MS = 5000;
const kept = ({ origin, pathname }) =>
  origin === location.origin && (pathname === "/go/" || pathname.startsWith("/static/"));

async function freshOrKept(request) {
  const cache = await caches.open(CACHE);
  const stored =
    (await cache.match(request)) ?? (await cache.match(request, { ignoreSearch: true, ignoreVary: true }));
  try {
    const response = await fetch(request, stored && { signal: AbortSignal.timeout(PATIENCE_MS) });
    if (response.ok) await cache.put(request, response.clone());
    return response.ok ? response : (stored ?? response);
  } catch {
    return stored ?? Response.error();
  }
}

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("message", (event) => {
  const addresses = new Set(event.data.filter((address) => kept(new URL(address))));
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(addresses)));
});
self.addEventListener("fetch", (event) => {
  if (event.request.method === "GET" && kept(new URL(event.request.url)))
    event.respondWith(freshOrKept(event.request));
});
