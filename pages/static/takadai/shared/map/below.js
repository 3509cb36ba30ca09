// Whether a pixel of a height tile lies below a level: the browser's copy of `judge` in tsunami/heights.py.
// Both must pass tests/tsunami/below_cases.csv.

import { NO_HEIGHT, NO_SEA } from "./height-tiles.js";

export const BELOW = "below";
export const POSSIBLY_BELOW = "possibly_below";
export const OUTSIDE = "outside";
export const UNKNOWN = "unknown";

/** Rounded up: any doubt goes to the wet side. */
export const levelCm = (level_m) => Math.ceil(Number((level_m * 100).toFixed(6)));

/** The status of the tile's pixel `i`, against a level in centimetres. */
export function judge({ ground, onset, error, cover }, i, level, basis) {
  if (ground[i] === NO_HEIGHT) return UNKNOWN;
  const connected = basis === "connected";
  // With no sea to measure from, only ground that is clear of the level can be judged.
  if (connected && cover[i] & NO_SEA) return ground[i] - level >= error[i] ? OUTSIDE : UNKNOWN;
  const height = connected ? onset[i] : ground[i];
  if (height < level) return BELOW;
  return height - level < error[i] ? POSSIBLY_BELOW : OUTSIDE;
}
