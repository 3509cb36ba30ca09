import { present } from "./answers.js";
import { el, note } from "./dom.js";
import { say } from "./text.js";

export function sources({ tabs, below }) {
  present(below, tabs.add("sources", say("Sources", "出典・注意")), (answers) =>
    provenance(...answers.flatMap(({ towns, facilities, comparison }) => [comparison ?? towns, facilities])),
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
