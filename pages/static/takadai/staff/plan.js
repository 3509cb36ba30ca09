// The page of a government's planning figures and scenarios, and the switch for JMA's feed.

import { present } from "../shared/answers.js";
import { get, Question, records, send } from "../shared/api.js";
import { button, byId, choices, el, failure, field, fill, note, notice } from "../shared/dom.js";
import { poll } from "../shared/live.js";
import { config } from "../shared/page.js";
import { exactMetres, lang, say } from "../shared/text.js";
import { feature, numberIn, numberInput, Outcome, saveButton, sendIfAgreed } from "./forms.js";
import { BASES, label } from "./labels.js";
import { showWhose } from "./whose.js";

const jurisdiction = config.start;
const FIGURES = {
  tide_m: [
    -5,
    5,
    say("A wave's height is added to it.", "朔望平均満潮位です。津波の高さに足すと水位になります。"),
  ],
  arrival_min: [
    0,
    600,
    say(
      "An official map's time is used if it is earlier.",
      "地震の発生からの時間です。浸水想定の到達時間のほうが早ければ、そちらを使います。",
    ),
  ],
  delay_min: [0, 180, say("From the earthquake to setting out.", "地震の発生から歩き出すまでの時間です。")],
  speed_mps: [0.1, 5, say("0.5 suits people who need help.", "消防庁の目安は 1.0、要支援者は 0.5 です。")],
  speaker_radius_m: [
    10,
    5000,
    say("For a speaker that states none.", "一覧に半径がないスピーカーに使います。"),
  ],
};

function figures({ properties: stored }) {
  const outcome = new Outcome();
  const inputs = Object.entries(FIGURES).map(([name, [min, max]]) => {
    const placeholder = say(`${config.defaults[name]} if empty`, `空欄なら ${config.defaults[name]}`);
    return numberInput(name, { min, max, value: stored[name], placeholder });
  });
  const site = el("input", {
    name: "site_url",
    type: "url",
    value: stored.site_url,
    placeholder: "https://",
  });
  const onsubmit = outcome.saving(async () => {
    const numbers = Object.fromEntries(inputs.map((input) => [input.name, numberIn(input)]));
    await send("PATCH", `jurisdictions/${jurisdiction}`, feature({ ...numbers, site_url: site.value }));
    return say("The figures are saved.", "計画の数値を保存しました。");
  });
  const qr = say(
    "Where residents reach this site. The atlas prints it as a QR code.",
    "住民がこのサイトを開くアドレスです。地図帳の QR コードになります。",
  );
  return el(
    "form",
    { class: "stack", onsubmit },
    el(
      "div",
      { class: "fields wide" },
      inputs.map((input) => field(label(input.name), input, FIGURES[input.name][2])),
      field(label("site_url"), site, qr),
    ),
    el("p", {}, saveButton(say("Save the figures", "数値を保存"))),
    outcome.node,
  );
}

/** A form for a new scenario, or for one that is stored. */
function scenarioForm(outcome, { slug, name, level_m, basis } = {}) {
  const onsubmit = outcome.saving(async () => {
    const { elements } = form;
    const facts = {
      name: elements.name.value,
      level_m: numberIn(elements.level_m),
      basis: elements.basis.value,
    };
    if (slug) await sendIfAgreed("PATCH", `scenarios/${slug}`, feature(facts));
    else await sendIfAgreed("POST", "scenarios", feature({ ...facts, jurisdiction }));
    form.reset();
    return say(`The scenario ${facts.name} is saved.`, `想定「${facts.name}」を保存しました。`);
  });
  const form = el(
    "form",
    { class: "stack tool", onsubmit },
    el(
      "div",
      { class: "fields wide" },
      field(
        say("Name of the scenario", "想定の名称"),
        el("input", { name: "name", value: name, required: true, maxlength: 100 }),
      ),
      field(
        say("Level (T.P. m)", "水位（T.P. m）"),
        numberInput("level_m", { min: -5, max: 50, value: level_m, required: true }),
        say("The wave's height plus the high tide.", "津波の高さに満潮位を足した値です。"),
      ),
      field(label("basis"), el("select", { name: "basis" }, choices(Object.entries(BASES), basis))),
    ),
    el(
      "p",
      {},
      saveButton(slug ? say("Save the change", "変更を保存") : say("Add the scenario", "想定を追加")),
    ),
  );
  return form;
}

function kindOf({ official, simulation, level_m }) {
  if (simulation) return say("Simulation, T.P. ", "シミュレーション T.P. ") + exactMetres(simulation.level_m);
  return official ? say("Official inundation map", "公式の津波浸水想定") : `T.P. ${exactMetres(level_m)}`;
}

