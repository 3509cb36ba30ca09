// Fetches the small map's tiles, from our own server alone: no outside server learns where the reader is.

export const TILE = 256;
export const TILE_UNITS = 4096;
const PATIENCE_MS = 10_000;
const RETRY_MS = 5000;
const MOST_KEPT = 120;

/** Web Mercator pixels at a zoom. */
export function pixel(zoom, lon, lat) {
  const down = (1 - Math.asinh(Math.tan((lat * Math.PI) / 180)) / Math.PI) / 2;
  return [((lon + 180) / 360) * TILE * 2 ** zoom, down * TILE * 2 ** zoom];
}

/** Offline, the browser's own cache may still hold the tile. */
async function fetched(url) {
  const fresh = await fetch(url, { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() => null);
  const response = fresh?.ok ? fresh : await fetch(url, { cache: "only-if-cached", mode: "same-origin" });
  if (!response.ok) throw new Error(`No tile at ${url}`);
  return response;
}

async function content(url) {
  const response = await fetched(url);
  if (response.headers.get("Content-Type").includes("json")) return response.json();
  const bytes = new Uint8Array(await response.arrayBuffer());
  const letters = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return `data:image/png;base64,${btoa(letters)}`;
}

/** Returns a function that gives a tile's content if it is here, and else fetches it and then calls `onLoad`. */
export function tileStore(onLoad) {
  const tiles = new Map();
  return (url) => {
    const held = tiles.get(url);
    if (held && !(Date.now() - held.failedAt > RETRY_MS)) return held.content;
    if (tiles.size > MOST_KEPT) tiles.delete(tiles.keys().next().value);
    tiles.set(url, {});
    content(url).then(
      (loaded) => {
        tiles.set(url, { content: loaded });
        onLoad();
      },
      () => tiles.set(url, { failedAt: Date.now() }),
    );
  };
}
