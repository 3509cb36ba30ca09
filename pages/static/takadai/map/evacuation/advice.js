// A route's advice on the officer's map, in the words of the resident's page.

import { askInForce, factsOf } from "../../go/in-force.js";
import { wording } from "../../go/instruction.js";
import { offered } from "../../go/offered.js";
import { situation } from "../../go/situation.js";
import { cautions, goalLabel, walk } from "../../go/ways.js";
import { get, Question } from "../../shared/api.js";
import { el, note } from "../../shared/dom.js";
import { poll } from "../../shared/live.js";
import { say } from "../../shared/text.js";

// As the time runs down, `leave` turns into `climb` with no change in the warning.
const AGAIN_UNDER_ALERT_MS = 30_000;

export const RESIDENTS = say("What a resident here is told", "この地点の住民への案内");

/** Gives what the resident's page would make of the answer. `named` is whether the query names a water. */
export async function askAdvice(query, named = false) {
  const answer = await get("evacuation/route", query);
  const spot = { lon: query.lon, lat: query.lat };
  return situation({ result: { answer, spot, named, time: Date.now() }, current: true });
}

/** A question that holds the resident's own answer for the clicked point, and follows what is in force there. */
export function residentAdvice(view) {
  const told = new Question(async (at) => at && askAdvice({ lon: at[0], lat: at[1] }));
  const news = async () => {
    const facts = factsOf(await askInForce(told.state.value?.answer.jurisdiction));
    return [facts, told.state.value?.warning && Math.floor(Date.now() / AGAIN_UNDER_ALERT_MS)];
  };
  const listen = poll(news, told.retry);
  view.watch(["at", "data"], ({ at }) => {
    told.ask(at);
    if (at) listen();
    else listen.stop();
  });
  return told;
}

function destination(now) {
  const { chosen } = offered(now);
  if (!chosen) return null;
  if (chosen.reason === "at_refuge") return [el("p", {}, chosen.destination.name)];
  return [
    el("p", {}, goalLabel(now), say(": ", "："), el("b", {}, chosen.destination.name)),
    el("p", {}, walk(chosen, now.spot)),
    cautions(chosen).map((text) => el("p", { class: "remark" }, text)),
  ];
}

/** The instruction, under a title that says whose it is. */
export function advice(now, title) {
  const [headline, sentence] = wording(now);
  return el(
    "div",
    { class: "advice", "data-advice": now.advice },
    note(title, now.plan && say(" (a plan, not an alert)", "（警報ではなく、備えとして）")),
    el("h3", { class: !now.plan && "verdict" }, headline),
    el("p", {}, sentence),
    destination(now),
  );
}
