// Adding a place: start the job, and watch it.

import { get, NO_ANSWER, send } from "../shared/api.js";
import { byId, el, failure, fill, note } from "../shared/dom.js";
import { poll } from "../shared/live.js";
import { config } from "../shared/page.js";
import { lang, say } from "../shared/text.js";
import { dateAndTime } from "../shared/times.js";

const STATES = {
  running: say("Under way", "実行中"),
  done: say("Done", "完了"),
  failed: say("Failed, wholly or in part", "一部または全部が失敗"),
};
const form = byId("add");

/** Which files to bring in place of the download, each with a button that imports it for this place. */
function byHand(jurisdiction) {
  const files = document.importNode(byId("by-hand").content, true);
  for (const link of files.querySelectorAll("a[data-kind]"))
    link.search = new URLSearchParams({ kind: link.dataset.kind, jurisdiction, lang });
  return files;
}

/** The last entry begins with what went wrong. The rest, with its commands, is for whoever runs the server. */
function howItFailed({ jurisdiction, lines }, isLatest) {
  return [
    lines.length > 0 && el("p", { class: "notice refused" }, lines.at(-1).split("\n")[0]),
    isLatest && byHand(jurisdiction),
    el(
      "details",
      {},
      el("summary", {}, say("The full log, for your IT staff", "くわしい記録（情報システム担当向け）")),
      el("p", { class: "prose notice" }, lines.join("\n")),
    ),
  ];
}

function addition(job, index, jobs) {
  const { jurisdiction, name, at, state, doing, share, lines } = job;
  const isLatest = jobs.findIndex((other) => other.jurisdiction === jurisdiction) === index;
  const link = (path, label) =>
    el("a", { href: `${path}?${new URLSearchParams({ jurisdiction, lang })}` }, label);
  return el(
    "section",
    { class: "stack step" },
    el("h2", {}, `${name}: ${STATES[state]}`, el("small", {}, dateAndTime(at))),
    state === "running"
      ? el(
          "div",
          {},
          el("progress", { value: share, "aria-label": name }),
          note(doing || say("Waiting to start", "開始を待っています")),
        )
      : el(
          "p",
          { class: "inline" },
          link("/", say("Open its map", "地図を開く")),
          link("/readiness/", say("What it still needs", "次にすること")),
        ),
    state === "failed"
      ? howItFailed(job, isLatest)
      : lines.length > 0 && el("p", { class: "prose notice done" }, lines.join("\n")),
  );
}

let shown;

/** Drawing the same answer again would close a log that is being read. */
function show(found) {
  const answer = JSON.stringify(found ?? null);
  if (answer === shown) return;
  shown = answer;
  fill(byId("additions"), found ? found.results.map(addition) : failure(NO_ANSWER));
}

const refresh = poll(() => get("additions"), show);

form.elements.place.value =
  config.jurisdictions.find(({ code, fictional }) => code === config.start && !fictional)?.name ?? "";
form.addEventListener("submit", (event) => {
  event.preventDefault();
  fill(byId("trouble"));
  send("POST", "additions", { place: form.elements.place.value }).then(refresh, ({ message }) =>
    fill(byId("trouble"), failure(message)),
  );
});
refresh();
