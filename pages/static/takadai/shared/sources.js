// An answer's caveats and sources.

import { el, note } from "./dom.js";
import { say } from "./text.js";

const opened = new Set();

/**
 * One line that opens on all that must be known about some answers, and stays as it was left when redrawn.
 * `doubts` say what could not be judged, and lead the line. `remarks` follow them.
 */
export function caveatLine(name, answers, doubts = [], remarks = []) {
  const own = [...doubts, ...remarks].filter(Boolean);
  const lead = own[0] ?? answers.flatMap((answer) => answer.caveats)[0];
  const ontoggle = ({ target }) => opened[target.open ? "add" : "delete"](name);
  return el(
    "details",
    { class: doubts.some(Boolean) ? "caveat-line doubt" : "caveat-line", open: opened.has(name), ontoggle },
    el("summary", { "data-key": name }, el("b", {}, say("Caveats: ", "注意・出典：")), lead),
    el("div", {}, provenance({ caveats: own, sources: [] }, ...answers)),
  );
}

/** The caveats and sources of some answers, each once. */
export function provenance(...answers) {
  const caveats = new Set(answers.flatMap((answer) => answer.caveats));
  const used = new Map(answers.flatMap((answer) => answer.sources).map((one) => [JSON.stringify(one), one]));
  return [
    el("h3", {}, say("Read with care", "ご利用上の注意")),
    el(
      "ul",
      { class: "caveats" },
      [...caveats].map((text) => el("li", {}, text)),
    ),
    used.size > 0 && el("h3", {}, say("Sources", "出典")),
    el("ul", { class: "rows" }, [...used.values()].map(source)),
  ];
}

function source({ title, credit, date, accuracy, note: remark }) {
  const details = [credit, date ?? say("Date unknown", "時点不明"), accuracy].filter(Boolean);
  return el("li", {}, title, note(details.join(" · ")), remark && note(remark));
}
