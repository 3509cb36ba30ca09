// The government that a staff page is about, with a way to choose another and back to the list of tasks.

import { byId, choices, el, fill } from "../shared/dom.js";
import { config, here } from "../shared/page.js";
import { lang, say } from "../shared/text.js";

/** Whether there is a government to show. */
export function showWhose() {
  const { start, start_name, jurisdictions } = config;
  const tasks = `/readiness/?${new URLSearchParams({ jurisdiction: start ?? "", lang })}`;
  const select = el(
    "select",
    {
      "aria-label": say("Government", "団体"),
      onchange: () => location.assign(here({ jurisdiction: select.value })),
    },
    choices(
      jurisdictions.map(({ code, name }) => [code, name]),
      start,
    ),
  );
  fill(
    byId("whose"),
    jurisdictions.length > 1
      ? select
      : el("b", { class: "verdict" }, start_name ?? say("No place is loaded", "地域が未登録です")),
    el("a", { href: tasks }, say("Back to the tasks", "準備の状況に戻る")),
  );
  return Boolean(start);
}
