// Asks what is in force for the reader, and carries it over an outage.
// The outcome, `live`, is {jurisdiction, warnings, orders, shelters, known, reachable, practice, time, liftedAt}.

import { get } from "../shared/api.js";
import { config } from "../shared/page.js";
import { CLASSES } from "../shared/text.js";

const LIFT_IS_NEWS_MS = 12 * 3600 * 1000;

/** A number that orders warnings: by class, then height. No warning is 0. */
export function severity(warning) {
  if (!warning) return 0;
  const rank = Object.keys(CLASSES).indexOf(warning.class) + 1;
  return rank * 100 + warning.wave_m + (warning.lower_bound ? 0.5 : 0);
}

export const gravest = (warnings) => warnings.filter(Boolean).sort((a, b) => severity(b) - severity(a))[0];

const isFallback = (answer) => answer.unknown.some(({ reason }) => reason === "database");

/** With no jurisdiction, the warnings for any coast that this site serves, and nobody's orders. */
async function ask(jurisdiction, practice) {
  const asked = { jurisdiction, practice };
  // A warning must get through even if these two do not.
  const listed = (path) => (jurisdiction ? get(path, asked).catch(() => null) : { results: [] });
  const [warnings, orders, shelters] = await Promise.all([
    get("warnings", asked),
    listed("orders"),
    listed("shelter-status"),
  ]);
  const { drill, known, known_until } = warnings.summary;
  return {
    jurisdiction,
    warnings: warnings.results.filter(({ area_code }) => jurisdiction || config.areas.includes(area_code)),
    orders: orders?.results,
    shelters: shelters?.results.map(({ id, name, shelter_status, tsunami_refuge }) => ({
      id,
      name,
      shelter_status,
      tsunami_refuge,
    })),
    known,
    reachable: !isFallback(warnings),
    practice: drill,
    time: isFallback(warnings) ? Date.parse(known_until) : Date.now(),
  };
}

export const isRealAlert = (live) => !live.practice && (live.warnings.length > 0 || live.orders?.length > 0);

/** What is real is asked first even in practice, since only that is still served while the database is down. */
export async function askInForce(jurisdiction, practice) {
  const real = await ask(jurisdiction, null);
  return practice && !isRealAlert(real) ? ask(jurisdiction, practice) : real;
}

/** What is known after `heard`, which is null if the server did not answer. Only a sound answer ends a warning. */
export function updated(before, heard) {
  const earlier = before && (!heard || before.jurisdiction === heard.jurisdiction) ? before : null;
  const blank = { warnings: [], orders: [], shelters: [], time: null, ...earlier };
  if (!heard) return { ...blank, reachable: false };
  const live = { ...heard, orders: heard.orders ?? blank.orders, shelters: heard.shelters ?? blank.shelters };
  if (!heard.reachable) {
    const knewWorse = severity(gravest(blank.warnings)) > severity(gravest(live.warnings));
    return knewWorse ? { ...blank, reachable: false } : live;
  }
  const recent = Date.now() - blank.time < LIFT_IS_NEWS_MS;
  const ended = blank.warnings.length > 0 && live.practice === blank.practice;
  const liftedAt = ended && recent ? Date.now() : blank.liftedAt;
  const lifted = !live.warnings.length && Date.now() - liftedAt < LIFT_IS_NEWS_MS;
  return { ...live, liftedAt: lifted ? liftedAt : undefined };
}

/** The facts that an answer depends on, as text that can be compared. */
export function factsOf(live) {
  const { warnings = [], orders = [], shelters = [], known = true } = live ?? {};
  return {
    warnings: JSON.stringify(warnings),
    orders: orders.map(({ id }) => id).join(),
    shelters: shelters.map(({ id, shelter_status }) => `${id} ${shelter_status}`).join(),
    known,
  };
}

export const sameFacts = (one, other) => JSON.stringify(one) === JSON.stringify(other);
