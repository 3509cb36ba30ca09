// Puts a situation on the screen.

import { byId, el, note } from "../shared/dom.js";
import { config } from "../shared/page.js";
import { metres } from "../shared/text.js";
import { alerts } from "./alerts.js";
import { figures, reminder } from "./figures.js";
import { instruction, tone } from "./instruction.js";
import { patch } from "./patch.js";
import { practiceToken } from "./practice.js";
import { sketch } from "./sketch.js";
import { goal, otherWays } from "./ways.js";
import { HERE, word } from "./words.js";

const SUBJECT = word("Tsunami", "津波避難", "つなみ");
const showMap = sketch(byId("way-map"));

function placeName({ answer, spot, keptAt, instead }, reader) {
  if (instead === "moved") return reader.name ?? HERE;
  if (!spot.located) return spot.name;
  const here = keptAt ? word("Where you were", "前回の現在地", "まえに いた ところ") : HERE;
  return [here, answer.town].filter(Boolean).join(word(": ", "：", "："));
}

/** What the reader must know about the answer itself. */
function qualifications({ answer, named }) {
  const water = answer.scenario_name ?? metres(answer.level_m);
  return [
    named &&
      word(
        `For one scenario only: ${water}`,
        `この想定だけの結果です：${water}`,
        `${water} の ときの こたえです`,
      ),
    practiceToken() &&
      !answer.practice &&
      word(
        "No drill is running for this place. This is its everyday plan.",
        "この場所では訓練を行っていません。ふだんの備えを表示しています。",
        "ここは れんしゅうの ばしょでは ありません。",
      ),
  ]
    .filter(Boolean)
    .map((text) => el("p", { class: "band doubt" }, text));
}

function sources({ worst_level_m, worst_assumed, destination, caveats, sources: used }) {
  const level = metres(worst_level_m);
  const assumed = word(
    `No tsunami map is loaded here, so water up to ${level} above the sea is assumed.`,
    `この地域は浸水想定が未登録のため、海抜 ${level} までの浸水を仮定しています。`,
    `海から ${level} の 高さまで 水が くると かんがえています。`,
  );
  return [
    worst_assumed && worst_level_m != null && note(assumed),
    [...(destination?.notes ?? []), ...caveats].map((text) => note(text)),
    used.map((source) => note(Object.values(source).filter(Boolean).join(" "))),
  ];
}

/** `reader` is the latest spot, which may be newer than the answer's. */
export function show(now, reader) {
  const { answer } = now;
  patch(document.querySelector("h1"), (answer ? answer.jurisdiction_name : config.only?.name) ?? SUBJECT);
  patch(byId("live"), alerts(now));
  patch(byId("instruction"), instruction(now));
  patch(byId("goal"), answer && goal(now));
  byId("card").className = tone(now);
  byId("card").dataset.advice = now.advice ?? "";
  document.body.classList.toggle("answered", Boolean(answer));
  for (const id of ["place", "answer", "small-print"]) byId(id).hidden = !answer;
  if (!answer) return;
  byId("fictional").hidden = !answer.fictional;
  patch(byId("place-name"), placeName(now, reader));
  patch(byId("qualifications"), qualifications(now));
  patch(byId("figures"), figures(now));
  patch(byId("reminder"), reminder(now));
  patch(byId("ways"), otherWays(now));
  patch(byId("sources"), sources(answer));
  showMap(now, reader?.located && now.spot.located ? reader : now.spot);
}
