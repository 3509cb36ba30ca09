// Height tiles: fetched once, kept as numbers, and coloured again whenever the question changes.

import { request } from "../api.js";

export const SIZE = 256;
export const NO_HEIGHT = -32768;
export const IN_TERRAIN = 1;
export const IN_MUNICIPALITY = 2;
export const NO_SEA = 4;
export const SURVEY_GAP = 8;
export const NOT_MAPPED = 255;

const CELLS = SIZE * SIZE;
const KEPT_TILES = 160;

function decode(buffer) {
  // Typed arrays use the machine's byte order, which is little-endian wherever a browser runs.
  return {
    ground: new Int16Array(buffer, 0, CELLS),
    onset: new Int16Array(buffer, 2 * CELLS, CELLS),
    error: new Uint16Array(buffer, 4 * CELLS, CELLS),
    shade: new Uint8Array(buffer, 6 * CELLS, CELLS),
    cover: new Uint8Array(buffer, 7 * CELLS, CELLS),
  };
}

function heightless(cover) {
  const tile = decode(new ArrayBuffer(8 * CELLS));
  tile.ground.fill(NO_HEIGHT);
  tile.cover.fill(cover);
  return tile;
}

const EMPTY = heightless(0);
// A tile that did not arrive is drawn as unknown, since blank would read as dry.
const LOST = { ...heightless(IN_MUNICIPALITY), lost: true };
const LOST_CLASSES = new Uint8Array(CELLS).fill(NOT_MAPPED);

export class Heights {
  #tiles = new Map();

  constructor(version) {
    this.version = version;
  }

  tile({ z, x, y }) {
    const url = `/tiles/heights/${z}/${x}/${y}.bin?error=cm&v=${this.version}`;
    return this.#kept(url, (buffer) => (buffer.byteLength ? decode(buffer) : EMPTY), LOST);
  }

  /** A source of the same tiles, each with `maps`: the depth classes of these official maps, by slug. */
  withMaps(slugs) {
    const tile = async (coords) => {
      const [heights, ...classes] = await Promise.all([
        this.tile(coords),
        ...slugs.map((slug) => this.#classes(slug, coords)),
      ]);
      const maps = Object.fromEntries(slugs.map((slug, index) => [slug, classes[index]]));
      return { ...heights, maps, lost: heights.lost || classes.includes(LOST_CLASSES) };
    };
    return { tile };
  }

  #classes(slug, { z, x, y }) {
    const url = `/tiles/depth/${encodeURIComponent(slug)}/${z}/${x}/${y}.bin?v=${this.version}`;
    return this.#kept(url, (buffer) => new Uint8Array(buffer), LOST_CLASSES);
  }

  #kept(url, read, lost) {
    const tile = this.#tiles.get(url) ?? this.#fetch(url, read, lost);
    this.#tiles.delete(url);
    this.#tiles.set(url, tile);
    if (this.#tiles.size > KEPT_TILES) this.#tiles.delete(this.#tiles.keys().next().value);
    return tile;
  }

  async #fetch(url, read, lost) {
    try {
      return read(await (await request(url)).arrayBuffer());
    } catch {
      this.#tiles.delete(url);
      return lost;
    }
  }
}

const image = new ImageData(SIZE, SIZE);
const pixels = new Uint32Array(image.data.buffer);

/** A layer drawn by `paint(tile, pixels)`. Fires "lost" for a tile that could not be fetched. */
export class HeightsLayer extends L.GridLayer {
  #drawn = new Map();
  #frame = 0;

  constructor(heights, paint, options) {
    super({ maxNativeZoom: 16, keepBuffer: 1, updateWhenZooming: false, ...options });
    this.heights = heights;
    this.paint = paint;
    this.on("tileunload", ({ tile }) => this.#drawn.delete(tile));
  }

  createTile(coords, done) {
    const canvas = Object.assign(document.createElement("canvas"), { width: SIZE, height: SIZE });
    this.heights.tile(coords).then((tile) => {
      if (!canvas.isConnected) return;
      if (tile.lost) this.fire("lost");
      this.#drawn.set(canvas, tile);
      this.#draw(canvas, tile);
      done(null, canvas);
    });
    return canvas;
  }

  repaint(paint) {
    this.paint = paint;
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => {
      for (const [canvas, tile] of this.#drawn) this.#draw(canvas, tile);
    });
  }

  #draw(canvas, tile) {
    this.paint(tile, pixels);
    canvas.getContext("2d").putImageData(image, 0, 0);
  }
}
