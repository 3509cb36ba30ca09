// The estimates that look up dated rates: relief ceilings, rebuilding grants, the supply of homes, and staff.

import { el, field, notice } from "../shared/dom.js";
import { say, UNKNOWN } from "../shared/text.js";
import { calculator, figure, input, select, tally } from "./calculator.js";

const YEN = say("yen", "円");
const optional = (options, name) => [{ value: "", name }, ...options];
const YES_OR_NO = [
  { value: "true", name: say("Yes", "はい") },
  { value: "false", name: say("No", "いいえ") },
];

const day = () =>
  field(
    say("Day of the disaster", "災害の発生日"),
    el("input", { name: "date", type: "date" }),
    say("If blank, today", "空欄なら今日"),
  );

/** The year of the figures stands beside them, since nobody should pay by old rates unawares. */
const dated = (headline) => (summary) => {
  const year = summary.rates_from.slice(0, 4);
  return [
    headline(summary),
    notice(
      say(
        `By the figures of ${year}. Check the current ones.`,
        `${year} 年の数値による計算です。最新の値を確認してください。`,
      ),
    ),
  ];
};

export const goods = ({ goods_damages }) =>
  calculator({
    path: "relief",
    id: "relief-goods",
    title: say("What may be spent on a household's necessities?", "生活必需品の給与は、いくらまでか"),
    help: say(
      "The day of the disaster decides between summer and winter.",
      "夏季か冬季かは、災害の発生日で決まります。",
    ),
    fields: [
      select("damage", say("Damage", "住家の被害"), goods_damages),
      input("persons", say("People in the household", "世帯の人数")),
      input("households", say("Such households", "世帯数"), null, 1),
      day(),
    ],
    headline: dated(({ ceiling_yen }) => tally(figure(say("Ceiling", "限度額"), ceiling_yen, YEN))),
  });

export const relief = ({ items }) =>
  calculator({
    path: "relief",
    title: say("What may be spent on other relief?", "そのほかの救助は、いくらまでか"),
    help: say("Enter the quantity of each that you give.", "行う救助だけ、数量を入力してください。"),
    fields: [...items.map(({ value, name, hint }) => input(value, name, hint)), day()],
    headline: dated(({ ceiling_yen }) =>
      tally(figure(say("Ceilings in all", "限度額の合計"), ceiling_yen, YEN)),
    ),
  });

export const grant = ({ grant_damages, rebuildings }) =>
  calculator({
    path: "rebuilding-grant",
    title: say("What grant does a household get?", "被災者生活再建支援金は、いくらか"),
    help: say("For a municipality that qualifies.", "制度の対象となる市区町村の場合です。"),
    fields: [
      select("damage", say("Damage", "住宅の被害"), grant_damages),
      select(
        "rebuilding",
        say("How it is rebuilt", "再建方法"),
        optional(rebuildings, say("Not decided", "未定")),
      ),
      input(
        "persons",
        say("People in the household", "世帯の人数"),
        say("If blank, two or more", "空欄なら複数世帯"),
      ),
      day(),
    ],
    headline: dated(({ grant_yen, at_least }) =>
      tally(figure(say("Grant", "支援金"), grant_yen, YEN, at_least)),
    ),
  });

export function qualifying(place, { counts, flags }) {
  const verdicts = { true: say("It qualifies", "対象"), false: say("It does not", "対象外") };
  return calculator({
    path: "rebuilding-grant",
    id: "qualifying",
    place,
    title: say("Does the municipality qualify?", "市区町村は制度の対象になるか"),
    help: say(
      "Enter what you know. A blank population is the one on record. ① is damage at the Relief Act's scale, ② is 10 households destroyed in a municipality, and ③ is 100 in a prefecture.",
      "わかる項目だけ入力してください。人口は、空欄なら登録済みの値を使います。①は災害救助法の適用基準に該当する被害、②は市区町村で全壊 10 世帯以上、③は都道府県で全壊 100 世帯以上です。",
    ),
    fields: [
      ...counts.map(({ value, name }) => input(value, name)),
      ...flags.map(({ value, name }) => select(value, name, optional(YES_OR_NO, UNKNOWN))),
      day(),
    ],
    headline: dated(({ qualifies }) => tally(figure(say("Verdict", "判定"), verdicts[qualifies]))),
  });
}

export const months = (place) =>
  calculator({
    path: "housing-months",
    place,
    title: say("How long does it take to supply them?", "供給に何か月かかるか"),
    help: say(
      "Enter the homes needed in the whole prefecture.",
      "都道府県全体の必要戸数を入力してください。",
    ),
    fields: [input("need", say("Homes needed", "必要戸数"))],
    headline: dated((summary) =>
      tally(figure(say("Time to supply", "供給までの期間"), summary.months, say("months", "か月"))),
    ),
  });

export const staff = (place) =>
  calculator({
    path: "staff",
    id: "staff-at-work",
    place,
    title: say("How many staff are at work?", "職員は何人参集できるか"),
    help: say("Enter the hours since the earthquake.", "地震からの経過時間を入力してください。"),
    fields: [
      input("hours", say("Hours", "経過時間（時間）")),
      select("working_hours", say("It struck in working hours", "勤務時間内の発災"), YES_OR_NO, "false"),
    ],
    headline: dated((summary) =>
      tally(figure(say("Staff", "参集できる職員"), summary.staff, say("people", "人"))),
    ),
  });
