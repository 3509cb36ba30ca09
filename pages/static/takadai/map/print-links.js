// The print dialog: the atlas, the one-sheet map and the appendix, for the place and the water on the screen.

import { isSimulated, waterName, waterOf } from "../shared/answers.js";
import { get, Question } from "../shared/api.js";
import { button, byId, choices, el, failure, fill, notice } from "../shared/dom.js";
import { lang, say } from "../shared/text.js";
import { goesByZones } from "./views.js";

export function print({ config, view, jurisdiction, zones, scenarios }) {
  const [dialog, paper, district] = ["print", "print-paper", "print-district"].map(byId);
  const districts = new Question(({ code, town }) => districtsOf(config, code, town, zones.all()));

  /** The official map, else the highest level on record, as changes to the view. */
  function largest() {
    const { official_map } = jurisdiction();
    if (official_map) return { scenario: official_map };
    const levels = (scenarios.state.value ?? [])
      .map(({ properties }) => properties)
      .filter((one) => one.level_m != null);
    const [top] = levels.sort((a, b) => b.level_m - a.level_m);
    return top && { scenario: null, level: top.level_m, basis: top.basis };
  }
  function notLargest() {
    const [top, { level, scenario }] = [largest(), view.state];
    if (goesByZones(jurisdiction()) || !scenarios.state.value) return null;
    if (!top)
      return notice(
        say(
          "The largest tsunami is not on record. Record it before you print for residents.",
          "最大の想定が未登録です。住民に配る前に、「想定と数値」で登録してください。",
        ),
      );
    if (top.scenario ? scenario && !isSimulated(scenario) : !scenario && level >= top.level) return null;
    return notice(
      el("span", {}, say("This is not the largest tsunami expected. ", "これは最大の想定ではありません。")),
      button(say("Print the largest", "最大の想定に切り替える"), () => view.set(top)),
    );
  }

  function link() {
    const place = jurisdiction();
    const asked = { jurisdiction: place.code, ...waterOf(view.state), lang };
    const part = Object.fromEntries(new URLSearchParams(district.value));
    const mappable = Boolean(part.jurisdiction) || ["municipality", "ward"].includes(place.kind);
    byId("print-maps").hidden = !mappable;
    byId("print-choose").hidden = mappable;
    const drawn = new URLSearchParams({ ...asked, ...part, paper: paper.value });
    byId("print-atlas").href = `/print/atlas.pdf?${drawn}`;
    byId("print-map").href = `/print/map.pdf?${drawn}`;
    byId("print-appendix").href = `/print/appendix.xlsx?${new URLSearchParams(asked)}`;
    const what = goesByZones(place) ? say("the plan's zones", "計画の区域") : waterName(waterOf(view.state));
    byId("print-subject").textContent = say(`What is printed: ${what}`, `印刷する内容：${what}`);
    fill(byId("print-lesser"), notLargest());
  }

  districts.listen(({ value = [], error }) => {
    fill(
      district,
      choices(
        [["", say(`All of ${jurisdiction().name}`, `${jurisdiction().name}の全域`)], ...value],
        district.value,
      ),
    );
    fill(byId("print-failure"), error && failure(error.message, districts.retry));
    link();
  });
  const refresh = () =>
    dialog.open && districts.ask({ code: jurisdiction().code, town: view.state.town }, jurisdiction().code);
  const open = () => {
    dialog.showModal();
    refresh();
  };
  byId("print-open").addEventListener("click", open);
  dialog.addEventListener("change", link);
  dialog.addEventListener("close", () => view.set({ print: null }));
  zones.loaded.listen(refresh);
  view.watch(["jurisdiction", "level", "basis", "scenario"], link);
  view.declare("print", null);
  // A link that only says to print is for residents, so it gets the largest tsunami.
  let isWaterUnsaid =
    view.state.print && !["level", "scenario"].some((name) => new URLSearchParams(location.search).has(name));
  scenarios.listen(({ value }) => {
    if (value && isWaterUnsaid) {
      isWaterUnsaid = false;
      view.set(largest() ?? {});
    }
    link();
  });
  if (view.state.print) open();
}

/** [parameters, label] for the town that is selected, the places within this one, and its zones. */
async function districtsOf(config, code, town, zones) {
  const within = config.jurisdictions
    .filter(({ parent }) => parent === code)
    .map((one) => [`jurisdiction=${one.code}`, one.name]);
  const chosen = town && (await get(`towns/${town}`));
  const name = chosen?.properties.name;
  return [
    ...(chosen
      ? [
          [
            `town=${town}&jurisdiction=${chosen.properties.jurisdiction}`,
            say(`Around ${name}`, `${name} 周辺`),
          ],
        ]
      : []),
    ...within,
    ...zones.filter((zone) => zone.geometry).map((zone) => [`zone=${zone.slug}`, zone.name]),
  ];
}
