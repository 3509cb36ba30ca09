// What the duty officer reads after acting: the call-out, the observations and the history.

import { el, note, notice } from "../shared/dom.js";
import { count, listed, percent, say } from "../shared/text.js";
import { clockTime, when } from "../shared/times.js";
import { ACTIONS } from "./confirm.js";

export function callOut({ warnings, subsequent_quake, staffing, has_staffing_rules }) {
  return [
    warnings.results.some(({ unconfirmed }) => unconfirmed) &&
      notice(
        say(
          "A later telegram left this area out. It is kept in force: confirm with JMA.",
          "その後の発表に、この予報区が含まれていません。継続中として扱っています。気象庁に確認してください。",
        ),
      ),
    subsequent_quake &&
      notice(
        say(
          `Off the Coast of Hokkaido and Sanriku Subsequent Earthquake Advisory, issued ${when(subsequent_quake)}`,
          `北海道・三陸沖後発地震注意情報（${when(subsequent_quake)} 発表）`,
        ),
      ),
    staffing &&
      el(
        "p",
        { id: "staffing" },
        el("b", {}, staffing.name),
        staffing.staff != null && say(` (${count(staffing.staff)} staff)`, `（${count(staffing.staff)} 人）`),
        " ",
        listed(staffing.because),
      ),
    staffing?.next_note && note(staffing.next_note),
    !has_staffing_rules && note(say("No staffing rules are on record.", "配備基準は未登録です。")),
  ];
}

/** `found` is what lies inside the area on the map. */
export function details({ gauges, offshore, warnings, draft }, found) {
  const fold = (title, names) =>
    el("details", {}, el("summary", {}, title, " ", el("b", {}, count(names.length))), note(listed(names)));
  const gauge = ({ name, observed, high_tide, arrival, height }) =>
    el(
      "li",
      {},
      name,
      " ",
      observed
        ? el("b", {}, say("observed ", "観測 "), height ?? "—")
        : listed(
            [
              high_tide && say("high tide ", "満潮 ") + clockTime(high_tide),
              arrival && say("arrival ", "到達予想 ") + clockTime(arrival),
            ].filter(Boolean),
          ),
    );
  const estimate = ({ name, arrival, height }) =>
    el(
      "li",
      {},
      el("b", {}, name, say(", estimated: ", " 推定 ")),
      listed([height, arrival && say("arrival ", "到達 ") + clockTime(arrival)].filter(Boolean)),
    );
  const quakes = new Set(warnings.results.map(({ origin_time }) => origin_time).filter(Boolean));
  const areas = warnings.summary.area_names;
  return [
    quakes.size > 0 && el("p", {}, say("Earthquake at ", "地震の発生: "), listed([...quakes].map(when))),
    areas.length > 0 && el("p", {}, say("Forecast area: ", "津波予報区: "), listed(areas)),
    found && [
      el("h2", {}, say("Inside the area on the map", "地図に示した範囲内の状況")),
      found.special_areas.length > 0 &&
        notice(say("Special area: ", "特別防災区域: "), listed(found.special_areas)),
      fold(
        say("Facilities", "施設"),
        found.facilities.map(({ name }) => name),
      ),
      found.facilities_unplaced > 0 &&
        note(
          say(
            `${found.facilities_unplaced} facilities have no position.`,
            `位置不明の施設が ${found.facilities_unplaced} 件あります。`,
          ),
        ),
      fold(
        say(
          `Speakers to use (area reached: ${percent(found.share_reached)})`,
          `使う屋外スピーカー（放送が届く面積の割合 ${percent(found.share_reached)}）`,
        ),
        found.speakers,
      ),
    ],
    gauges.length > 0 && [
      el("h2", {}, say("Tides and observed waves", "満潮時刻と観測値")),
      el("ul", {}, gauges.map(gauge)),
      note(
        say(
          "An observed height is not a forecast: a later wave may be higher.",
          "観測値は予想ではありません。後からより高い波が来ることがあります。",
        ),
      ),
    ],
    offshore.length > 0 && [
      el("h2", {}, say("Observed offshore", "沖合の観測値")),
      el(
        "ul",
        { id: "offshore" },
        offshore.map((each) => (each.observed ? gauge(each) : estimate(each))),
      ),
      note(say("The wave grows as it nears the coast.", "沿岸では、津波はさらに高くなります。")),
    ],
    draft && [
      el("h2", {}, say("How the draft was made", "発令案の根拠")),
      [...draft.summary.exceeded, ...draft.caveats].map((text) => note(text)),
    ],
  ];
}

export function history(steps) {
  const actor = ({ who, office_name, on_behalf, jurisdiction_name }) =>
    on_behalf
      ? say(
          `${who} (${office_name}), on behalf of ${jurisdiction_name}`,
          `${who}（${office_name}）が${jurisdiction_name}に代わって操作`,
        )
      : say(`${who}, for ${jurisdiction_name}`, `${who} が${jurisdiction_name}として操作`);
  const entry = (step) =>
    el(
      "li",
      {},
      el("b", {}, `${when(step.at)} ${step.jurisdiction_name} ${step.name} ${ACTIONS[step.action]}`),
      note(actor(step)),
      step.reason && note(step.reason),
    );
  return steps.length
    ? el("ol", { class: "rows" }, steps.map(entry))
    : el("p", { class: "empty" }, say("No order has been given.", "発令の記録はありません。"));
}
