// Whose desk it is, drafting on shaking alone, and drills.

import { button, choices, el, field, note } from "../shared/dom.js";
import { complain, config, here } from "../shared/page.js";
import { CLASSES, say } from "../shared/text.js";
import { practiceLink } from "./practice-link.js";

export function governmentChooser({ jurisdiction }) {
  const others = config.jurisdictions.filter(({ code }) => code !== jurisdiction);
  if (!others.length) return el("span", { class: "whose" }, config.start_name);
  const listed = config.jurisdictions.map(({ code, name }) => [code, name]);
  // A region's own account has no entry among the governments.
  if (others.length === listed.length) listed.unshift([jurisdiction, config.start_name]);
  return el(
    "select",
    {
      class: "whose",
      "aria-label": say("Government", "団体"),
      onchange: (event) => location.assign(here({ jurisdiction: event.target.value })),
    },
    choices(listed, jurisdiction),
  );
}

export const assumeChooser = (onchange) =>
  el("select", { id: "assume", onchange }, choices([["", say("No", "しない")], ...Object.entries(CLASSES)]));

export const assumeField = (chooser) =>
  field(
    say(
      "After strong or long shaking, draft without waiting for JMA, as for",
      "強い揺れ・長い揺れのとき、気象庁の発表を待たずに発令案を作る",
    ),
    chooser,
  );

export function drillPanel(desk) {
  const { jurisdiction, drill } = desk;
  const start = () =>
    desk.act("drills", { jurisdiction }).then(
      () => location.assign(here({ jurisdiction, drill: 1 })),
      ({ message }) => complain(message),
    );
  return [
    note(
      say(
        "A drill plays an advisory that grows into a major warning. Nothing of it is published.",
        "訓練では、津波注意報から大津波警報までを再現します。内容は公開されません。",
      ),
    ),
    button(
      drill ? say("Start the drill again", "訓練をやり直す") : say("Start a drill", "訓練を始める"),
      start,
    ),
    drill && [
      el(
        "a",
        { href: here({ jurisdiction, drill: null }) },
        say("Leave the drill", "訓練を終えて本番の画面へ"),
      ),
      practiceLink(),
    ],
  ];
}
