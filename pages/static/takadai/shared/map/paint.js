// From heights to pixels. Every kind of doubt has a pattern as well as a colour.

import { BELOW, judge, levelCm, POSSIBLY_BELOW, UNKNOWN } from "./below.js";
import { IN_MUNICIPALITY, IN_TERRAIN, NO_HEIGHT, NO_SEA, SIZE, SURVEY_GAP } from "./height-tiles.js";

const rgba = (r, g, b, a = 255) => ((a << 24) | (b << 16) | (g << 8) | r) >>> 0;

// Where there is no height, these flags still say that it is not the sea.
const ON_LAND = IN_MUNICIPALITY | SURVEY_GAP;
export const CLEAR = 0;
const WATER_ALPHA = 235;
const SEA = rgba(190, 215, 232);
const LAND = [238, 241, 236];
const FLAT_SHADE = 180;
const SHORE = rgba(190, 96, 84, 210);
const STRIPE = rgba(38, 120, 130, 215);
const STRIPE_GAP = rgba(38, 120, 130, 26);
const DOT = rgba(150, 104, 30, 165);
const DOT_GAP = rgba(222, 190, 120, 30);
const MESH = rgba(96, 104, 114, 84);
const MESH_GAP = rgba(140, 147, 156, 24);
const UNMAPPED = rgba(120, 120, 120);
const VEIL = rgba(120, 130, 142, 64);
const BETWEEN = rgba(112, 104, 208, 150);
const EXTENT = rgba(176, 140, 150, 110);
const RULE = rgba(196, 98, 0, 235);
const RULE_GAP = rgba(245, 166, 35, 150);

// Each period divides the tile's size, so that patterns run on across tiles.
export const PATTERNS = {
  cutOff: (x, y, under = STRIPE_GAP) => ((x + y) % 8 < 2 ? STRIPE : under),
  withinError: (x, y, under = DOT_GAP) => (y % 4 === 0 && (x + y / 2) % 4 === 0 ? DOT : under),
  unknown: (x, y, under = MESH_GAP) => ((x + y) % 8 === 0 || (x - y) % 8 === 0 ? MESH : under),
  // The server draws these stripes on an official map's tiles.
  unmapped: (x, y) => ((x + y) % 8 === 0 ? UNMAPPED : CLEAR),
  between: () => BETWEEN,
  extent: () => EXTENT,
  firstOnly: (x, y) => (y % 4 === 0 ? RULE : RULE_GAP),
  beyond: () => VEIL,
};

const RELIEF = Uint32Array.from({ length: 256 }, (_, shade) => {
  const light = (shade - FLAT_SHADE) * (shade < FLAT_SHADE ? 0.5 : 0.2);
  return rgba(...LAND.map((channel) => Math.min(255, Math.round(channel + light))));
});

export function paintRelief({ ground, shade, cover }, pixels) {
  for (let i = 0; i < pixels.length; i++) {
    if (ground[i] !== NO_HEIGHT) pixels[i] = RELIEF[shade[i]];
    else if (cover[i] & ON_LAND) pixels[i] = RELIEF[FLAT_SHADE];
    else pixels[i] = cover[i] & IN_TERRAIN ? SEA : CLEAR;
  }
}

/** The legend's colour for each centimetre of depth, up to the start of its last class. */
export function depthColours(legend) {
  const colours = new Uint32Array(Math.round(legend.at(-1).from_m * 100) + 1);
  for (const { from_m, rgb } of legend) colours.fill(rgba(...rgb, WATER_ALPHA), Math.round(from_m * 100));
  return colours;
}

/** A pixel with no verdict: unknown land, the sea, or beyond the loaded data. */
export function unjudged({ ground, cover }, i, x, y, veiled) {
  if (ground[i] !== NO_HEIGHT || cover[i] & ON_LAND) return PATTERNS.unknown(x, y);
  return veiled && !(cover[i] & IN_TERRAIN) ? VEIL : CLEAR;
}

/**
 * Depths are those of the lower level; land that only the higher one reaches gets one flat colour.
 * `veiled` greys what lies beyond the loaded data, where a base map's land would otherwise look dry.
 */
export function waterPainter(colours, { level, compare, basis }, { veiled }) {
  const low = levelCm(Math.min(level, compare ?? level));
  const high = levelCm(Math.max(level, compare ?? level));
  const deepest = colours.length - 1;
  const { cutOff, withinError } = PATTERNS;

  return (tile, pixels) => {
    const { ground, onset, cover } = tile;
    const limit = basis === "connected" ? onset : ground;
    const isCutOff = (i, level) => onset[i] >= level && !(cover[i] & NO_SEA);
    for (let y = 0, i = 0; y < SIZE; y++) {
      for (let x = 0; x < SIZE; x++, i++) {
        const status = judge(tile, i, high, basis);
        if (status === UNKNOWN) {
          pixels[i] = unjudged(tile, i, x, y, veiled);
        } else if (status === POSSIBLY_BELOW) {
          pixels[i] = withinError(x, y);
        } else if (status !== BELOW) {
          pixels[i] = ground[i] < high ? cutOff(x, y) : CLEAR;
        } else if (judge(tile, i, low, basis) === BELOW) {
          const depth = colours[Math.min(low - ground[i], deepest)];
          if (isCutOff(i, low)) pixels[i] = cutOff(x, y, depth);
          else pixels[i] = touchesDryLand(limit, low, x, y, i) ? SHORE : depth;
        } else {
          pixels[i] = isCutOff(i, high) ? cutOff(x, y, BETWEEN) : BETWEEN;
        }
      }
    }
  };
}

// The legend's shallow colours are too pale to find without a line around them.
const touchesDryLand = (limit, level, x, y, i) =>
  (x > 0 && limit[i - 1] >= level) ||
  (x < SIZE - 1 && limit[i + 1] >= level) ||
  (y > 0 && limit[i - SIZE] >= level) ||
  (y < SIZE - 1 && limit[i + SIZE] >= level);
