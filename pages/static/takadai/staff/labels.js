// The server's keys and values in an officer's words. One that is not listed is shown as it is.

import { config } from "../shared/page.js";
import { CLASSES, listed, precisionName, PURPOSES, say } from "../shared/text.js";

export const COUNTS = {
  read: say("Read", "読み込み"),
  created: say("New", "追加"),
  updated: say("Updated", "更新"),
  unchanged: say("Unchanged", "変更なし"),
  removed: say("Removed", "削除"),
  skipped: say("Passed over", "対象外"),
  rejected: say("Refused", "読めない行"),
};

const LABELS = {
  ...config.attributes,
  ...config.columns,
  ...COUNTS,
  precision: say("Precision", "位置の精度"),
  position_note: say("About the position", "位置の注記"),
  kind: say("Kind", "種類"),
  tsunami_refuge: say("tsunami refuge (not all buildings)", "津波避難場所（ビル以外を含む）"),
  jurisdiction: say("Government", "団体"),
  tide_m: say("High tide (T.P. m)", "満潮位（T.P. m）"),
  arrival_min: say("The wave's arrival (min)", "津波の到達時間（分）"),
  delay_min: say("Delay in setting out (min)", "避難開始までの時間（分）"),
  speed_mps: say("Walking speed (m/s)", "歩く速さ（m/秒）"),
  speaker_radius_m: say("Speakers' range (m)", "スピーカーの可聴半径（m）"),
  site_url: say("The residents' address", "住民向けのアドレス"),
  level_m: say("Level (m)", "水位（m）"),
  shore_m: say("Shore strip (m)", "海岸付近の幅（m）"),
  slug: say("Id", "識別名"),
  purpose: say("Purpose", "区域の種類"),
  classes: say("Applies at", "対象の警報"),
  cautioned: say("Only cautioned at", "注意喚起にとどめる警報"),
  plan_date: say("Date of the plan", "計画の日付"),
  drawn: say("Outline", "範囲"),
  scenario: say("Scenario", "想定"),
  files: say("Files", "ファイル"),
  basis: say("Land counted", "判定基準"),
  areas: say("Forecast areas", "津波予報区"),
  members: say("Members", "構成団体"),
  dwellings: say("Homes (estimated)", "戸数（推計）"),
  cells: say("Cells", "メッシュの数"),
  cell_m: say("Cell size (m)", "メッシュの大きさ（m）"),
  error_m: say("Error of the heights (m)", "標高の誤差（m）"),
  period_min: say("Period (min)", "周期（分）"),
  waves: say("Number of waves", "波の数"),
  sent: say("Issued", "発表時刻"),
  drill: say("Drill", "訓練"),
  username: say("Account name", "ユーザー名"),
  password: say("Password", "パスワード"),
  admin: say("Administrator", "管理者"),
  is_active: say("Active", "有効"),
};
const MARKS = { yes: "○", conditional: "△", no: "×", unmarked: "—", true: "○", false: "×" };
export const BASES = {
  ground: say("All low land", "水位より低い土地"),
  connected: say("Joined to the sea", "海とつながる土地のみ"),
};
const ROLES = {
  master: say("Master", "親局"),
  relay: say("Relay", "中継局"),
  sub: say("Sub-station", "子局"),
};
const ROADS = {
  motorway: say("Motorway", "自動車専用道路"),
  trunk: say("Trunk road", "国道"),
  primary: say("Primary road", "主要地方道"),
  secondary: say("Secondary road", "都道府県道"),
  tertiary: say("Tertiary road", "一般道"),
  minor: say("Minor road", "生活道路"),
  residential: say("Residential street", "生活道路"),
  unclassified: say("Minor road", "生活道路"),
  service: say("Service road", "敷地内の道・路地"),
  track: say("Track", "農道・林道"),
  path: say("Path", "小道"),
  footway: say("Footway", "歩道"),
  steps: say("Steps", "階段"),
  road: say("Road", "道路"),
};
const WORDS = {
  highway: ROADS,
  role: ROLES,
  password: { set: say("Set", "設定済み") },
  basis: BASES,
  kind: config.kinds,
  purpose: PURPOSES,
  classes: CLASSES,
  cautioned: CLASSES,
};

export const label = (key) => LABELS[key] ?? key;

export function worded(key, value) {
  if (value == null || value === "" || value.length === 0) return "—";
  if (Array.isArray(value)) return listed(value.map((one) => worded(key, one)));
  if (typeof value === "object")
    return listed(Object.entries(value).map(([inner, one]) => `${label(inner)} ${worded(inner, one)}`));
  if (key === "precision") return precisionName(value);
  if (typeof value === "number") return String(Number(value.toFixed(6)));
  const words = WORDS[key] ?? (key in config.attributes || typeof value === "boolean" ? MARKS : {});
  return Object.hasOwn(words, value) ? words[value] : String(value);
}
