// The duty screen. It asks again by itself, and redraws only the parts that have changed.

import { get, NO_ANSWER, OUT_OF_DATE, send } from "../shared/api.js";
import { button, byId, choices, el, field, fill, note, notice, refusal } from "../shared/dom.js";
import { poll, warningBanner } from "../shared/live.js";
import { complain, config, drill, here } from "../shared/page.js";
import { CLASSES, count, listed, percent, say } from "../shared/text.js";
import { clockTime, timeLeft, when } from "../shared/times.js";
import { announcer, radioLog } from "./broadcasts.js";
import { orderPanel } from "./orders.js";
import { shelterPanel } from "./shelters.js";

const places = config.jurisdictions.filter(({ kind }) => kind !== "ward");
const jurisdiction = [config.start, places[0]?.code].find((code) =>
  places.some((place) => place.code === code),
);
const assume = el(
  "select",
  { id: "assume", onchange: () => refresh() },
  choices([["", say("No", "なし")], ...Object.entries(CLASSES)]),
);
let [duty, heardAt] = [null, 0];

const desk = {
  drill,
  jurisdiction,
  /** Sends, and then shows what the server holds. A failure is thrown to the caller. */
  act(path, content) {
    complain();
    return send("POST", path, content).finally(() => refresh());
  },
  /** For a button: a failure is shown, and what was typed stays. */
  attempt: (path, content) => desk.act(path, content).catch(({ message }) => complain(message)),
};

function alerts({ warnings, subsequent_quake, staffing, has_staffing_rules }) {
  const { results, unknown, summary } = warnings;
  const quakes = new Set(results.map(({ origin_time }) => origin_time).filter(Boolean));
  const unsure = say(
    "A later telegram left this area out. It is kept in force: confirm with JMA.",
    "後続の電文にこの予報区がありません。継続として扱っています。気象庁に確認してください。",
  );
  return [
    results.map((warning) => [warningBanner(warning), warning.unconfirmed && notice(unsure)]),
    unknown.map((silence) => refusal(silence.note)),
    summary.known &&
      !results.length &&
      el(
        "p",
        { class: "empty" },
        say("No tsunami warning has been received.", "津波警報・注意報は受信していません。"),
      ),
    subsequent_quake &&
      notice(
        say(
          `Off the Coast of Hokkaido and Sanriku Subsequent Earthquake Advisory, issued ${when(subsequent_quake)}`,
          `北海道・三陸沖後発地震注意情報（${when(subsequent_quake)} 発表）`,
        ),
      ),
    quakes.size > 0 && note(say("Earthquake at ", "地震の発生: ") + listed([...quakes].map(when))),
    summary.area_names.length > 0 &&
      note(say("Forecast area: ", "津波予報区: ") + listed(summary.area_names)),
    staffing
      ? el(
          "p",
          { id: "staffing" },
          el("b", {}, staffing.name),
          staffing.staff != null &&
            say(` (${count(staffing.staff)} staff) `, `（${count(staffing.staff)} 人）`),
          listed(staffing.because),
          staffing.next_note && note(staffing.next_note),
        )
      : !has_staffing_rules && note(say("No staffing rules are on record.", "配備基準は未登録です。")),
  ];
}

function inside({ inside: found, gauges, offshore }) {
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
  return [
    found && [
      el("h2", {}, say("Inside the widest draft or the order", "対象範囲（最も広い案）の中")),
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
          `使う屋外スピーカー（届く面積 ${percent(found.share_reached)}）`,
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
  ];
}

function tick() {
  const now = duty && Date.parse(duty.now) + (Date.now() - heardAt) * duty.clock_speed;
  const left = (stamp, passed) => (!duty.arriving && timeLeft(stamp, now)) || passed;
  const due = duty?.arriving ? say("Arriving now", "到達中") : say("Due now", "到達予想時刻を経過");
  const clock = (id, label, text) => el("div", {}, note(label), el("p", { id, class: "countdown" }, text));
  fill(
    byId("clocks"),
    (duty?.arrival || duty?.arriving) && [
      clock("arrival", say("Until arrival", "到達まで"), left(duty.arrival, due)),
      clock(
        "withdrawal",
        say("Until crews withdraw", "活動隊の撤退まで"),
        left(duty.withdrawal, say("Withdraw now", "直ちに撤退")),
      ),
    ],
  );
}

const announce = announcer(desk, byId("announce"));
const PARTS = {
  alerts: [
    ({ warnings, subsequent_quake, staffing }) => [
      warnings.results,
      warnings.unknown,
      warnings.summary.areas,
      subsequent_quake,
      staffing,
    ],
    alerts,
  ],
  orders: [({ draft, proposal, follows }) => [draft, proposal, follows], (found) => orderPanel(desk, found)],
  inside: [(found) => [found.inside, found.gauges, found.offshore], inside],
  "radio-log": [({ broadcasts }) => broadcasts, (found) => radioLog(desk, found)],
};
const showShelters = shelterPanel(desk, byId("shelters"));
const drawn = {};

const refresh = poll(
  () => get("duty", { jurisdiction, drill, assume: assume.value || null }),
  (found) => {
    if (document.body.classList.contains("stale")) complain();
    document.body.classList.toggle("stale", !found);
    if (!found) return complain([NO_ANSWER, OUT_OF_DATE].join(say(" ", "")));
    [duty, heardAt] = [found, Date.now()];
    for (const [id, [pick, draw]] of Object.entries(PARTS)) {
      const facts = JSON.stringify(pick(found));
      if (drawn[id] !== facts) fill(byId(id), draw(found));
      drawn[id] = facts;
    }
    announce(found);
    showShelters(found);
    tick();
  },
);

const startDrill = () =>
  desk.act("drills", { jurisdiction }).then(
    () => location.assign(here({ jurisdiction, drill: 1 })),
    ({ message }) => complain(message),
  );
fill(
  byId("controls"),
  places.length > 1 &&
    field(
      say("Government", "団体"),
      el(
        "select",
        { onchange: (event) => location.assign(here({ jurisdiction: event.target.value })) },
        choices(
          places.map(({ code, name }) => [code, name]),
          jurisdiction,
        ),
      ),
    ),
  field(
    say(
      "Draft with no telegram, after strong or long shaking",
      "強い・長い揺れのため、電文を待たずに案を作る",
    ),
    assume,
  ),
  button(say("Start a drill", "訓練を始める"), startDrill),
  drill &&
    el(
      "a",
      { href: here({ jurisdiction, drill: null }) },
      say("Leave the drill", "訓練を終えて本番の画面へ"),
    ),
);
refresh();
setInterval(tick, 1000);
