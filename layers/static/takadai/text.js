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
