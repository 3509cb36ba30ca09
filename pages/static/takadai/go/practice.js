// Practice from a drill's link: its token, and the marks that tell it from the real thing.

import { byId, el, fill } from "../shared/dom.js";
import { pageWith, showLanguages } from "./languages.js";
import { DRILL, word } from "./words.js";

const REAL_TITLE = document.title;
let token = new URLSearchParams(location.search).get("practice") || null;

export const ENDINGS = {
  real: word(
    "This is not a drill. What follows is real.",
    "これは訓練ではありません。実際の情報です。",
    "れんしゅうでは ありません。ほんとうの おしらせです。",
  ),
  expired: word(
    "The practice link is no longer valid. This is the real page.",
    "訓練用のリンクは無効です。これは本番のページです。",
    "れんしゅうの リンクは つかえません。これは ほんとうの ページです。",
  ),
};

/** Null on the real page. */
export const practiceToken = () => token;

export const isBadToken = (error) => error.body?.parameter === "practice";

export function markPractice() {
  document.title = token ? `【${DRILL}】${REAL_TITLE}` : REAL_TITLE;
  byId("drill-band").hidden = !token;
  byId("drill-band").textContent = word(
    "DRILL (訓練): this is not real",
    "訓練　実際の情報ではありません",
    "訓練（れんしゅう）です",
  );
}

/** Turns this into the real page, also for a reload or a change of language. */
export function endPractice(why) {
  token = null;
  history.replaceState(null, "", pageWith({ practice: null }));
  showLanguages();
  markPractice();
  fill(byId("not-drill"), el("p", {}, why));
}
