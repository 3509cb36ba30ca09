// A zone's towns as its plan lists them, whether or not their boundaries are loaded.

import { downloadRow, present } from "../shared/answers.js";
import { get, Question } from "../shared/api.js";
import { button, el, failure, note, notice, tag } from "../shared/dom.js";
import { Table } from "../shared/table.js";
import { count, listed, officersCounts, say } from "../shared/text.js";

/** Returns a function that shows the zone of a slug. */
export function zoneList({ view, showTown }, node) {
  const title = say("The zone's towns", "区域に含まれる町丁・字");
  const towns = new Question(async (slug) => slug && get(`zones/${slug}/towns`));
  const table = new Table(view, "zone_sort", () => redraw());
  const name = (town) => [
    town.code ? button(town.name, () => showTown(town.code), { class: "link" }) : town.name,
    town.marked && " ※",
    town.partly_included && tag(say("in part", "一部")),
    el(
      "small",
      {},
      [
        town.jurisdiction !== view.state.jurisdiction && town.jurisdiction_name,
        town.note.replace(/^※\s*/, ""),
      ]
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
      label: say("Residents", "人口"),
      largestFirst: true,
      value: (town) => town.population,
      show: (town) => count(town.population),
    },
  ];

  const draw = ({ summary, results, shore, unknown }) => [
    el("h3", {}, title),
    el(
      "p",
      { class: "counts" },
      listed(
        [
          say("Towns: ", "町丁・字数 ") + count(summary.towns),
          say("residents: ", "人口 ") + count(summary.population),
          officersCounts(summary),
        ].filter(Boolean),
      ),
    ),
    unknown.length > 0 && notice(unknown.map((gap) => el("span", {}, gap.name, say(": ", "："), gap.note))),
    el(
      "ul",
      { class: "rows" },
      shore.map((strip) => el("li", {}, `${strip.jurisdiction_name} ${strip.name}`, note(strip.note))),
    ),
    results.length > 0 && table.draw(title, columns, results),
    el(
      "div",
      { class: "downloads" },
      downloadRow(say("Download the zone's towns", "区域の町丁・字を保存"), `zones/${summary.zone}/towns`),
    ),
  ];

  view.declare("zone_sort", "name");
  const redraw = present(towns, node, draw, ({ message }) => failure(message, towns.retry));
  view.watch(["zone_sort"], redraw);
  return (slug) => towns.ask(slug);
}
