// Paints any waters, levels and official maps alike: where two differ, or how far one reaches.

import { BELOW, judge, levelCm, OUTSIDE, POSSIBLY_BELOW, UNKNOWN } from "./below.js";
import { NOT_MAPPED, SIZE } from "./height-tiles.js";
import { CLEAR, PATTERNS, unjudged } from "./paint.js";

/** `waters` are two queries: a level and its basis, or an official map that the tile holds under its slug. */
export function differencePainter(colours, legend, waters, { veiled }) {
  const [first, other] = waters.map((water) => reader(colours, legend, water));
  const { between, firstOnly, unknown, withinError } = PATTERNS;

  return (tile, pixels) => {
    for (let y = 0, i = 0; y < SIZE; y++) {
      for (let x = 0; x < SIZE; x++, i++) {
        const one = first.status(tile, i);
        const two = other.status(tile, i);
        const doubt = one === POSSIBLY_BELOW || two === POSSIBLY_BELOW;
        if (one === UNKNOWN || two === UNKNOWN) {
          // The difference is unknown, but water that one side does know of stays in sight.
          if (one === BELOW) pixels[i] = unknown(x, y, first.colour(tile, i));
          else if (two === BELOW) pixels[i] = unknown(x, y, other.colour(tile, i));
          else pixels[i] = unjudged(tile, i, x, y, veiled);
        } else if (one === BELOW && two === BELOW) {
          pixels[i] = first.colour(tile, i);
        } else if (one === BELOW || two === BELOW) {
          const only = one === BELOW ? firstOnly(x, y) : between(x, y);
          pixels[i] = doubt ? withinError(x, y, only) : only;
        } else {
          pixels[i] = doubt ? withinError(x, y) : CLEAR;
        }
      }
    }
  };
}

/** One flat colour, for a view whose own colours must not be taken for depths. */
export function extentPainter(colours, legend, water, { veiled }) {
  const { status } = reader(colours, legend, water);
  const patterns = {
    [BELOW]: PATTERNS.extent,
    [POSSIBLY_BELOW]: PATTERNS.withinError,
    [OUTSIDE]: () => CLEAR,
  };
  return (tile, pixels) => {
    for (let y = 0, i = 0; y < SIZE; y++) {
      for (let x = 0; x < SIZE; x++, i++) {
        const found = status(tile, i);
        pixels[i] = found === UNKNOWN ? unjudged(tile, i, x, y, veiled) : patterns[found](x, y);
      }
    }
  };
}

const reader = (colours, legend, water) =>
  water.scenario ? mapReader(colours, legend, water) : levelReader(colours, water);

function levelReader(colours, { level_m, basis }) {
  const level = levelCm(level_m);
  return {
    status: (tile, i) => judge(tile, i, level, basis),
    colour: ({ ground }, i) => colours[Math.min(level - ground[i], colours.length - 1)],
  };
}

function mapReader(colours, legend, { scenario }) {
  const classColours = legend.map(({ from_m }) => colours[Math.round(from_m * 100)]);
  return {
    status({ maps }, i) {
      const depthClass = maps[scenario][i];
      if (depthClass === NOT_MAPPED) return UNKNOWN;
      return depthClass ? BELOW : OUTSIDE;
    },
    colour: ({ maps }, i) => classColours[maps[scenario][i] - 1],
  };
}
