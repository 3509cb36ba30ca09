// What the views of getting out and of hearing can ask, and how each answer reads.

import { colour } from "../../shared/dom.js";
import { count, say } from "../../shared/text.js";

const number = (key, label) => ({
  key,
  label,
  largestFirst: true,
  value: (row) => row[key],
  show: (row) => count(row[key]),
});
const DEPEND_ON_HEIGHT = say(
  "Of these, rely on a refuge of unproven height",
  "うち、高さ未確認の避難先に頼る人",
);
// Over the water's tint, a paler blue would turn as grey as the land that is unknown.
const IN_TIME = ["#7fd0ff", "#3a9fe0", "#1565a8"];
const TOO_LATE = ["#f6b26b", "#e06c4a", "#b3261e", "#7a1410"];

function bandColour({ band, in_time }, all) {
  if (band !== "minutes") return band === "no_way_out" ? colour("ink") : "#9aa5ae";
  const shades = in_time ? IN_TIME : TOO_LATE;
  return shades[
    Math.min(
      all.filter((other) => other.band === band && other.in_time === in_time).length,
      shades.length - 1,
    )
  ];
}

/** `areas` is the question that draws the answer; `shade` is given an area and those before it. */
export const ANALYSES = {
  reach: {
    label: say("Who cannot get out in time", "避難困難地域"),
    build: "refuge",
    areas: "bands",
    areasTitle: say("Walk to high ground or a refuge", "高台か避難場所まで歩く時間"),
    shade: bandColour,
    outcomes: {
      too_late: say("Cannot get out in time", "避難が間に合わない人"),
      out_in_time: say("Get out in time", "間に合う人"),
      only_doubtful_refuge: DEPEND_ON_HEIGHT,
      far_from_road: say("Unknown: far from any road", "不明（道路から遠い）"),
    },
    columns: [
      number("too_late", say("Too late", "間に合わない")),
      number("only_doubtful_refuge", say("Height unknown", "高さ未確認")),
      number("people", say("Must leave", "要避難")),
    ],
  },
  capacity: {
    label: say("Room in the refuges", "避難場所の収容力"),
    outcomes: {
      shortfall: say("Find every refuge in reach full", "満員で入れない人"),
      to_refuges: say("To refuges", "避難場所へ逃げる人"),
      to_high_ground: say("To high ground", "高台へ逃げる人"),
      to_doubtful_refuges: say(
        "To refuges of unknown room or height",
        "収容人数か高さが不明の避難場所へ逃げる人",
      ),
      only_doubtful_refuge: DEPEND_ON_HEIGHT,
      out_of_reach: say("Reach nowhere in time", "どこにも間に合わない人"),
      far_from_road: say("Unknown: far from any road", "不明（道路から遠い）"),
    },
    columns: [number("load", say("Load", "割り当て")), number("capacity", say("Room", "収容人数"))],
  },
  hearing: {
    label: say("Who cannot hear the speakers", "防災行政無線が聞こえない人"),
    build: "speaker",
    areas: "unheard",
    areasTitle: say("Out of earshot", "防災行政無線が届かない範囲"),
    shade: ({ gap }) => (gap === "unheard" ? "#5b3fa8" : "#c5b6ee"),
    outcomes: {
      unheard: say("No speaker reaches", "放送が聞こえない人"),
      lost_if_flooded: say("Lost if flooded stations fail", "浸水する局が止まると聞こえない人"),
      heard: say("Hear even then", "その場合も聞こえる人"),
    },
    columns: [number("unheard", say("Unheard", "聞こえない")), number("people", say("Must leave", "要避難"))],
  },
};
