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
  ...COUNTS,
  name: say("Name", "名称"),
  address: say("Address", "住所"),
  lon: say("Longitude", "経度"),
  lat: say("Latitude", "緯度"),
  position: say("Both coordinates", "緯度経度（1列）"),
  x: say("Plane X", "平面直角 X"),
  y: say("Plane Y", "平面直角 Y"),
  precision: say("Precision", "位置の精度"),
  position_note: say("About the position", "位置の注記"),
  kind: say("Kind", "種類"),
  code: say("Code", "コード"),
  gsi_id: say("GSI's id", "共通ID"),
  government: say("Code of the list's government", "一覧の団体コード"),
  municipality: say("Government code", "団体コード"),
  municipality_name: say("Municipality's name", "市区町村名"),
  address_rest: say("Rest of the address", "住所の続き"),
  datum: say("Datum", "測地系"),
  hazards: say("List of hazards", "対象災害の一覧"),
  tsunami_refuge: say("tsunami refuge (not all buildings)", "津波避難場所（ビル以外を含む）"),
  jurisdiction: say("Government", "団体"),
  prefecture: say("Prefecture", "都道府県"),
  city: say("Municipality", "市区町村"),
  ward: say("Ward", "区"),
  town: say("Town", "町丁・字"),
  districts: say("Towns", "町丁等"),
  population: say("Residents", "人口"),
  households: say("Households", "世帯数"),
  needing_help: say("People who need help", "要支援者数"),
  visitors: say("Daytime visitors", "昼間の来訪者数"),
  arrival: say("Arrival time", "到達時間"),
  reference: say("基準水位", "基準水位"),
  depth: say("Depth", "浸水深"),
  place: say("Place", "大字"),
  section: say("Section", "小字・地割"),
  lot: say("Lot", "地番"),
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
const WORDS = {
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
