// What each estimate asks for, and the figures that it leads with.

import { button, el, note } from "../shared/dom.js";
import { count, say } from "../shared/text.js";
import { calculator, figure, input, select, tally } from "./calculator.js";

const FROM_PLAN = say("If blank, the plan's figure, where there is one", "空欄なら計画の値（ある場合）");

export const grade = () =>
  calculator({
    path: "damage-grade",
    title: say("Which damage grade is the house?", "住家の被害はどの区分か"),
    help: say("Enter either percentage, or both.", "どちらか一方、または両方の割合を入力してください。"),
    fields: [
      input(
        "floor_percent",
        say("Floor ratio (%)", "床面積の割合（%）"),
        say("Damaged area ÷ total floor area", "損壊部分 ÷ 延床面積"),
      ),
      input(
        "loss_percent",
        say("Loss ratio (%)", "損害割合（%）"),
        say(
          "Loss to roof, walls, pillars and so on ÷ the whole house",
          "屋根・壁・柱などの経済的被害 ÷ 住家全体",
        ),
      ),
    ],
    headline: ({ name }) => tally(figure(say("Grade", "被害の区分"), name)),
  });

export function housing(place, { share_percent }) {
  const homes = say("homes", "戸");
  const verdicts = {
    enough: ["done", say("The sites have room for them.", "候補地で足ります。")],
    short: ["refused", say("The sites do not have room for them all.", "候補地だけでは足りません。")],
    unknown: ["", say("Whether the sites have room is unknown.", "候補地で足りるかどうかは不明です。")],
  };
  return calculator({
    path: "temporary-housing",
    place,
    title: say("Do the sites hold the temporary homes needed?", "応急仮設住宅は何戸必要で、候補地は足りるか"),
    help: say(
      "Enter the houses destroyed or half destroyed.",
      "全壊と半壊を合わせた棟数を入力してください。",
    ),
    fields: [
      input("damaged", say("Houses damaged", "全壊・半壊棟数"), FROM_PLAN),
      input("share_percent", say("Share needing one (%)", "必要になる割合（%）"), null, share_percent),
      input(
        "room",
        say("Room on the sites", "候補地に建てられる戸数"),
        say("If blank, the sites on record", "空欄なら登録済みの候補地の合計"),
      ),
    ],
    headline: ({ need, room, all_room_known, shortfall, verdict }) => [
      tally(
        figure(say("Needed", "必要戸数"), need, homes),
        figure(say("Room", "候補地"), room, homes, !all_room_known),
        figure(say("Shortfall", "不足"), shortfall, homes),
      ),
      el("p", { class: `notice ${verdicts[verdict][0]}` }, verdicts[verdict][1]),
    ],
  });
}

export const collapses = ({ eras }, fires) =>
  calculator({
    path: "collapses",
    title: say("How many buildings fall under intensity 7?", "震度7で何棟が倒壊するか"),
    help: say(
      "Enter the buildings by the year they were built, and 0 where there are none.",
      "建築年ごとの棟数を入力してください。建物のない年代には 0 を入れてください。",
    ),
    fields: eras.map(({ value, name }) => input(value, name)),
    headline: ({ collapsed, at_least }) => [
      tally(figure(say("Buildings lost", "倒壊（滅失）"), collapsed, say("buildings", "棟"), at_least)),
      collapsed != null &&
        el(
          "p",
          {},
          button(
            say(`Estimate ignitions for ${count(collapsed)}`, `${count(collapsed)} 棟で出火件数を計算`),
            () => fires.take("collapsed", collapsed),
          ),
        ),
      collapsed != null &&
        at_least &&
        note(
          say(
            "Some buildings are not counted, so the ignitions may be more too.",
            "数えていない建物があるため、出火件数もこれより多くなることがあります。",
          ),
        ),
    ],
  });

export const ignitions = (place, { seasons, season, hours, hour }) =>
  calculator({
    path: "ignitions",
    place,
    title: say("How many fires break out?", "地震の直後に何件出火するか"),
    help: say(
      "Enter the buildings lost in an area the size of a ward.",
      "区ほどの広さの地域について、倒壊する棟数を入力してください。",
    ),
    fields: [
      input("collapsed", say("Buildings lost", "倒壊（滅失）棟数"), FROM_PLAN),
      select("season", say("Season", "季節"), seasons, season),
      select("hour", say("Time", "時刻"), hours, hour),
    ],
    headline: (summary) => tally(figure(say("Ignitions", "出火件数"), summary.ignitions, say("fires", "件"))),
  });

export function units(place) {
  const unit = say("units", "隊");
  return calculator({
    path: "units",
    place,
    title: say("How many units should be requested?", "応援を何隊要請するか"),
    help: say(
      "Enter what you know. Each kind of unit is worked out by itself.",
      "わかる項目だけで計算できます。",
    ),
    fields: [
      input("fires", say("Spreading fires", "延焼火災の件数")),
      input(
        "population",
        say("People under intensity 7", "震度7の地域の人口"),
        say("If blank, the whole place", "空欄なら対象地域の全人口"),
      ),
      input(
        "ambulances",
        say("Ambulance units", "救急隊の数"),
        say("Stationed under intensity 7", "震度7の地域の消防署にある隊"),
      ),
    ],
    headline: (summary) =>
      tally(
        figure(say("Fire", "消火・中継部隊"), summary.fire_units, unit),
        figure(say("Rescue", "救助部隊"), summary.rescue_units, unit, summary.rescue_at_least),
        figure(say("Ambulance", "救急部隊"), summary.ambulance_units, unit),
      ),
  });
}
