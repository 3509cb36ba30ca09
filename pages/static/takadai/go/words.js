// The resident's page in English, Japanese and easy Japanese.

import { lang } from "../shared/text.js";

export const easy = lang === "ja" && new URLSearchParams(location.search).has("easy");
export const word = (en, ja, plain) => (lang === "en" ? en : easy ? plain : ja);

export const DRILL = word("DRILL", "訓練", "訓練");
export const HERE = word("Where you are", "現在地", "いま いる ところ");

const COMPASS = word(
  "north north-east east south-east south south-west west north-west",
  "北 北東 東 南東 南 南西 西 北西",
  "きた ほくとう ひがし なんとう みなみ なんせい にし ほくせい",
).split(" ");

/** `bearing` is in degrees clockwise from north. */
export const compass = (bearing) => COMPASS.at(Math.round(bearing / 45));
