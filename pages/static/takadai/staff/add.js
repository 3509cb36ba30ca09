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

function addition({ jurisdiction, name, at, state, doing, share, lines }) {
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
    lines.length > 0 &&
      el("p", { class: `prose notice ${state === "failed" ? "refused" : "done"}` }, lines.join("\n")),
  );
}

const refresh = poll(
  () => get("additions"),
  (found) => fill(byId("additions"), found ? found.results.map(addition) : failure(NO_ANSWER)),
);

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
