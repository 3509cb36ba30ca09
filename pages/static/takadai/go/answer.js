// One plain answer in large type, with the route beneath.

import { el, note, notice } from "../shared/dom.js";
import { distance, lang, metres } from "../shared/text.js";
import { sketch } from "./sketch.js";
import { direction, easy, HERE, PLAIN_ADVICE, plainNotes, word } from "./words.js";

function walk({ time_s, distance_m, geometry: { coordinates } }) {
  const [minutes, far, way] = [
    Math.ceil(time_s / 60),
    distance(distance_m),
    direction(coordinates[0], coordinates.at(-1)),
  ];
  return word(
    `About ${minutes} min on foot (${far}, ${way})`,
    `歩いて約 ${minutes} 分（${way}へ ${far}）`,
    `あるいて ${minutes} ふん くらい（${way}へ ${far}）`,
  );
}

const warnings = (destination) =>
  [destination.remarks, ...(easy ? plainNotes(destination) : destination.notes)].filter(Boolean);

function way(answer, online) {
  const { destination, alternatives, method } = answer;
  return [
    el(
      "div",
      { class: "goal" },
      el("p", {}, word("Go to", "避難先", "にげる ところ")),
      el("h3", { id: "destination" }, destination.name),
      el("p", { id: "walk" }, walk(answer)),
    ),
    warnings(destination).map((text) => notice(text)),
    method === "straight_line" &&
      notice(
        word(
          "This is a straight line. The real way is longer.",
          "直線での目安です。実際の道のりはもっと長くなります。",
          "ほんとうの 道は もっと ながいです。",
        ),
      ),
    sketch(answer, online),
    online &&
      note(
        word(
          "Yellow to pink is water, the pinker the deeper.",
          "黄色からピンクが浸水する範囲で、濃いほど深くなります。",
          "いろの ある ところは 水が きます。",
        ),
      ),
    alternatives.length > 0 && [
      el("h3", {}, word("If that way is blocked", "通れないときは", "とおれない ときは")),
      el(
        "ul",
        {},
        alternatives.map((leg) =>
          el(
            "li",
            {},
            el("b", {}, leg.destination.name),
            el("br"),
            walk(leg),
            warnings(leg.destination).map((text) => note(text)),
          ),
        ),
      ),
    ],
  ];
}

/** `kept` is an earlier answer from this phone's memory, which may no longer hold. */
export function show({ answer, place, doubt, time }, kept) {
  const when = new Date(time).toLocaleString(lang, { dateStyle: "medium", timeStyle: "short" });
  const deep = metres(answer.depth_m);
  return [
    kept &&
      el(
        "p",
        { id: "kept", class: "notice" },
        word(
          `This is your answer of ${when}. It may be out of date.`,
          `${when} に調べた結果です。古くなっているかもしれません。`,
          `${when} に しらべた こたえです。いまは ちがうかも しれません。`,
        ),
      ),
    answer.fictional &&
      notice(word("This place is fictional.", "架空の地域です。", "ほんとうの まちでは ありません。")),
    el(
      "div",
      { class: `verdict ${answer.here}` },
      el("p", {}, place),
      el("h2", { id: "verdict" }, HERE[answer.here]),
      answer.depth_m != null &&
        el(
          "p",
          { id: "depth" },
          word(`Water about ${deep} deep`, `浸水の深さは約 ${deep}`, `水の ふかさは ${deep} くらい`),
        ),
      answer.scenario_name && el("small", {}, answer.scenario_name),
    ),
    doubt && notice(doubt),
    answer.destination
      ? way(answer, !kept)
      : el("p", { class: "goal" }, easy ? PLAIN_ADVICE[answer.status] : answer.message),
    el(
      "details",
      {},
      el("summary", {}, word("Sources and limits", "出典と注意", "くわしい せつめい")),
      answer.caveats.map((text) => note(text)),
      answer.sources.map((source) => note(Object.values(source).filter(Boolean).join(" "))),
    ),
  ];
}
