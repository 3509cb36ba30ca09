// The place's zones, and the choice of one, which the views of a zone and of the plan share.

import { present } from "../shared/answers.js";
import { Question, records } from "../shared/api.js";
import { choices, el, failure, fill } from "../shared/dom.js";
import { lang, say } from "../shared/text.js";
import { chosenZone } from "./views.js";

export function zones({ view, map }) {
  const loaded = new Question((jurisdiction) => records("zones", { jurisdiction }));
  view.declare("zone", null);
  view.watch(["jurisdiction", "data"], ({ jurisdiction }) => loaded.ask(jurisdiction));
  const all = () =>
    loaded.state.value?.map(({ geometry, properties }) => ({ ...properties, geometry })) ?? [];
  const chosen = () => chosenZone(all(), view.state.zone);

  /** Fills a tab with a select, and with `body` while there is a zone. `show` is told the zone, or null once the tab is closed. */
  function zoneTab(panel, label, body, style, show) {
    const select = el("select", { "aria-label": label, onchange: () => view.set({ zone: select.value }) });
    const [status, chooser] = [el("div"), el("div", { class: "field" }, select)];
    const outline = L.geoJSON(null, { pane: "areas", style, interactive: false }).addTo(map);
    panel.classList.add("stack");
    panel.append(status, chooser, body);
    present(
      loaded,
      status,
      (found) => !found.length && none(view),
      ({ message }) => failure(message, loaded.retry),
    );
    const draw = () => {
      const zone = view.state.tab === panel.id ? chosen() : null;
      chooser.hidden = body.hidden = !zone;
      fill(
        select,
        choices(
          all().map(({ slug, name }) => [slug, name]),
          zone?.slug,
        ),
      );
      outline.clearLayers();
      if (zone?.geometry) outline.addData(zone.geometry);
      show(zone);
    };
    loaded.listen(({ value, busy }) => (!busy || !value) && draw());
    view.watch(["zone", "tab"], draw);
  }
  return { zones: { loaded, all, zoneTab } };
}

function none(view) {
  const tasks = `/readiness/?${new URLSearchParams({ jurisdiction: view.state.jurisdiction, lang })}#zones`;
  return el(
    "p",
    { class: "empty" },
    say("No zone is loaded here. ", "避難対象の区域はまだ登録されていません。"),
    el("a", { href: tasks }, say("Staff can add one", "登録する（職員用）")),
  );
}
