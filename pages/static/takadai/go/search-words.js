// What the search invites, and says when it finds nothing. Both name only the kinds of place that are loaded.

import { config } from "../shared/page.js";
import { word } from "./words.js";

const NOUNS = {
  shelter: word("refuge", "避難場所", "ひなんする ところ"),
  railway_station: word("station", "駅", "えき"),
  school: word("school", "学校", "がっこう"),
  beach: word("beach", "海岸", "かいがん"),
};
// A page that the phone kept from an earlier release has no such list.
const nouns = (config.searchable ?? []).map((kind) => NOUNS[kind]);
const named = word(
  new Intl.ListFormat("en-GB", { type: "disjunction" }).format(nouns),
  nouns.join("・"),
  nouns.join("、"),
);
const ifNamed = (...texts) => (nouns.length ? word(...texts) : "");

export const INVITATION =
  word("Or an address", "または 住所", "じゅうしょ") +
  ifNamed(`, or a ${named}`, `・${named}の名前`, `、${named}の なまえ`);

const orNearby = ifNamed(
  ` or the name of a ${named} nearby`,
  `か、近くの${named}の名前`,
  `か、${named}の なまえ`,
);
export const NOT_FOUND = word(
  `That place is not known here. Type an address (the town's name is enough)${orNearby}, or use your position. Near the sea, go higher first.`,
  `その場所は登録されていません。住所（町名だけでも可）${orNearby}を入力するか、現在地を使ってください。海の近くでは、まず高い所へ。`,
  `見つかりません。じゅうしょ（まちの なまえ）${orNearby}を いれてください。いまいる ばしょの ボタンも つかえます。海の ちかくの 人は、さきに 高い ところへ。`,
);
