import { comparisonQuery, downloadRow, downloads, present, sideName } from "../shared/answers.js";
import { button, el, note, tag } from "../shared/dom.js";
import { Fold, Table } from "../shared/table.js";
import { count, exactMetres, metres, percent, say, signed, UNKNOWN } from "../shared/text.js";
import { labelsAmong } from "./town-labels.js";

export function townList({ view, below, showTown }) {
  const title = say("Towns", "町丁・字");
  const table = new Table(view, "sort", () => redraw());
  const possibly = new Fold("towns-possibly");
  const unknown = new Fold("towns-unknown");

  const named = (label) => (town) => [
    town.code && town.reason !== "no_towns"
      ? button(label(town), () => showTown(town.code), {
          class: "link",
          "data-key": town.code,
          "aria-current": town.code === view.state.town && "true",
        })
      : town.name,
    town.uncertain && tag(say("within error", "誤差内")),
    town.partly_covered && tag(say("partly covered", "一部データなし")),
    town.jurisdiction !== view.state.jurisdiction &&
      town.jurisdiction_name &&
      el("small", {}, town.jurisdiction_name),
  ];

  const draw = (answers) => {
    const [{ query, towns }, other] = answers;
    const rows = merged(answers);
    const name = named(labelsAmong([...rows, ...towns.possibly_below, ...towns.unknown]));
    return [
      rows.length ? table.draw(title, columns(answers, name), rows) : empty(towns.summary),
      possibly.draw(
        say("Possibly below, within the terrain's error", "標高の誤差で浸水のおそれがある町丁・字"),
        towns.possibly_below,
        (town) => [
          name({ ...town, uncertain: false }),
          note(say("Lowest ", "最低標高 "), exactMetres(town.lowest_m), " ± ", exactMetres(town.error_m)),
        ],
      ),
      unknown.draw(
        say("Could not be judged", "判定できない町丁・字"),
        (other?.comparison ?? towns).unknown,
        (town) => [name(town), note(town.note)],
      ),
      other ? comparisonDownload(query, other.query) : downloads("towns/below", answers),
    ];
  };

  view.declare("sort", "-people");
  const node = el("div", { id: "town-list" });
  const redraw = present(below, node, draw);
  view.watch(["sort", "town"], redraw);
  return node;
}

function comparisonDownload(first, other) {
  const label = say("Download the comparison", "比較の一覧を保存");
  return el(
    "div",
    { class: "downloads" },
    downloadRow(label, "towns/compare", comparisonQuery(first, other)),
  );
}

const empty = ({ towns_below }) =>
  el(
    "p",
    { class: "empty" },
    towns_below == null
      ? say("Which towns the water reaches is unknown.", "この想定の範囲内の町丁・字は不明です。")
      : say(
          "None of the towns that could be judged is inside this scenario.",
          "判定できた町丁・字に、この想定の範囲内のものはありません。",
        ),
  );

/** One row for each town that any of the waters reaches; `at` holds its result for each. */
function merged(answers) {
  const rows = new Map();
  answers.forEach(({ towns }, index) => {
    for (const town of towns.results) {
      if (!rows.has(town.code)) rows.set(town.code, { ...town, at: [] });
      rows.get(town.code).at[index] = town;
    }
  });
  return [...rows.values()];
}

function columns(answers, name) {
  const people = (index, key, label) => {
    const { unknown, possibly_below } = answers[index].towns;
    const absent = ({ code }) => {
      if (unknown.some((town) => town.code === code)) return UNKNOWN;
      return possibly_below.some((town) => town.code === code)
        ? say("Possibly", "誤差内")
        : say("Outside", "範囲外");
    };
    return {
      key,
      label,
      largestFirst: true,
      value: (row) => row.at[index]?.population_below,
      show: (row) => (row.at[index] ? count(row.at[index].population_below) : el("small", {}, absent(row))),
    };
  };
  const peopleAt = (index) => {
    const waters = answers.map(({ query }) => query);
    return [el("small", {}, sideName(waters[index], waters)), say("People", "居住者")];
  };
  const always = [
    { key: "name", label: say("Town", "名称"), value: (row) => row.name, show: name },
    {
      key: "lowest",
      label: say("Lowest", "最低標高"),
      value: (row) => row.lowest_m,
      show: (row) => metres(row.lowest_m),
    },
  ];
  if (answers.length > 1) {
    const changes = new Map(answers[1].comparison.results.map((town) => [town.code, town.population_change]));
    const change = {
      key: "change",
      label: say("Change", "増減"),
      largestFirst: true,
      value: (row) => changes.get(row.code),
      show: (row) => signed(changes.get(row.code)),
    };
    return [always[0], people(0, "people", peopleAt(0)), people(1, "compared", peopleAt(1)), change];
  }
  const share = {
    key: "share",
    label: say("Land", "面積比"),
    largestFirst: true,
    value: (row) => row.share_below,
    show: (row) => percent(row.share_below),
  };
  return [
    ...(answers[0].query.scenario ? always.slice(0, 1) : always),
    share,
    people(0, "people", say("People", "居住者")),
  ];
}
