// The resident's page. A position goes to the server for its answer, and is kept only on this phone.

import { get } from "../shared/api.js";
import { button, byId, el, field, fill, note, refusal } from "../shared/dom.js";
import { banners, follow } from "../shared/live.js";
import { config } from "../shared/page.js";
import { show } from "./answer.js";
import { PLAIN_LIVE, word } from "./words.js";

const KEPT = "takadai-last-answer";
const ROUGH_M = 100;
const { start } = config;
const water = Object.fromEntries(
  [...new URLSearchParams(location.search)].filter(([name]) =>
    ["level_m", "scenario", "zone"].includes(name),
  ),
);
const address = el("input", {
  id: "address",
  type: "search",
  required: true,
  autocomplete: "off",
  enterkeyhint: "search",
});
let latest = 0;

const tell = (...children) => fill(byId("status"), children);
const refuse = (text) => tell(refusal(text));

/** Storage can be switched off, and the page must work all the same. */
function memory(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

// An order or a shelter's closing changes where to go, so an answer holds only for the facts it was asked under.
const factsOf = ({ orders, shelters }) =>
  JSON.stringify([orders, shelters.map(({ id, shelter_status }) => [id, shelter_status])]);
let [shown, facts] = [null, factsOf({ orders: [], shelters: [] })];
const renew = () => shown && shown.facts !== facts && attempt(shown.again);

// Once the reader's own municipality is known, its warnings and orders take the place of the site's.
const watch = follow((live) => {
  fill(byId("live"), banners(live, PLAIN_LIVE));
  if (live.orders) facts = factsOf(live);
  renew();
});
watch(start);

function display(result, kept) {
  const forget = () => {
    memory((storage) => storage.removeItem(KEPT));
    display(null);
  };
  byId("answer").hidden = !result;
  fill(
    byId("answer"),
    result && [
      show(result, kept),
      button(word("Forget this answer", "この結果を端末から消す", "この こたえを けす"), forget),
    ],
  );
}

const recall = () =>
  display(
    memory((storage) => JSON.parse(storage.getItem(KEPT))),
    true,
  );

/** Only the last thing asked is shown, and never under an earlier answer. */
async function attempt(work) {
  const mine = ++latest;
  shown = null;
  display(null);
  tell(el("p", {}, word("Looking…", "調べています…", "しらべています…")));
  try {
    const finish = await work();
    if (mine === latest) finish();
  } catch (error) {
    if (mine !== latest) return;
    refuse(error.message);
    recall();
  }
}

/** Where no height is loaded, a zone that holds the point still tells the reader to leave it. */
async function routeFrom(point) {
  const answer = await get("evacuation/route", { ...point, ...water });
  if (answer.here !== "unknown" || answer.destination || Object.keys(water).length) return answer;
  const { zones } = await get("place", point);
  const widest = zones.find(({ purpose }) => purpose === "caution") ?? zones[0];
  return widest ? get("evacuation/route", { ...point, zone: widest.slug }) : answer;
}

async function answerAt({ lon, lat }, place, doubt) {
  const asked = { facts, again: () => answerAt({ lon, lat }, place, doubt) };
  const result = { answer: await routeFrom({ lon, lat }), place, doubt, time: Date.now() };
  return () => {
    memory((storage) => storage.setItem(KEPT, JSON.stringify(result)));
    tell();
    shown = asked;
    watch(result.answer.jurisdiction ?? start);
    display(result, false);
    byId("answer").focus();
    renew();
  };
}

const ROUGH = word(
  "Only the neighbourhood was found. The answer at your own door may differ.",
  "おおよその位置での結果です。実際の場所では違うことがあります。",
  "だいたいの ばしょの こたえです。あなたの いる ところは ちがうかも しれません。",
);

const answerFor = (match) => answerAt(match, match.name, match.precision === "town" && ROUGH);

async function lookUp() {
  const { results, summary } = await get("geocode", { q: address.value, jurisdiction: start });
  const placed = results.filter(({ lon }) => lon != null);
  if (!placed.length)
    return () =>
      refuse(
        word(
          "That address was not found. Try the town's name.",
          "住所が見つかりません。町名から入力してください。",
          "じゅうしょが 見つかりません。まちの なまえを いれてください。",
        ),
      );
  if (!summary.ambiguous) return answerFor(placed[0]);
  return () =>
    tell(
      el(
        "div",
        { class: "stack" },
        word("Which one?", "どちらですか？", "どれですか？"),
        placed.map((match) => button(match.name, () => attempt(() => answerFor(match)))),
      ),
    );
}

async function locate() {
  const { coords } = await new Promise((resolve, reject) => {
    const failed = () =>
      reject(
        new Error(
          word(
            "Your position could not be read. Type an address.",
            "現在地を取得できません。住所を入力してください。",
            "いまの ばしょが わかりません。じゅうしょを いれてください。",
          ),
        ),
      );
    if (!navigator.geolocation) failed();
    navigator.geolocation?.getCurrentPosition(resolve, failed, { enableHighAccuracy: true, timeout: 10_000 });
  });
  return answerAt(
    { lon: coords.longitude.toFixed(5), lat: coords.latitude.toFixed(5) },
    word("Where you are", "現在地", "いま いる ところ"),
    coords.accuracy > ROUGH_M && ROUGH,
  );
}

function submit(event) {
  event.preventDefault();
  attempt(lookUp);
}

fill(
  byId("ask"),
  button(word("Use where I am", "現在地で調べる", "いま いる ばしょで しらべる"), () => attempt(locate), {
    class: "primary",
  }),
  el(
    "form",
    { onsubmit: submit },
    field(word("Or type an address", "または住所を入力", "じゅうしょで しらべる"), address),
    el("button", {}, word("Find", "調べる", "しらべる")),
  ),
  note(
    word(
      "Your position is not recorded. Only this phone keeps the last answer.",
      "位置は記録されません。最後の結果は、この端末にだけ残ります。",
      "あなたの ばしょは きろく しません。",
    ),
  ),
);
recall();

// The page's own files are handed over for keeping, since they were fetched before the worker began.
navigator.serviceWorker?.register("/go/offline.js").then(
  async () => {
    const files = performance
      .getEntriesByType("resource")
      .map(({ name }) => name)
      .filter((name) => name.includes("/static/"));
    (await navigator.serviceWorker.ready).active.postMessage([location.href, ...files]);
  },
  () => {},
);
