// The countdowns to the wave and to the plan's deadlines.

import { el, note } from "../shared/dom.js";
import { say, UNKNOWN } from "../shared/text.js";
import { clockTime, timeLeft } from "../shared/times.js";

const clock = (id, label, text) => el("div", {}, note(label), el("p", { id, class: "countdown" }, text));

/** With its units, so that it is never read as a time of day. */
function remaining(stamp, now) {
  const [minutes, seconds] = timeLeft(stamp, now)?.split(":") ?? [];
  return minutes && say(`${minutes} min ${seconds} s`, `あと${minutes}分${seconds}秒`);
}

function untilArrival({ arrival, arriving, warnings }, now) {
  if (arriving) return say("Arriving now", "到達中");
  const left = arrival && remaining(arrival, now);
  if (left) return left;
  if (warnings.results.some(({ arrival_state }) => arrival_state === "imminent"))
    return say("At once", "ただちに来襲");
  return arrival ? say("Due now", "予想時刻を経過") : UNKNOWN;
}

function untilWithdrawal({ slug, name, at, complete }, now) {
  const latest = complete ? "" : say("by ", "遅くとも ");
  const passed = say("Withdraw now", "直ちに退避");
  const label = at ? `${name} ${latest}${clockTime(at)}` : name;
  return clock(slug, label, at ? (remaining(at, now) ?? passed) : UNKNOWN);
}

/** `now` is the server's or the drill's time, in milliseconds. */
export function clocks(duty, now) {
  const label = duty.arrival && !duty.arriving ? ` ${clockTime(duty.arrival)}` : "";
  return [
    duty.warnings.results.length > 0 &&
      clock("arrival", say("Wave arrives", "津波の到達") + label, untilArrival(duty, now)),
    duty.deadlines.filter(({ slug }) => slug === "withdrawal").map((each) => untilWithdrawal(each, now)),
  ];
}

/** Every deadline, with who must do what. */
export const deadlineList = (deadlines) =>
  deadlines.length > 0 &&
  el(
    "ul",
    { id: "deadlines", class: "rows" },
    deadlines.map(({ name, action, at, basis }) =>
      el("li", {}, el("b", {}, `${at ? clockTime(at) : UNKNOWN} ${name}`), note(action, " ", basis)),
    ),
  );
