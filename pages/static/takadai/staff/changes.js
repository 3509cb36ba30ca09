import { present } from "../shared/answers.js";
import { get, Question } from "../shared/api.js";
import { button, byId, el, failure } from "../shared/dom.js";
import { count, say } from "../shared/text.js";
import { dateAndTime } from "../shared/times.js";
import { label, worded } from "./labels.js";

const ACTIONS = {
  create: say("Added", "追加"),
  update: say("Changed", "変更"),
  delete: say("Deleted", "削除"),
  import: say("Imported", "取り込み"),
};
const ROUTES = {
  api: say("map or API", "地図・API"),
  admin: say("admin site", "管理画面"),
  upload: say("upload", "アップロード"),
  setup: say("first start", "はじめの設定"),
  command: say("command line", "コマンド"),
};
const RECORDS = {
  facility: say("Facility", "施設"),
  zone: say("Zone", "区域"),
  town: say("Town", "町丁・字"),
  jurisdiction: say("Government", "団体"),
  scenario: say("Scenario", "想定"),
  simulation: say("Simulation", "津波シミュレーション"),
  terrain: say("Terrain", "標高"),
  account: say("Account", "アカウント"),
  token: say("API token", "API トークン"),
  "special area": say("Special area", "特別防災区域"),
  "staffing level": say("Staffing level", "配備基準"),
  deadline: say("Deadline", "行動の期限"),
  "addition job": say("Place", "地域"),
  coast: say("Forecast areas", "津波予報区"),
  template: say("Announcement template", "放送の文例"),
  listing: say("Row of a list", "一覧の行"),
  reception: say("Reception of warnings", "警報の受信"),
  source: say("Source", "出典"),
};
const OPEN_LINES = 4;

function differences({ before, after }) {
  const keys = Object.keys({ ...before, ...after }).filter(
    (key) => worded(key, before?.[key]) !== worded(key, after?.[key]),
  );
  const line = (key) => [
    before && el("del", {}, worded(key, before[key])),
    before && after && " → ",
    after && worded(key, after[key]),
  ];
  const list = el(
    "dl",
    { class: "facts" },
    keys.map((key) => [el("dt", {}, label(key)), el("dd", {}, line(key))]),
  );
  if (keys.length <= OPEN_LINES) return list;
  return el(
    "details",
    { class: "small-print" },
    el("summary", {}, say(`${keys.length} values`, `${keys.length} 項目`)),
    list,
  );
}

const entry = (kinds) => (change) =>
  el(
    "li",
    {},
    el(
      "div",
      {},
      el("time", { datetime: change.at }, dateAndTime(change.at)),
      el("small", {}, `${change.who} · ${ROUTES[change.route] ?? change.route}`),
    ),
    el(
      "div",
      {},
      el("b", {}, change.name || change.record),
      el(
        "small",
        {},
        `${(change.action === "import" ? kinds : RECORDS)[change.kind] ?? change.kind} · ${ACTIONS[change.action] ?? change.action}`,
      ),
    ),
    differences(change),
  );

const log = new Question(async (page) => {
  const [changes, me] = await Promise.all([get("changes", { page }), get("me")]);
  return {
    ...changes,
    page,
    kinds: Object.fromEntries(me.import_kinds.map(({ kind, label }) => [kind, label])),
  };
});

function draw({ results, count: total, page, previous, next, kinds }) {
  if (!total)
    return el("p", { class: "empty" }, say("Nothing has been changed yet.", "変更はまだありません。"));
  return [
    el("ol", { class: "rows log" }, results.map(entry(kinds))),
    el(
      "div",
      { class: "inline step" },
      button(say("Newer", "新しい変更"), () => log.ask(page - 1), { disabled: !previous }),
      button(say("Older", "古い変更"), () => log.ask(page + 1), { disabled: !next }),
      el(
        "span",
        { class: "note" },
        say(`Page ${page}; ${count(total)} changes in all`, `${page} ページ目（全 ${count(total)} 件）`),
      ),
    ),
  ];
}

present(log, byId("changes"), draw, ({ message }) => failure(message, log.retry));
log.ask(1);
