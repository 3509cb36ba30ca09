// Where to go: the destination under the instruction, and the other ways and refuges below the map.

import { el } from "../shared/dom.js";
import { shelterState } from "../shared/live.js";
import { distance, listed } from "../shared/text.js";
import { aboveSea } from "./figures.js";
import { isBuilding, offered } from "./offered.js";
import { bearing } from "./position.js";
import { compass, easy, word } from "./words.js";

const HAZARDS = {
  seaward: word("heads towards the sea", "海の方へ向かう", "海の ほうへ いく"),
  shore: word("follows the shore", "海沿いを通る", "海の そばを とおる"),
  river: word("crosses a river", "川を渡る", "川を わたる"),
  descent: word("goes downhill", "いったん下る", "さかを くだる"),
  underpass: word("takes an underpass", "地下道・トンネルを通る", "トンネルを とおる"),
};
const EASY_SHELTER_STATES = { open: "あいています", full: "いっぱいです", closed: "つかえません" };

export function walk({ time_s, distance_m, destination }, spot) {
  const minutes = Math.max(1, Math.ceil(time_s / 60));
  const far = distance(Math.max(10, Math.round(distance_m / 10) * 10));
  const way = compass(bearing(spot, destination));
  return word(
    `${minutes} min on foot · ${far} ${way}`,
    `徒歩 ${minutes} 分・${way}へ ${far}`,
    `あるいて ${minutes} ふん・${way}へ ${far}`,
  );
}

