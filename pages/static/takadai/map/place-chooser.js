import { byId, el, fill } from "../shared/dom.js";
import { notify } from "../shared/map/leaflet-map.js";
import { say } from "../shared/text.js";
import { firstTab } from "./views.js";

export function jurisdictions({ config, view }) {
  const known = new Map(config.jurisdictions.map((one) => [one.code, one]));
  const jurisdiction = () => known.get(view.state.jurisdiction);
  const select = byId("jurisdiction");
  const title = document.title;

  view.declare("jurisdiction", null);
  const asked = view.state.jurisdiction;
  // The sixth digit of a local government's code is only a check digit.
  const code = [asked, asked?.replace(/^(\d{5})\d$/, "$1"), config.start, ...known.keys()].find((one) =>
    known.has(one),
  );
  view.set({ jurisdiction: code });
  if (asked && !asked.startsWith(code)) {
    const { name } = jurisdiction();
    notify(
      "jurisdiction",
      say(`${asked} is not loaded. This is ${name}.`, `${asked} は未登録のため、${name}を表示しています。`),
    );
  }

  fill(select, options(known));
  select.addEventListener("change", () => {
    notify("jurisdiction");
    const place = known.get(select.value);
    const waters = { scenario: place.official_map, compare_scenario: null };
    const tab = view.state.tab === firstTab(jurisdiction()) ? firstTab(place) : view.state.tab;
    view.assume("tab", firstTab(place));
    view.set({
      jurisdiction: place.code,
      map: null,
      town: null,
      at: null,
      zone: null,
      area: "",
      tab,
      ...waters,
    });
  });
  view.watch(["jurisdiction"], () => {
    select.value = jurisdiction().code;
    byId("fictional").hidden = !jurisdiction().fictional;
    document.title = `${jurisdiction().name} ${title}`;
  });
  return { jurisdiction };
}

/** One group for each prefecture, with wards under their city's name. */
function options(known) {
  const groups = new Map();
  for (const one of known.values()) {
    const lineage = [one];
    while (known.has(lineage[0].parent)) lineage.unshift(known.get(lineage[0].parent));
    const top = lineage[0].kind === "prefecture" ? lineage.shift() : null;
    const label =
      lineage.map(({ name }) => name).join(" ") || say(`${one.name} (all)`, `${one.name}（全域）`);
    if (!groups.has(top)) groups.set(top, []);
    groups.get(top).push(el("option", { value: one.code }, label));
  }
  return [...groups].map(([top, members]) => (top ? el("optgroup", { label: top.name }, members) : members));
}
