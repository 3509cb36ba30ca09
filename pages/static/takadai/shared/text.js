// Messages and numbers in the page's language. A missing number reads as unknown, never as 0.

export const lang = document.documentElement.lang === "en" ? "en" : "ja";
export const say = (en, ja) => (lang === "ja" ? ja : en);
export const UNKNOWN = say("Unknown", "不明");

function format(options, unit = "") {
  const numbers = new Intl.NumberFormat(lang, options);
  return (value) => (value == null ? UNKNOWN : numbers.format(value) + unit);
}

const TENTHS = { minimumFractionDigits: 1, maximumFractionDigits: 1 };
const HUNDREDTHS = { minimumFractionDigits: 1, maximumFractionDigits: 2 };

/** A change in a count, with its sign. */
export const signed = (change) =>
  change == null ? UNKNOWN : `${change < 0 ? "−" : "+"}${count(Math.abs(change))}`;

export const count = format({ maximumFractionDigits: 0 });
export const metres = format(TENTHS, "\u00a0m");
export const exactMetres = format(HUNDREDTHS, "\u00a0m");

const wholePercent = format({ style: "percent" });
export const percent = (share) => (share > 0 && share < 0.01 ? "<1%" : wholePercent(share));

export const distance = (m) => (m < 1000 ? `${count(m)}\u00a0m` : `${(m / 1000).toFixed(1)}\u00a0km`);
export const listed = (words) => words.join(say(", ", "、"));

/** What to say of a position that is only roughly known; nothing for an exact one. */
export const roughness = (precision) =>
  ({
    block: say("Placed by block", "位置は街区単位"),
    town: say("Placed by town only", "位置は町丁・字単位"),
  })[precision];

export const isRough = (precision) => Boolean(roughness(precision));

export const precisionName = (precision) =>
  roughness(precision) ??
  {
    surveyed: say("Placed by coordinates", "位置は座標による"),
    house: say("Placed by house number", "位置は住居番号単位"),
    municipality: say("Only the municipality was found", "市区町村までしかわかりません"),
    prefecture: say("Only the prefecture was found", "都道府県までしかわかりません"),
  }[precision] ??
  say("Position unknown", "位置不明");

/** An official map gives a class of depth, whose last has no top. */
export function depth({ depth_m, depth_range_m }, exact = exactMetres) {
  if (!depth_range_m) return exact(depth_m);
  const [from, to] = depth_range_m;
  if (to == null) return say(`${from}\u00a0m or more`, `${from}\u00a0m 以上`);
  return from === to ? exact(to) : `${from}${say("–", "〜")}${to}\u00a0m`;
}

/** The counts that officers have entered; nothing until they do. */
export const officersCounts = ({ needing_help, visitors }) =>
  listed(
    [
      needing_help != null && say(`${count(needing_help)} need help`, `要支援者 ${count(needing_help)} 人`),
      visitors != null && say(`${count(visitors)} daytime visitors`, `昼間の来訪者 ${count(visitors)} 人`),
    ].filter(Boolean),
  );

export const CLASSES = {
  advisory: say("Tsunami advisory", "津波注意報"),
  warning: say("Tsunami warning", "津波警報"),
  major: say("Major tsunami warning", "大津波警報"),
};

export const PURPOSES = {
  target: say("Evacuation target", "避難対象地域"),
  caution: say("Caution area", "警戒区域"),
  shore: say("Shore", "海岸部"),
};