function scenarioRow(outcome, scenario) {
  const { slug, name, level_m } = scenario;
  const own = config.jurisdictions.some(({ code }) => code === scenario.jurisdiction);
  const editing = el("div");
  const remove = outcome.saving(async () => {
    await sendIfAgreed(
      "DELETE",
      `scenarios/${slug}`,
      undefined,
      say(`Delete ${name}?`, `「${name}」を削除しますか？`),
    );
    return say(`${name} is deleted.`, `「${name}」を削除しました。`);
  });
  const water = level_m == null ? { scenario: slug } : { level: level_m, basis: scenario.basis };
  return el(
    "li",
    { class: "stack" },
    el(
      "div",
      { class: "inline" },
      el(
        "span",
        {},
        el("a", { href: `/?${new URLSearchParams({ jurisdiction, ...water, lang })}` }, name),
        el("small", {}, kindOf(scenario)),
      ),
      own &&
        el(
          "span",
          { class: "inline" },
          level_m != null &&
            button(say("Change", "変更"), () => fill(editing, scenarioForm(outcome, scenario))),
          button(say("Delete", "削除"), remove, { "aria-label": say(`Delete ${name}`, `${name}を削除`) }),
        ),
    ),
    editing,
  );
}

function scenarios(node) {
  const stored = new Question(async () => {
    const [listed, readiness] = await Promise.all([
      records("scenarios", { jurisdiction, geometry: false }),
      get("readiness", { jurisdiction }),
    ]);
    return { listed, worst: readiness.results.find(({ key }) => key === "worst_water") };
  });
  const outcome = new Outcome(stored.retry);
  const list = el("div", { class: "stack" });
  const draw = ({ listed, worst }) => [
    notice(
      worst.note,
      worst.state !== "ready" &&
        say(" Record the largest tsunami first.", "最初に、最大クラスの津波を登録してください。"),
    ),
    el(
      "ul",
      { class: "rows" },
      listed
        .filter(({ properties }) => !properties.part_of)
        .map(({ properties }) => scenarioRow(outcome, properties)),
    ),
  ];
  present(stored, list, draw, ({ message }) => failure(message, stored.retry));
  node.append(list, scenarioForm(outcome), outcome.node);
  stored.ask();
}

function reception(node) {
  const state = el("div", { class: "stack" });
  const outcome = new Outcome(() => refresh());
  const turn = (on) =>
    outcome.saving(async () => {
      await send("POST", "reception", { on });
      return on
        ? say("Reception has started.", "受信を開始しました。")
        : say("Reception has stopped.", "受信を止めました。");
    });
  const stop = (event) =>
    confirm(
      say("Stop? No warning will then arrive.", "受信を止めると、警報が届かなくなります。止めますか？"),
    ) && turn(false)(event);
  const draw = ([{ on }, { summary }]) => [
    el("p", {}, receptionWords(on, summary.known)),
    config.admin
      ? el(
          "p",
          {},
          on
            ? button(say("Stop reception", "受信を止める"), stop)
            : button(say("Start reception", "受信を開始する"), turn(true), { class: "primary" }),
        )
      : note(say("Only an administrator can switch it.", "受信の開始と停止は、管理者が行います。")),
  ];
  const refresh = poll(
    () => Promise.all([get("reception"), get("warnings", { jurisdiction })]),
    (found) =>
      fill(state, found ? draw(found) : failure(say("It is not known.", "受信の状況を取得できません。"))),
  );
  node.append(state, outcome.node);
  refresh();
}

function receptionWords(on, known) {
  if (known) return say("JMA's feed is being received.", "気象庁の情報を受信しています。");
  if (!on) return say("JMA's feed is not being received.", "気象庁の情報を受信していません。");
  return say(
    "Reception is on, but JMA has not been reached. Check that the server can reach the internet.",
    "受信を開始していますが、気象庁に接続できていません。サーバーがインターネットにつながるか確認してください。",
  );
}

if (showWhose()) {
  const place = new Question(() => get(`jurisdictions/${jurisdiction}`, { geometry: false }));
  present(place, byId("figures").appendChild(el("div")), figures, ({ message }) =>
    failure(message, place.retry),
  );
  // The figures' form pushes the other sections down when it comes.
  place.listen(() => byId(new URLSearchParams(location.search).get("section"))?.scrollIntoView());
  place.ask();
  scenarios(byId("scenarios"));
  reception(byId("reception"));
}
