// The one instruction: a few large words, and one sentence that says how.

import { el } from "../shared/dom.js";
import { isRough } from "./position.js";
import { DRILL, easy, word } from "./words.js";

const AWAY_AND_UP = word(
  "Leave the sea and rivers, and go as high as you can.",
  "海や川から離れ、できるだけ高い所へ。",
  "海や 川から はなれて、高い ところへ いってください。",
);
const ANY_BUILDING = word(
  "The nearest tall concrete building, as high as you can get.",
  "近くの高いコンクリートの建物で、できるだけ上の階へ。",
  "ちかくの 高くて じょうぶな たてものの、いちばん 上へ。",
);
const GO_HIGHER = word("Go higher now", "今すぐ高い所へ", "すぐ 高い ところへ にげて");
const AT_REFUGE = word(
  "A refuge is right here. Go to its highest level and stay there.",
  "すぐそばに避難場所があります。いちばん高い所へ上がり、とどまってください。",
  "にげる たてものが そばに あります。いちばん 上へ。",
);
const CANNOT_JUDGE = word(
  "Whether a tsunami reaches here is not known.",
  "ここに津波が来るかどうかは不明です。",
  "ここに つなみが くるか わかりません。",
);
const ALREADY_HIGH = word(
  "If you are already on high ground, stay there.",
  "すでに高台にいるときは、そこにとどまってください。",
  "もう 高い ところに いる 人は、そこに いてください。",
);

// Each advice as [headline, sentence], under an alert and as a plan.
const ALERT = {
  leave: [word("Leave now", "今すぐ逃げて", "すぐ にげて")],
  climb: [
    word("Go up a tall building now", "今すぐ 高い建物の上へ", "すぐ 高い たてものの 上へ"),
    ANY_BUILDING,
  ],
  stay: [
    word("Stay up here", "この高台に とどまって", "ここに いて ください"),
    word(
      "Do not go down, even if your town is told to leave. Waves come again and again.",
      "避難指示が出ても、低い所へ下りないでください。津波は繰り返し来ます。",
      "ひくい ところへ いかないでください。つなみは なんども きます。",
    ),
  ],
  ready: [
    word("Be ready to leave", "逃げる準備を", "にげる じゅんびを して"),
    word(
      "Keep away from the sea and rivers. A larger tsunami would reach here.",
      "海や川に近づかないでください。津波が大きくなれば、ここにも来ます。",
      "海や 川に ちかづかないでください。おおきい つなみは ここにも きます。",
    ),
  ],
  unknown: [GO_HIGHER, [CANNOT_JUDGE, " ", AWAY_AND_UP]],
};
const PLAN_TO_LEAVE = [word("Go to higher ground", "高い所へ逃げる", "高い ところへ にげます")];
const PLAN = {
  leave: PLAN_TO_LEAVE,
  ready: PLAN_TO_LEAVE,
  climb: [word("Go up a tall building", "高い建物の上へ", "たてものの 上へ にげます"), ANY_BUILDING],
  stay: [
    word("Stay up here", "この高台に とどまる", "ここに います"),
    word(
      "Do not go down. A real tsunami can be higher than any estimate: if in doubt, go higher.",
      "低い所へ下りないでください。津波は想定を超えることがあります。迷ったら、より高い所へ。",
      "ひくい ところへ いかないでください。しんぱいな ときは、もっと 高い ところへ。",
    ),
  ],
  unknown: [PLAN_TO_LEAVE[0], [CANNOT_JUDGE, " ", AWAY_AND_UP]],
};

// Why the page no longer says what the server last said.
const INSTEAD = {
  newer_alert: word(
    "A new alert has come, and this place could not be checked again.",
    "新しい警報や避難情報が出ましたが、この場所を調べ直せません。",
    "あたらしい おしらせが でました。",
  ),
  moved: word(
    "This place could not be checked.",
    "この場所は調べられませんでした。",
    "この ばしょは しらべられません。",
  ),
};

const REASONS = {
  shore: word("You are on the shore.", "ここは海岸です。", "ここは 海の すぐ そばです。"),
  on_water: word(
    "You are on or beside the water.",
    "ここは水の上か水辺です。",
    "ここは 海や 川の 上か、すぐ そばです。",
  ),
  rough_position: word(
    "Your position is rough, and low ground is near.",
    "位置がおおよそで、近くに低い土地があります。",
    "ばしょが よく わかりません。ちかくに ひくい ところが あります。",
  ),
  doubt: word(
    "A tsunami may reach here.",
    "ここにも津波が来るおそれがあります。",
    "ここにも つなみが くるかも しれません。",
  ),
};

/** [headline, sentence]. */
export function wording({ advice, plan, instead, named, answer }) {
  const [headline, sentence] = (plan ? PLAN : ALERT)[advice];
  if (INSTEAD[instead]) return [headline, [INSTEAD[instead], " ", AWAY_AND_UP]];
  if (advice === "climb" && answer.reason === "at_refuge") {
    const up = plan
      ? word("Go up, right here", "ここで上へ", "ここで 上へ にげます")
      : word("Go up here now", "今すぐ ここで上へ", "すぐ ここで 上へ");
    return [up, AT_REFUGE];
  }
  // Being outside one chosen water says nothing of the others.
  if (named && advice === "stay")
    return [word("Outside this scenario", "この想定の範囲外", "この よそうの そとです"), sentence];
  if (advice !== "leave") return [headline, sentence];
  return [headline, [REASONS[answer.reason], !answer.destination && [" ", AWAY_AND_UP]]];
}

const card = (opening, headline, sentence, practice) => [
  practice && el("p", { class: "drill-mark" }, DRILL, easy && "（れんしゅう）"),
  opening && el("p", { class: "opening" }, opening),
  el("h2", { id: "verdict" }, headline),
  el("p", { class: "how" }, sentence),
];

function beforeAnswer({ warning, practice }) {
  const wait = word(
    "Do not wait for this page.",
    "このページを待たないでください。",
    "この ページを またないでください。",
  );
  if (warning?.class === "advisory")
    return card(
      null,
      word("Leave the shore now", "今すぐ 海から離れて", "すぐ 海から はなれて"),
      wait,
      practice,
    );
  if (warning) return card(null, GO_HIGHER, [wait, " ", AWAY_AND_UP], practice);
  return card(
    word("After strong or long shaking", "強い揺れや長い揺れのあとは", "つよく ゆれたら、ながく ゆれたら"),
    word("Go to high ground at once", "すぐ高い所へ", "すぐ 高い ところへ"),
    wait,
    practice,
  );
}

export function instruction(now) {
  if (!now.answer) return beforeAnswer(now);
  const opening = word(
    "If a tsunami comes, or after strong shaking:",
    "もし津波が来るとき・強く揺れたときは",
    "もし つなみが くる とき・つよく ゆれた ときは",
  );
  const [headline, sentence] = wording(now);
  const mayBeHigh = isRough(now.spot) && (now.advice === "leave" || now.advice === "climb");
  return card(now.plan && opening, headline, [sentence, mayBeHigh && [" ", ALREADY_HIGH]], now.practice);
}

/** The card's look: an alert is filled with colour, and a plan never is. */
export function tone({ answer, warning, advice, plan }) {
  if (!answer) return warning ? "go-now" : "plan";
  if (plan) return "plan";
  return advice === "stay" || advice === "ready" ? advice : "go-now";
}
