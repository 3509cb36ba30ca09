// The incident record: choose a disaster, then its chronology, its damage and its course.

import { get, NO_ANSWER, OUT_OF_DATE } from "../shared/api.js";
import { button, byId, choices, el, field, fill, notice } from "../shared/dom.js";
import { poll } from "../shared/live.js";
import { complain, config, drill, here } from "../shared/page.js";
import { Tabs } from "../shared/tabs.js";
import { listed, say } from "../shared/text.js";
import { View } from "../shared/view.js";
import { annual } from "./annual.js";
import { chronology } from "./chronology.js";
import { course, openingForm } from "./course.js";
import { damage } from "./damage.js";
import { RecordMap } from "./map.js";

const BETWEEN = "none";
const asked = new URLSearchParams(location.search);
const go = (disaster) => location.assign(here({ disaster }));
const askDisasters = () => get("disasters", { drill, jurisdiction: config.start });

const troubles = new Map();

function trouble(source, why) {
  if (why) troubles.set(source, why);
  else troubles.delete(source);
  document.body.classList.toggle("stale", troubles.size > 0);
  complain(troubles.size > 0 && [...new Set(troubles.values()), OUT_OF_DATE].join(" "));
}

/** Like `poll`, but says when the server is silent or refuses, and leaves what was last heard in sight. */
function follow(ask, hear) {
  const attempt = async () => {
    const answer = await ask().then(
      (found) => ({ found }),
      (error) => ({ why: error.status < 500 ? error.message : NO_ANSWER }),
    );
    // `poll` passes on only what differs, so an answer after a pause has to differ.
    return { ...answer, pauses };
  };
  let pauses = 0;
  const now = poll(attempt, (answer) => {
    trouble(ask, answer ? answer.why : NO_ANSWER);
    if (answer?.found) hear(answer.found);
  });
  const stop = () => {
    now.stop();
    pauses++;
    trouble(ask, null);
  };
  return Object.assign(() => now(), { stop });
}

async function start() {
  const [forms, first] = await Promise.all([get("record-forms"), askDisasters()]);
  const wanted = asked.get("disaster") ?? first.results.find(({ closed }) => !closed)?.id ?? BETWEEN;
  const id = wanted === BETWEEN ? null : Number(wanted);
  const opened = id && (await get(`disasters/${id}`));
  if (opened && opened.disaster.drill !== drill)
    return location.replace(here({ disaster: id, drill: !drill && 1 }));

  const view = new View();
  const skew = Date.parse(forms.now) - Date.now();
  const agencies = forms.agencies.filter(
    ({ code, acts_for }) => acts_for && (!opened || opened.taking_part.includes(code)),
  );
  const record = {
    id,
    drill,
    forms,
    agencies,
    view,
    follow,
    go,
    tabs: new Tabs(view),
    map: new RecordMap(config),
    now: () => Date.now() + skew,
  };
  const open = () => fill(byId("opening"), openingForm(record, config.start));
  const select = el("select", { id: "disaster", onchange: () => go(select.value) });
  fill(
    byId("controls"),
    field(say("Disaster", "災害"), select),
    button(drill ? say("Open a drill", "訓練の災害を登録") : say("Open a disaster", "災害を登録"), open),
    el(
      "a",
      { href: here({ drill: !drill && 1 }) },
      drill ? say("Leave the drill", "訓練を終えて本番の画面へ") : say("Drill mode", "訓練モード"),
    ),
  );
  follow(askDisasters, ({ results, summary, unknown }) => {
    const named = results.map((each) => [
      String(each.id),
      `${each.name} / ${each.host_name}${each.closed ? say(" (closed)", "（終結）") : ""}`,
    ]);
    const between = drill
      ? say("(none chosen)", "（未選択）")
      : say("Between disasters", "平時（備蓄・文書・掲示板）");
    fill(select, choices([...named, [BETWEEN, between]], String(wanted)));
    const because = listed(summary.proposed_because);
    fill(
      byId("proposal"),
      because &&
        el(
          "p",
          { class: "notice failure" },
          say(`A record is called for: ${because}`, `情報収集の開始基準に該当します: ${because}`),
          button(say("Open it", "登録する"), open),
        ),
      !id && unknown.map(({ note }) => notice(note)),
    );
  })();

  // Nothing in a drill may touch what is really kept between disasters.
  if (!id && drill)
    return fill(
      document.querySelector(".columns"),
      el("p", { class: "empty" }, say("Open a drill to begin.", "「訓練の災害を登録」から始めてください。")),
    );
  chronology(record);
  if (id) [damage, course].forEach((part) => part(record));
  if (!drill) annual(record, config.start);
  record.tabs.show();
  // Damage is compared across the whole record. Events are watched at home.
  const [home, whole] = [forms.agency, opened?.disaster.host ?? config.start].map(
    (code) => config.boxes[code],
  );
  const near = home ? forms.agency : (opened?.disaster.host ?? config.start);
  if (config.boxes[near]) record.map.showTowns(near);
  let framed;
  view.watch(["tab"], ({ tab }) => {
    const box = tab === "damage" ? (whole ?? home) : (home ?? whole);
    if (box !== framed) record.map.frame((framed = box));
  });
}

start().catch((error) => complain(error.message));
