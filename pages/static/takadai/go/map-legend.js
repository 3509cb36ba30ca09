// The small map's legend, which has a key for each thing drawn and for nothing else.

import { el } from "../shared/dom.js";
import { word } from "./words.js";

const KEYS = {
  route: word("The way", "避難経路", "にげる 道"),
  second: word("Second choice", "次善の経路", "2ばんめの 道"),
  refuge: word("Designated refuge", "指定避難場所", "にげる ところ"),
  accuracy: word("You are within this circle", "位置の誤差の範囲", "この まるの どこかに います"),
  sea: word("Sea and rivers", "海・川", "海・川"),
  leave: word("Must leave", "避難が必要", "にげる ひつようが ある"),
  worst: word("Reached by the largest tsunami", "最大級の津波で浸水", "おおきい つなみが くる"),
  above: word("Above the highest water expected", "想定される津波より高い", "よそうの つなみより 高い"),
  depth: word("Under water: the redder, the deeper", "浸水する範囲（赤いほど深い）", "水が くる"),
  possibly: word("Possibly under water", "浸水の可能性あり", "水が くるかも"),
  outside: word("Outside this scenario, or sea", "この想定の範囲外・海", "この よそうの そと・海"),
  unknown: word("Not known", "不明", "わからない"),
};
const AS_A_PLAN = { leave: word("Leave in a tsunami", "津波のとき避難が必要", "つなみの とき にげる") };
const SAVED = { second: word("The way saved earlier", "前に調べた経路", "まえに しらべた 道") };
const BEFORE_THE_ALERT = {
  leave: word("Had to leave before the new alert", "新しい発表の前から避難が必要", "にげる ひつようが ある"),
  worst: word("May have to leave now", "避難が必要なおそれ", "ここも あぶない"),
  above: word("Not checked for the new alert", "新しい発表では未確認", "しらべて いません"),
};

/** With no warning, everyone in the worst known water must leave. */
function waters({ answer, named }) {
  if (named) return ["depth", answer.level_m != null && "possibly", "outside"];
  return ["sea", "leave", answer.warning && "worst", "above"];
}

/** `drawn` is {way, refuges, accuracy, water}: the class of the line, and whether each of the rest is on the map. */
export function legend(now, drawn) {
  const labels = {
    ...KEYS,
    ...(now.answer.plan && AS_A_PLAN),
    ...(now.instead && SAVED),
    ...(now.instead === "newer_alert" && BEFORE_THE_ALERT),
  };
  const keys = [
    drawn.way,
    drawn.refuges && "refuge",
    drawn.accuracy && "accuracy",
    drawn.water && waters(now),
    "unknown",
  ];
  return keys
    .flat()
    .filter(Boolean)
    .map((key) => el("li", {}, el("i", { class: `swatch ${key}` }), labels[key]));
}
