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

export function warningBanner(warning) {
  const { name, wave_text, arrival, arriving } = warning;
  const when = arriving
    ? say("arriving now", "すでに到達・到達中")
    : arrival && say(`expected ${clockTime(arrival)}`, `${clockTime(arrival)} 到達予想`);
  return el(
    "p",
    { class: `alert ${warning.class}` },
    el("b", {}, CLASSES[warning.class]),
    listed([name, wave_text, when].filter(Boolean)),
  );
}

const few = (names) => listed(names.slice(0, 8)) + (names.length > 8 ? say(" and more", " など") : "");

export const orderBanner = ({ name, jurisdiction_name, districts, cautioned, at }) =>
  el(
    "p",
    { class: "alert order" },
    el("b", {}, name),
    `${jurisdiction_name} ${clockTime(at)} ${few(districts)} `,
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
  const states = ["open", "full", "closed"].map((state) => [
    state,
    shelters.filter((each) => each.shelter_status === state).map(({ name }) => name),
  ]);
  return [
    warnings.map(warningBanner),
    orders.map(orderBanner),
    silences.map(({ note }) => silence(note)),
    states.map(
      ([state, names]) => names.length > 0 && notice(el("b", {}, SHELTER_STATES[state], " "), few(names)),
    ),
  ];
}
