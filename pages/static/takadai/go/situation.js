// Decides what the page says, from the last answer and what has been learnt since. It draws nothing.

import { factsOf, gravest, severity } from "./in-force.js";
import { hasMoved } from "./position.js";

const ALWAYS_IN_TIME_S = 180;

/** When the wave is due by the phone's clock. Only a difference is used, so the clock may be wrong. */
const dueAt = ({ answer, time }) =>
  answer.time_basis === "jma" && answer.time_left_s != null ? time + answer.time_left_s * 1000 : null;

export const isOverdue = (result) => dueAt(result) != null && dueAt(result) <= Date.now();

/** The warning and the order that have come since an answer was given. */
function newsSince({ answer, facts }, live) {
  if (!live) return {};
  const now = factsOf(live);
  const warning = gravest(live.warnings);
  // Outside every municipality, the answer knows of no coast.
  const unheard = now.warnings !== facts.warnings || !answer.jurisdiction;
  const ordered = !answer.order && (answer.plan || answer.advice === "ready") && now.orders !== facts.orders;
  return {
    warning: unheard && severity(warning) > severity(answer.warning) ? warning : null,
    order: ordered ? live.orders.at(0) : null,
  };
}

/** The answer's advice, unless it has stopped being safe to follow. `instead` then says why. */
function adviceNow({ result, spot, current }, news) {
  const { advice, warning, time_s } = result.answer;
  const calm = advice === "stay" || advice === "ready";
  if (news.warning && (calm || !warning)) return { advice: "unknown", instead: "newer_alert" };
  if (news.order && advice !== "stay") return { advice: "unknown", instead: "newer_alert" };
  if (current) return { advice };
  if (calm && spot && hasMoved(result.spot, spot)) return { advice: "unknown", instead: "moved" };
  const tooLate = isOverdue(result) && warning.class !== "advisory" && time_s > ALWAYS_IN_TIME_S;
  return advice === "leave" && tooLate ? { advice: "climb", instead: "overdue" } : { advice };
}

function beforeAnswer(live) {
  return {
    warning: gravest(live?.warnings ?? []),
    coasts: live?.warnings ?? [],
    known: live ? live.reachable && live.known : null,
    datedAt: live && !live.reachable ? live.time : null,
    lifted: Boolean(live?.liftedAt),
    practice: Boolean(live?.practice),
  };
}

/** `current` is whether the server has just stood by the result. `spot` is where the reader is now. */
export function situation({ result, live, spot, current }) {
  if (!result) return beforeAnswer(live);
  const { answer } = result;
  const own = !answer.jurisdiction || live?.jurisdiction === answer.jurisdiction ? live : null;
  const news = newsSince(result, own);
  const warning = news.warning ?? answer.warning;
  const order = answer.order ?? news.order;
  return {
    answer,
    spot: result.spot,
    named: Boolean(result.named),
    ...adviceNow({ result, spot, current }, news),
    plan: !warning && !order,
    practice: answer.practice,
    warning,
    order,
    orderMayBeElsewhere: !answer.order,
    // Outside every municipality, no coast's warning was looked for.
    known: live?.reachable !== false && answer.warnings_known && Boolean(answer.jurisdiction),
    keptAt: current ? null : result.time,
    datedAt: current ? null : news.warning ? own.time : result.time,
    lifted: Boolean(own?.liftedAt) && !warning,
    dueAt: news.warning ? null : dueAt(result),
    shelters: own?.shelters ?? [],
  };
}
