// The reader's controls: their own position, a search, and forgetting the last answer.

import { button, byId, el, field, fill, note } from "../shared/dom.js";
import { patch } from "./patch.js";
import { choiceList, search } from "./search.js";
import { INVITATION, NOT_FOUND } from "./search-words.js";
import { word } from "./words.js";

export const LOOKING = word("Looking…", "調べています…", "しらべています…");
export const NO_POSITION = word(
  "Your position cannot be read. Search for an address or a place.",
  "現在地を取得できません。住所か場所の名前で調べてください。",
  "いまの ばしょが わかりません。じゅうしょか なまえを いれてください。",
);
export const NO_ANSWER = word(
  "The server cannot be reached. Do not wait for it.",
  "サーバーにつながりません。応答を待たずに行動してください。",
  "つながりません。またないでください。",
);

/** A refusal names its cause. Any other failure reads the same to a resident. */
export const explained = (error) => (error.status < 500 ? error.message : NO_ANSWER);

/** Says how the last thing asked is going, or with no text that there is nothing to say. */
export function tell(text) {
  patch(byId("status"), text && el("p", { class: text === LOOKING ? "band" : "band doubt" }, text));
}

function searchForm({ choose, jurisdiction }) {
  const input = el("input", {
    id: "address",
    type: "search",
    required: true,
    maxlength: 200,
    autocomplete: "off",
    enterkeyhint: "search",
  });
  const found = el("div", { id: "choices", class: "stack", "aria-live": "polite" });
  const say = (text, className) => fill(found, el("p", { class: className }, text));
  const pick = (spot) => {
    fill(found);
    input.blur();
    choose(spot);
  };
  let latest = 0;
  async function submit(event) {
    event.preventDefault();
    const mine = ++latest;
    say(LOOKING, "band");
    const outcome = await search(input.value.trim(), jurisdiction()).catch((error) => ({ error }));
    if (mine !== latest) return;
    if (outcome.error) say(explained(outcome.error), "band doubt");
    else if (!outcome.choices.length) say(NOT_FOUND, "band doubt");
    else if (outcome.certain) pick(outcome.choices[0].spot);
    else fill(found, choiceList(outcome, pick));
    found.scrollIntoView({ block: "nearest" });
  }
  return [
    el(
      "form",
      { onsubmit: submit },
      field(INVITATION, input),
      el("button", {}, word("Find", "調べる", "しらべる")),
    ),
    found,
  ];
}

/** `actions` are {locate, choose, forget, jurisdiction}. */
export function controls(actions) {
  fill(
    byId("ask"),
    button(word("Use where I am", "現在地で調べる", "いま いる ばしょで しらべる"), actions.locate, {
      id: "locate",
      class: "primary",
    }),
    searchForm(actions),
    el("div", { id: "again" }),
    note(
      word(
        "Your position is not recorded. Only this phone keeps the last answer.",
        "位置は記録されません。最後の結果は、この端末にだけ残ります。",
        "あなたの ばしょは きろく しません。さいごの こたえは この スマホにだけ のこります。",
      ),
    ),
    button(word("Forget this answer", "この結果を端末から消す", "この こたえを けす"), actions.forget, {
      id: "forget",
    }),
  );
  byId("change").textContent = word("Change", "場所を変える", "かえる");
  byId("sources-title").textContent = word("Sources and limits", "出典と注意", "くわしい せつめい");
}

/** Offers the place of an old answer, since the reader may no longer be there. */
export function offerAgain(spot, choose) {
  const label =
    spot?.name && word(`Last time: ${spot.name}`, `前回の場所：${spot.name}`, `まえの ばしょ：${spot.name}`);
  patch(byId("again"), label && button(label, () => choose(spot)));
}
