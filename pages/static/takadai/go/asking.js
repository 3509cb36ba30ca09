// Asks the server what to do at a spot. A result is {answer, spot, facts, time}, by the phone's own clock.

import { address, request } from "../shared/api.js";
import { sameFacts } from "./in-force.js";
import { isSharper, metresBetween } from "./position.js";
import { practiceToken } from "./practice.js";

const PATIENCE_MS = 15_000;
const JITTER_M = 50;
const URGENCY = { stay: 0, ready: 1, unknown: 2, leave: 2, climb: 3 };
const NAMED_WATER = [...new URLSearchParams(location.search)].filter(([name]) =>
  ["level_m", "scenario", "zone"].includes(name),
);

export const isAlert = ({ warning, order }) => Boolean(warning || order);

async function route(parameters) {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  return (await request(address("evacuation/route", parameters), { signal })).json();
}

/** A water named in the page's address is only ever for planning: under an alert it is not even asked about. */
export async function askAt(spot, facts) {
  const asked = { lon: spot.lon, lat: spot.lat, accuracy_m: spot.accuracy_m, practice: practiceToken() };
  const time = Date.now();
  const answer = await route(asked);
  if (!answer.plan || !NAMED_WATER.length) return { answer, spot, facts, time };
  const named = await route({ ...asked, ...Object.fromEntries(NAMED_WATER) });
  return named.plan ? { answer: named, spot, facts, time, named: true } : askAt(spot, facts);
}

/**
 * Whether a calmer answer may be no more than the phone's position wandering. A graver one is never held back.
 *
 * Someone told to climb may be upstairs by now, and is not sent down to the street until they have clearly moved.
 * Any other calming is believed the second time that it is heard.
 */
export function mayBeJitter(shown, next, heardBefore) {
  const calmer = URGENCY[next.answer.advice] < URGENCY[shown.answer.advice];
  const sameWalk = shown.spot.located && next.spot.located && sameFacts(shown.facts, next.facts);
  if (!calmer || !sameWalk || isSharper(next.spot, shown.spot)) return false;
  if (metresBetween(shown.spot, next.spot) > JITTER_M) return false;
  return next.answer.advice === "leave" || !heardBefore;
}
