// Warnings, orders and shelters in force, asked for again every few seconds.

import { get } from "./api.js";
import { el, notice } from "./dom.js";
import { CLASSES, listed, say } from "./text.js";
import { clockTime } from "./times.js";

const EVERY_MS = 3000;
const PATIENCE_MS = 8000;
export const SHELTER_STATES = {
  standby: say("Not opened", "未開設"),
  open: say("Open", "開設中"),
  full: say("Full", "満員"),
  closed: say("Unusable", "使用不可"),
};

/** Calls `hear` whenever what `ask` gives changes, and with null when it fails or is slow. Returns a function that asks at once, and has a `stop`. */
export function poll(ask, hear) {
  let [latest, timer, heard] = [0, null, undefined];
  const now = async () => {
    const mine = ++latest;
    clearTimeout(timer);
    const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, null));
    const value = await Promise.race([ask().catch(() => null), late]);
    if (mine !== latest) return;
    timer = setTimeout(now, EVERY_MS);
    if (JSON.stringify(value) !== heard) hear(value);
    heard = JSON.stringify(value);
  };
  const stop = () => {
    latest++;
    clearTimeout(timer);
  };
  return Object.assign(now, { stop });
}

/** Returns a function that names the jurisdiction to follow. `hear` gets {} while nothing can be learnt. */
export function follow(hear) {
  let jurisdiction;
  const ask = async () => {
    const [warnings, orders, shelters] = await Promise.all(
      ["warnings", "orders", "shelter-status"].map((path) => get(path, { jurisdiction })),
    );
    return {
      jurisdiction,
      warnings: warnings.results,
      silences: warnings.unknown,
      orders: orders.results,
      shelters: shelters.results,
    };
  };
  const now = poll(ask, (value) => hear(value ?? {}));
  return (code) => {
    jurisdiction = code;
    now();
  };
}

function arrivalWords({ arrival, arrival_state, arriving }) {
  if (arrival_state === "arrived") return say("the first wave has arrived", "第1波が到達");
  if (arriving) return say("arriving now", "到達中と推測");
  if (arrival_state === "imminent") return say("coming at once", "ただちに来襲");
  return arrival && say(`expected ${clockTime(arrival)}`, `${clockTime(arrival)} 到達予想`);
}

/** Where, how high and when. */
export const warningWords = (warning) =>
  listed([warning.name, warning.wave_text, arrivalWords(warning)].filter(Boolean));

export const warningBanner = (warning) =>
  el("p", { class: `alert ${warning.class}` }, el("b", {}, CLASSES[warning.class]), warningWords(warning));

export const few = (names, most = 8) =>
  listed(names.slice(0, most)) + (names.length > most ? say(" and more", " など") : "");

/** An open shelter that is no tsunami refuge never reads as simply open. */
export const shelterState = ({ shelter_status, tsunami_refuge }) =>
  shelter_status === "open" && !tsunami_refuge
    ? say("Open, but not a tsunami refuge", "開設中（津波には使えません）")
    : SHELTER_STATES[shelter_status];

export const orderBanner = ({ name, jurisdiction_name, districts_text, cautioned, at }) =>
  el(
    "p",
    { class: "alert order" },
    el("b", {}, name),
    `${jurisdiction_name} ${clockTime(at)} ${districts_text} `,
    cautioned.length > 0 && say(`(caution: ${few(cautioned)}) `, `（注意: ${few(cautioned)}）`),
  );

export function banners({ warnings, silences, orders, shelters }) {
  const silence = (text) => el("p", { class: "notice silence" }, text);
  if (!warnings)
    return silence(
      say(
        "Warnings and orders are unknown: the server does not answer.",
        "サーバーに接続できず、警報と避難情報は不明です。",
      ),
    );
  const states = [...new Set(shelters.map(shelterState))];
  const names = (state) => shelters.filter((each) => shelterState(each) === state).map(({ name }) => name);
  return [
    warnings.map(warningBanner),
    orders.map(orderBanner),
    silences.map(({ note }) => silence(note)),
    states.map((state) => notice(el("b", {}, state, " "), few(names(state)))),
  ];
}
