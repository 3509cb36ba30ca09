// A prefecture's board of its municipalities.

import { el, note } from "../shared/dom.js";
import { here } from "../shared/page.js";
import { CLASSES, count, say } from "../shared/text.js";
import { clockTime } from "../shared/times.js";

const STATES = {
  not_yet: say("Not yet ordered", "未発令"),
  too_small: say("Order too small", "範囲が不足"),
  wards_only: say("Only some wards have ordered", "一部の区のみ発令"),
  not_loaded: say("Unknown: not in Takadai", "不明（Takadai に未登録）"),
  ordered: say("Ordered", "発令済み"),
  unknown: say("No order. Warnings unknown", "発令なし（警報は不明）"),
  inland: say("No order. No coast", "発令なし（海に面していない）"),
  no_warning: say("No order. No warning", "発令なし（警報なし）"),
};
const COLUMNS = [
  say("Municipality", "市町村"),
  say("Warning for its coast", "予報区の警報"),
  say("State", "状況"),
  say("Order", "避難情報"),
  say("Alarm seen", "警報を確認した時刻"),
];

function orderWords({ at, name, population, jurisdiction_name }, ofWard) {
  const people = population != null && say(`${count(population)} people`, `${count(population)} 人`);
  return el("div", {}, ofWard && `${jurisdiction_name} `, `${clockTime(at)} ${name} `, people);
}

function row({ code, name, state, warning_class, wave_text, order, ward_orders, seen_at }) {
  const orders = [
    ...(order ? [orderWords(order)] : []),
    ...ward_orders.map((each) => orderWords(each, true)),
  ];
  return el(
    "tr",
    { class: state },
    el(
      "th",
      { scope: "row" },
      state === "not_loaded" ? name : el("a", { href: here({ jurisdiction: code }) }, name),
    ),
    el("td", {}, warning_class && state !== "inland" ? `${CLASSES[warning_class]} ${wave_text ?? ""}` : "—"),
    el("td", { class: "state" }, STATES[state]),
    el("td", {}, orders.length ? orders : "—"),
    el("td", {}, seen_at ? clockTime(seen_at) : "—"),
  );
}

export const board = (rows) => [
  el(
    "table",
    { class: "plain" },
    el(
      "thead",
      {},
      el(
        "tr",
        {},
        COLUMNS.map((name) => el("th", { scope: "col" }, name)),
      ),
    ),
    el("tbody", {}, rows.map(row)),
  ),
  note(
    say(
      "It shows the orders that were given in Takadai. Choose a municipality to act on its behalf.",
      "Takadai で発令された避難情報だけを表示しています。市町村を選ぶと、代行して操作できます。",
    ),
  ),
];
