// The resident's page in Japanese, easy Japanese and English.

import { lang } from "../shared/text.js";

export const easy = lang === "ja" && Boolean(document.querySelector("main").dataset.easy);
export const word = (en, ja, plain) => (lang === "en" ? en : easy ? plain : ja);

export const HERE = {
  below: word(
    "Inside the tsunami area",
    "津波が来るおそれのある範囲です",
    "ここは つなみが くるかも しれません",
  ),
  possibly_below: word(
    "Possibly inside the tsunami area",
    "津波が来る範囲かもしれません",
    "ここも つなみが くるかも しれません",
  ),
  outside: word("Outside this scenario", "この想定の範囲外です", "この よそうでは、ここは つなみの そとです"),
  unknown: word(
    "Not known whether a tsunami reaches here",
    "津波が来る範囲かどうか不明です",
    "ここに つなみが くるか わかりません",
  ),
};

/** Words that easy Japanese adds to the official names of warnings and orders. */
export const PLAIN_LIVE = easy
  ? {
      warning: "つなみが きます。すぐ 高い ところへ にげてください。",
      order: "すぐ にげてください。",
      unknown: "けいほうが でているか わかりません。ラジオや テレビを きいてください。",
    }
  : {};

const HIGHER = "海や 川から はなれて、高い ところへ にげてください。";

/** What to do when there is no route. The server's own message serves the other two languages. */
export const PLAIN_ADVICE = {
  outside: "もっと 大きい つなみが くることも あります。しんぱいな ときは 高い ところへ にげてください。",
  no_way_out: "にげる 道が 見つかりません。じょうぶな たてものの 高い ところへ にげてください。",
  far_from_road: HIGHER,
  not_on_land: `ここは 海か、しらべられない ばしょです。${HIGHER}`,
  no_scenario: HIGHER,
  unknown: HIGHER,
};

export function plainNotes({ standing, surrounded }) {
  return [
    surrounded && "まわりが 水に かこまれる ばしょです。",
    standing === "high_enough" && "たてものの 上の かいへ あがってください。",
    standing === "height_unknown" && "水より 高いか わかりません。できるだけ 上へ あがってください。",
  ];
}

const COMPASS = word(
  "north north-east east south-east south south-west west north-west",
  "北 北東 東 南東 南 南西 西 北西",
  "きた ほくとう ひがし なんとう みなみ なんせい にし ほくせい",
).split(" ");

export function direction([lon, lat], [toLon, toLat]) {
  const turns = Math.atan2((toLon - lon) * Math.cos((lat * Math.PI) / 180), toLat - lat) / (2 * Math.PI);
  return COMPASS.at(Math.round(turns * 8));
}
