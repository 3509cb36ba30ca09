// A service worker that keeps the resident's page, and never an answer or a tile: their addresses tell a position.

const CACHE = "takadai-go";
const PATIENCE_MS = 3000;
const TROUBLE_LASTS_MS = 20_000;
const PAGES = ["/go/?lang=ja", "/go/?lang=en"];
let troubleAt = 0;

/** Where a file is kept, or null if it is not. The page differs only by language: its scripts read the rest. */
function keyOf(address) {
  const { origin, pathname, searchParams } = new URL(address);
  if (origin !== location.origin) return null;
  if (pathname === "/go/") return PAGES[searchParams.get("lang") === "en" ? 1 : 0];
  return pathname.startsWith("/static/") ? pathname : null;
}

async function freshOrKept(request, key) {
  const cache = await caches.open(CACHE);
  const stored = await cache.match(key, { ignoreVary: true });
  // On a jammed network, waiting for each script in turn would take most of a minute.
  if (stored && request.mode !== "navigate" && Date.now() - troubleAt < TROUBLE_LASTS_MS) return stored;
  const response = await fetch(request, stored && { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() =>
    Response.error(),
  );
  if (!response.ok) {
    troubleAt = Date.now();
    return stored ?? response;
  }
  if (request.mode === "navigate") troubleAt = 0;
  await cache.put(key, response.clone());
  return response;
}

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("message", (event) => {
  const keys = new Set([...PAGES, ...event.data.map(keyOf).filter(Boolean)]);
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(keys)));
});
self.addEventListener("fetch", (event) => {
  const key = event.request.method === "GET" && keyOf(event.request.url);
  if (key) event.respondWith(freshOrKept(event.request, key));
});