/** High ground is named by its town, with a street or landmark in brackets, which goes on a line of its own. */
function title({ kind, name }) {
  const bracket = kind === "high_ground" ? name.search(/[(（]/) : -1;
  return bracket > 0 ? [name.slice(0, bracket), el("small", {}, name.slice(bracket))] : name;
}

/** A walk may be longer than the time left and still be in time, since the water ends before the walk does. */
function outOfWater({ time_basis, time_left_s, time_s, margin_s }) {
  if (time_basis !== "jma" || time_s <= time_left_s || margin_s < 0 || time_left_s - margin_s <= 0)
    return null;
  const minutes = Math.ceil((time_left_s - margin_s) / 60);
  return word(
    `You are past the expected water after ${minutes} min. Do not stop there.`,
    `${minutes} 分で予想される浸水域を出ます。そこで止まらないでください。`,
    `${minutes} ふんで あぶない ところを でます。とまらないでください。`,
  );
}

/** What to do on getting there, and how high the ground is. */
function onArrival({ kind, rank, standing, ground_m }) {
  const height = ground_m != null && aboveSea(ground_m);
  const ground = height && word(`Ground: ${height}`, `地面は${height}`, `じめんは ${height}`);
  if (kind === "refuge" && standing !== "dry")
    return [
      word(
        "Go as high as you can there.",
        "着いたら、いちばん高い所へ。",
        "ついたら、いちばん 高い ところへ。",
      ),
      el("small", {}, ground),
    ];
  if (rank === 2) {
    const onward = word(
      "Then keep going, inland and up.",
      "着いても止まらず、さらに内陸の高い所へ。",
      "ついても とまらないで、もっと 高い ところへ。",
    );
    return [onward, el("small", {}, ground)];
  }
  return height;
}

const unproven = ({ kind, standing }) =>
  kind === "refuge" &&
  standing === "height_unknown" &&
  word(
    "This refuge is not known to be above the largest tsunami.",
    "この避難場所は、最大の津波に対して高さが足りるか確認できていません。",
    "ここは 高さが たりないかも しれません。",
  );

export function cautions({ hazards, in_time, destination }) {
  const unavoidable = listed(hazards.map((hazard) => HAZARDS[hazard]));
  return [
    !in_time &&
      word(
        "The wave may come before you get there.",
        "着く前に津波が来るおそれがあります。",
        "つく まえに つなみが くるかも しれません。",
      ),
    unavoidable &&
      word(
        `Take care: this way ${unavoidable}.`,
        `注意：${unavoidable}道です。`,
        `きを つけて：${unavoidable} 道です。`,
      ),
    destination.surrounded &&
      word(
        "Water will surround this place.",
        "周りを水に囲まれる場所です。",
        "まわりに 水が くる ばしょです。",
      ),
    unproven(destination),
    destination.remarks,
  ].filter(Boolean);
}

const caution = (text) => el("p", { class: "caution" }, text);

export function goalLabel({ advice, plan }) {
  if (advice === "ready" && !plan)
    return word("If the warning grows, go to", "警報が引き上げられたら", "けいほうが おおきく なったら");
  if (advice === "climb") return word("Designated refuge", "指定の避難場所", "にげる たてもの");
  return word("Go to", "避難先", "にげる ところ");
}

export function goal(now) {
  if (!offered(now).chosen) return null;
  const { answer, spot } = now;
  const name = el("h3", { id: "destination" }, title(answer.destination));
  if (answer.reason === "at_refuge")
    return [name, [unproven(answer.destination), answer.destination.remarks].filter(Boolean).map(caution)];
  return [
    el("p", { class: "label" }, goalLabel(now)),
    name,
    el("p", { id: "walk" }, walk(answer, spot)),
    el("p", {}, onArrival(answer.destination)),
    el("p", {}, now.advice === "leave" && outOfWater(answer)),
    cautions(answer).map(caution),
    answer.method === "straight_line" &&
      caution(
        word(
          "This is a straight line. The real way is longer.",
          "直線での目安です。実際の道のりはもっと長くなります。",
          "ほんとうの 道は もっと ながいです。",
        ),
      ),
  ];
}

const section = (title, items, tag = "ul") =>
  items.length > 0 && el("section", {}, el("h3", {}, title), el(tag, { class: "ways" }, items));

const legItem = (leg, spot) =>
  el(
    "li",
    {},
    el("b", {}, title(leg.destination)),
    el("p", {}, walk(leg, spot)),
    el("p", {}, onArrival(leg.destination)),
    cautions(leg).map(caution),
  );

/** It names no place, since the wave would come before the reader got there. */
function uphillItem(leg, spot) {
  const way = leg && compass(bearing(spot, leg.destination));
  return el(
    "li",
    {},
    el(
      "b",
      {},
      word(
        "Head inland and uphill, away from the sea and rivers.",
        "海や川から離れ、内陸の少しでも高い所へ。",
        "海や 川から はなれて、すこしでも 高い ところへ。",
      ),
    ),
    way &&
      el(
        "p",
        {},
        word(`High ground lies to the ${way}.`, `高台は${way}の方角です。`, `高い ところは ${way}です。`),
      ),
    leg && cautions(leg).map(caution),
  );
}

function otherWalks(now, { chosen, others, uphill }) {
  const items = (legs) => legs.map((leg) => legItem(leg, now.spot));
  if (now.instead)
    return section(
      word("The way saved earlier", "前に調べた避難先", "まえに しらべた ところ"),
      items(others),
    );
  if (now.advice !== "climb")
    return section(word("If that way is blocked", "通れないときは", "とおれない ときは"), items(others));
  const grounds = others.filter((leg) => !isBuilding(leg));
  const inland = grounds.length ? items(grounds) : [uphillItem(uphill, now.spot)];
  const buildings = items(others.filter(isBuilding));
  if (chosen)
    return section(word("If you cannot get in", "入れないときは", "はいれない ときは"), [
      ...buildings,
      ...inland,
    ]);
  return [
    section(
      word("Designated buildings nearby", "近くの指定された建物", "ちかくの にげる たてもの"),
      buildings,
    ),
    section(
      word("If there is no tall building near", "近くに高い建物がないときは", "高い たてものが ない ときは"),
      inland,
    ),
  ];
}

function refugeItem(refuge, spot) {
  const far = distance(Math.round(refuge.distance_m / 10) * 10);
  const way = compass(bearing(spot, refuge));
  return el(
    "li",
    {},
    el("b", {}, refuge.name),
    el(
      "p",
      {},
      word(`${far} ${way}, in a straight line`, `${way}へ 直線で ${far}`, `${way}へ ${far} より とおい`),
    ),
    el("p", {}, onArrival({ ...refuge, kind: "refuge" })),
  );
}

function easyShelterState({ shelter_status, tsunami_refuge }) {
  if (shelter_status === "open" && !tsunami_refuge) return "つなみの ときは つかえません";
  return EASY_SHELTER_STATES[shelter_status];
}

function shelterItems(shelters) {
  const stateOf = easy ? easyShelterState : shelterState;
  const states = ["closed", "full", "open"].flatMap((status) =>
    shelters.filter((each) => each.shelter_status === status).map(stateOf),
  );
  return [...new Set(states)].map((state) => {
    const names = shelters.filter((each) => stateOf(each) === state).map(({ name }) => name);
    return el("li", {}, el("b", {}, state), el("p", {}, listed(names)));
  });
}

export function otherWays(now) {
  const { spot, shelters } = now;
  const ways = offered(now);
  const refuges = section(
    word("Designated refuges nearby", "近くの指定避難場所", "ちかくの にげる ところ"),
    ways.refuges.map((refuge) => refugeItem(refuge, spot)),
    "ol",
  );
  return [
    refuges,
    otherWalks(now, ways),
    section(word("Shelters now", "避難所の状況", "ひなんじょの ようす"), shelterItems(shelters)),
  ];
}
