// The view of what is inside a zone: its towns as the plan lists them, loaded or not, and its facilities.

import { downloadRow, present } from "../shared/answers.js";
import { get, Question } from "../shared/api.js";
import { button, colour, el, failure, fill, note, swatch, tag, tint } from "../shared/dom.js";
import { caveatLine } from "../shared/sources.js";
import { Fold, Table } from "../shared/table.js";
import { switcher } from "../shared/tabs.js";
import {
  CLASSES,
  count,
  exactMetres,
  listed,
  officersCounts,
  PURPOSES,
  roughness,
  say,
} from "../shared/text.js";
import { LISTS } from "./summary.js";
import { labelsAmong } from "./town-labels.js";

const FILL_OPACITY = 0.28;

export function zoneView(app) {
  const { view, tabs, zones, legendPart } = app;
  const inside = new Question(async (zone) => {
    if (!zone) return null;
    const [towns, facilities] = await Promise.all(
      ["towns", "facilities"].map((what) => get(`zones/${zone.slug}/${what}`)),
    );
    return { zone, towns, facilities };
  });
  view.declare("zone_sort", "name");
  const [answer, list] = [el("div", { id: "zone-answer", class: "stack" }), el("div", { id: "zone-list" })];
  const table = new Table(view, "zone_sort", () => redraw());
  const unknown = new Fold("zone-unknown");
  present(inside, answer, summary, ({ message }) => failure(message, inside.retry));
  const redraw = present(
    inside,
    list,
    (found) =>
      view.state.list === "towns" ? townList(app, table, found) : facilityList(app, table, unknown, found),
    () => null,
  );
  view.watch(["zone_sort", "list"], redraw);

  const keys = legendPart("zone-keys");
  const style = { color: colour("target"), weight: 1, fillOpacity: FILL_OPACITY, className: "chosen-zone" };
  const body = el(
    "div",
    { class: "stack" },
    answer,
    switcher(view, "list", LISTS, say("List", "一覧")),
    list,
  );
  zones.zoneTab(
    tabs.add("zone", say("In a zone", "区域")),
    say("Zone", "調べる区域"),
    body,
    style,
    (zone) => {
      inside.ask(zone, zone?.slug);
      fill(
        keys,
        zone?.geometry &&
          el(
            "ul",
            { class: "keys" },
            el("li", {}, swatch(tint(colour("target"), FILL_OPACITY)), el("b", {}, zone.name)),
          ),
      );
    },
  );
}

function summary({ zone, towns, facilities }) {
  const figure = (id, label, value) =>
    el(
      "div",
      {},
      el("dt", {}, label),
      el("dd", { id, class: value == null ? "figure unknown" : "figure" }, count(value)),
    );
  const facts = [
    PURPOSES[zone.purpose],
    zone.level_m != null &&
      say(`drawn for T.P. ${exactMetres(zone.level_m)}`, `想定水位 T.P. ${exactMetres(zone.level_m)}`),
    zone.classes.length
      ? listed(zone.classes.map((name) => CLASSES[name]))
      : say("tied to no warning", "対象の警報は未設定"),
    officersCounts(towns.summary),
  ];
  const gaps = towns.unknown.map(({ name, note: why }) => `${name}${say(": ", "：")}${why}`);
  return [
    el(
      "dl",
      { class: "figures" },
      figure("zone-towns", say("Towns", "町丁・字"), towns.summary.towns),
      figure("zone-people", say("Residents (est.)", "居住者（推計）"), towns.summary.population_inside),
      figure("zone-facilities", say("Facilities", "施設"), facilities.summary.facilities),
    ),
    note(facts.filter(Boolean).join(" ／ ")),
    caveatLine("zone", [towns, facilities], gaps, [
      say("Water may reach beyond a zone.", "区域の外でも浸水することがあります。"),
    ]),
  ];
}

const download = (label, zone, what) =>
  el("div", { class: "downloads" }, downloadRow(label, `zones/${zone.slug}/${what}`));

/** The plan's words on a town, less the mark and the bare 一部 that its row shows anyway. */
const qualifierOf = (town) =>
  town.share_inside == null ? town.note.replace(/^※\s*/, "").replace(/^一部(?:[、\s]+|$)/, "") : "";

function townList({ view, showTown }, table, { zone, towns: { results, shore } }) {
  const label = labelsAmong(results);
  const inPart = say("in part", "一部");
  const name = (town) => [
    town.code ? button(label(town), () => showTown(town.code), { class: "link" }) : town.name,
    town.marked && " ※",
    town.partly_included && !qualifierOf(town).includes(inPart) && tag(inPart),
    el(
      "span",
      { class: "note" },
      [" ", town.jurisdiction !== view.state.jurisdiction && town.jurisdiction_name, qualifierOf(town)]
        .filter(Boolean)
        .join(" "),
    ),
  ];
  const columns = [
    {
      key: "name",
      label: say("Town", "名称"),
      value: (town) => `${town.jurisdiction} ${town.name}`,
      show: name,
    },
    {
      key: "people",
      label: say("Residents inside", "区域内の居住者"),
      largestFirst: true,
      value: (town) => town.population_inside,
      show: (town) => count(town.population_inside),
    },
  ];
  return [
    results.length > 0 && table.draw(say("The zone's towns", "区域に含まれる町丁・字"), columns, results),
    el(
      "ul",
      { class: "rows" },
      shore.map((strip) => el("li", {}, `${strip.jurisdiction_name} ${strip.name}`, note(strip.note))),
    ),
    download(say("Download the zone's towns", "区域の町丁・字を保存"), zone, "towns"),
  ];
}

function facilityList({ config, showPlace }, table, unknown, { zone, facilities }) {
  const name = (row) => [
    button(row.name, () => showPlace([row.lon, row.lat], [el("h3", {}, row.name), note(row.position_note)]), {
      class: "link",
    }),
    el("small", {}, roughness(row.precision)),
  ];
  const kind = (row) => config.kinds[row.kind] ?? row.kind;
  const columns = [
    { key: "name", label: say("Facility", "名称"), value: (row) => row.name, show: name },
    { key: "kind", label: say("Kind", "種類"), value: kind, show: kind },
  ];
  return [
    facilities.results.length
      ? table.draw(say("The zone's facilities", "区域内の施設"), columns, facilities.results)
      : el(
          "p",
          { class: "empty" },
          say("No facility is known to be inside.", "区域内とわかっている施設はありません。"),
        ),
    unknown.draw(say("Could not be judged", "判定できない施設"), facilities.unknown, (row) => [
      row.name,
      note(row.note),
    ]),
    download(say("Download the zone's facilities", "区域の施設を保存"), zone, "facilities"),
  ];
}
