// The bands above the instruction: the reader's own warning and order, a lift, and what is not known.

import { el } from "../shared/dom.js";
import { CLASSES, listed } from "../shared/text.js";
import { clockTime, when } from "../shared/times.js";
import { DRILL, easy, word } from "./words.js";

const EASY_CLASSES = {
  advisory: "つなみ ちゅういほう",
  warning: "つなみ けいほう",
  major: "おおつなみ けいほう",
};

/** 巨大 and 高い are words, not heights: JMA uses them while it cannot yet measure the earthquake. */
function wave({ wave_m, wave_text, lower_bound }) {
  if (wave_text?.includes("高い")) return word("High wave", "高い津波", "たかい つなみ");
  if (lower_bound && !wave_text?.includes("超")) return word("Huge wave", "巨大", "とても おおきい");
  const height = `${wave_m}\u00a0m`;
  if (lower_bound) return word(`Over ${height}`, `予想 ${height}超`, `${height} より たかい`);
  return word(`${height} wave`, `予想 ${height}`, `たかさ ${height}`);
}

function warningBand({ warning, coasts = [warning], practice }) {
  const sameClass = coasts.filter((each) => each.class === warning.class);
  return el(
    "p",
    { id: "warning", class: `alert ${warning.class}` },
    el("b", {}, practice && `【${DRILL}】`, (easy ? EASY_CLASSES : CLASSES)[warning.class]),
    " ",
    el("strong", {}, wave(warning)),
    " ",
    el("span", { lang: "ja" }, listed(sameClass.map(({ name }) => name))),
  );
}

/** Before the reader is placed, any coast of the site may be theirs. */
function otherCoasts({ warning, coasts = [] }) {
  return coasts
    .filter((each) => each.class !== warning.class)
    .map((each) =>
      el(
        "p",
        { class: `alert lesser ${each.class}` },
        (easy ? EASY_CLASSES : CLASSES)[each.class],
        " ",
        each.name,
      ),
    );
}

function orderBand({ order, orderMayBeElsewhere, answer, practice }) {
  const city = answer.jurisdiction_name;
  const at = order.at && clockTime(order.at);
  const where = orderMayBeElsewhere
    ? word(`in part of ${city}`, `${city}の一部`, `${city}の どこか`)
    : (answer.town ?? city);
  return el(
    "p",
    { id: "order", class: "alert order" },
    el("b", {}, practice && `【${DRILL}】`, order.name),
    easy && " にげる おしらせ",
    " ",
    el("span", {}, where, " ", order.at && word(`since ${at}`, `${at} 発令`, `${at} から`)),
  );
}

function liftBand({ order }) {
  const next = order
    ? word(
        "The order still stands: do not go back.",
        "避難情報は続いています。戻らないでください。",
        "にげる おしらせは つづいています。もどらないでください。",
      )
    : word(
        "Keep away from the sea, and follow your municipality's advice.",
        "海には近づかず、市町村の案内に従ってください。",
        "海に ちかづかないでください。まちの おしらせを きいてください。",
      );
  const lifted = word(
    "The tsunami warning has been lifted.",
    "津波の警報・注意報は解除されました。",
    "つなみの けいほうは おわりました。",
  );
  return el("p", { id: "lifted", class: "band" }, el("b", {}, lifted), " ", next);
}

function unknownBand({ warning }) {
  const what = warning
    ? word(
        "Later changes are not known.",
        "その後の警報の状況は不明です。",
        "いまの けいほうは わかりません。",
      )
    : word("Warnings are not known.", "警報の状況は不明です。", "けいほうが でているか わかりません。");
  const listen = word(
    "Listen to the radio and sirens.",
    "ラジオや防災無線で確認を。",
    "ラジオを きいてください。",
  );
  return el("p", { id: "silence", class: "band doubt" }, el("b", {}, what), " ", listen);
}

function datedBand({ datedAt }) {
  const time = when(datedAt);
  return el(
    "p",
    { id: "kept", class: "band doubt" },
    el("b", {}, word(`As of ${time}.`, `${time} 時点の情報です。`, `${time} の おしらせです。`)),
    " ",
    word(
      "Not updated: what has changed since is not known.",
      "更新できず、その後の状況は不明です。",
      "いまの ことは わかりません。",
    ),
  );
}

const quietBand = () =>
  el(
    "p",
    { id: "quiet", class: "band" },
    word(
      "No tsunami warning has been received.",
      "現在、津波の警報・注意報は受信していません。",
      "いま、つなみの けいほうは きていません。",
    ),
  );

export function alerts(now) {
  const { warning, order, known, datedAt, lifted } = now;
  const bands = [warning && [warningBand(now), otherCoasts(now)], order && orderBand(now)];
  if (datedAt) return [bands, datedBand(now)];
  if (known === false) return [bands, unknownBand(now)];
  if (lifted) return [liftBand(now), bands];
  return [bands, known && !warning && !order && quietBand()];
}
