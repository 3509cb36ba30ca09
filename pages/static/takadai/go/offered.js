// Decides which of an answer's ways and refuges are offered to the reader. It draws nothing.

const LONGEST_WALK_S = 15 * 60;

export const isBuilding = ({ destination }) =>
  destination.kind === "refuge" && destination.standing !== "dry";

/** Someone told to climb would set out for whatever is named, and be in the street when the wave comes. */
const isTooFar = (leg) => leg.time_s > LONGEST_WALK_S && (isBuilding(leg) || !leg.in_time);

/** A walk that may not be in time never belongs to the instruction. */
function isInstruction({ answer, advice, instead }) {
  if (instead || !answer.in_time || advice === "stay") return false;
  return advice !== "climb" || (answer.destination.kind === "refuge" && !isTooFar(answer));
}

/**
 * `chosen` is the instruction's own walk, if it has one, and `others` are those that may be named after it.
 * `uphill` is a way too long to finish, which gives only a direction. `refuges` are in straight lines.
 */
export function offered(now) {
  const { answer, advice, instead } = now;
  const chosen = answer.destination && isInstruction(now) ? answer : null;
  const legs = [answer, ...answer.alternatives].filter((leg) => leg.destination && leg !== chosen);
  if (advice !== "climb" || instead)
    return { chosen, others: legs, uphill: null, refuges: answer.nearby_refuges };
  const others = legs.filter((leg) => !isTooFar(leg));
  const leadsInland = (leg) => !isBuilding(leg) && !leg.hazards.includes("seaward");
  return {
    chosen,
    others,
    uphill: others.every(isBuilding) ? legs.find(leadsInland) : null,
    refuges: answer.nearby_refuges.filter(
      ({ distance_m }) => distance_m <= LONGEST_WALK_S * answer.speed_mps,
    ),
  };
}
