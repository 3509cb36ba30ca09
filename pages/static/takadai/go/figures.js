// The two figures under the instruction: the time left, and the reader's own height.

import { el } from "../shared/dom.js";
import { metres } from "../shared/text.js";
import { clockTime, timeLeft } from "../shared/times.js";
import { isRough } from "./position.js";
import { word } from "./words.js";

const NOT_KNOWN = word("Not known", "不明", "わかりません");
const TSUNAMI = word("The tsunami", "津波の到達", "つなみ");
const ARRIVALS = {
  imminent: word("Any moment", "ただちに", "すぐ きます"),
  arriving: word("Arriving now", "到達中", "きています"),
  arrived: word("Has arrived", "到達を確認", "もう きました"),
};

export const aboveSea = (ground_m) =>
  word(`${metres(ground_m)} above the sea`, `海抜 ${metres(ground_m)}`, `海からの 高さ ${metres(ground_m)}`);

const figure = (id, label, value, detail, inWords) =>
  el(
    "div",
    {},
    el("dt", {}, label),
    el("dd", { id, class: inWords ? "value words" : "value" }, value),
    detail && el("dd", {}, detail),
  );

function countdown({ warning, dueAt }) {
  const more = word("More waves will follow", "繰り返し来ます", "なんども きます");
  if (ARRIVALS[warning.arrival_state])
    return figure("time-left", TSUNAMI, ARRIVALS[warning.arrival_state], more, true);
  const at = warning.arrival && clockTime(warning.arrival);
  const expected =
    at && word(`Expected ${at}, or sooner`, `${at} 予想・早まることも`, `${at} より はやいかも`);
  if (!dueAt) return figure("time-left", TSUNAMI, at ?? NOT_KNOWN, null, true);
  const left = timeLeft(new Date(dueAt).toISOString(), Date.now());
  if (!left) {
    const due = word("Due now", "予想時刻です", "くる じかんです");
    return figure("time-left", TSUNAMI, due, more, true);
  }
  // Bare digits such as 12:30 could be read as the time of day.
  const [minutes, seconds] = left.split(":");
  const value = [
    minutes,
    el("small", {}, word("min", "分", "ふん")),
    seconds,
    el("small", {}, word("s", "秒", "びょう")),
  ];
  return figure("time-left", word("Time left", "到達まで あと", "つなみまで あと"), value, expected);
}

function time(now) {
  const { warning, plan, answer, instead } = now;
  if (warning && (warning.arrival || warning.arrival_state)) return countdown(now);
  if (answer.time_basis !== "planning" || instead)
    return !plan && figure("time-left", word("Time left", "到達まで", "つなみまで"), NOT_KNOWN, null, true);
  return figure(
    "time-left",
    word("Time to plan for", "到達までの想定", "つなみまでの めやす"),
    [Math.max(0, Math.floor(answer.time_left_s / 60)), el("small", {}, word("min", "分", "ふん"))],
    word("It may come sooner", "早まることもあります", "もっと はやいかも"),
  );
}

function height({ answer: { ground_m, error_m }, spot, instead }) {
  const label = word("Your height", "ここの海抜", "ここの 高さ");
  // The middle of a town may be a hill, while the reader is at its port.
  const rough = isRough(spot) && word("Rough position", "おおよその位置", "だいたいの ばしょ");
  if (ground_m == null || instead === "moved" || rough)
    return figure("height", label, NOT_KNOWN, rough, true);
  const error = [word("above the sea ", "", "海からの 高さ "), error_m != null && `±${metres(error_m)}`];
  const value = [ground_m.toFixed(1), el("small", {}, "m")];
  return figure("height", label, value, error);
}

export const figures = (now) => [time(now), height(now)];

/** What to do when the clock cannot be relied on, and for those who have already left. */
export function reminder({ advice, plan, answer }) {
  if (advice === "ready" && !plan)
    return word(
      "If you have already left home, do not go back.",
      "すでに避難した人は、戻らないでください。",
      "もう にげた 人は、もどらないでください。",
    );
  if (advice !== "leave" && advice !== "unknown") return null;
  return (
    (advice === "unknown" || answer.time_left_s == null || answer.time_left_s <= 0) &&
    word(
      "If time runs out or you see the water, go up the nearest tall concrete building.",
      "間に合わないときや津波が見えたときは、近くの高いコンクリートの建物の上へ。",
      "まにあわない ときは、ちかくの 高くて じょうぶな たてものの 上へ。",
    )
  );
}
