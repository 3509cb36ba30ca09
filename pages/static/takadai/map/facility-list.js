import { downloads, present, waterName } from "../shared/answers.js";
import { button, el, note, tag } from "../shared/dom.js";
import { Fold, Table } from "../shared/table.js";
import { count, depth, listed, metres, roughness, say } from "../shared/text.js";

export function facilityList({ config, view, below, showPlace }) {
  const title = say("Facilities", "施設");
  const table = new Table(view, "facility_sort", () => redraw());
  const possibly = new Fold("facilities-possibly");
  const unknown = new Fold("facilities-unknown");
  const kindName = (kind) => config.kinds[kind] ?? kind;

  const name = (row) => [
    button(row.name, () => showPlace([row.lon, row.lat], [el("h3", {}, row.name), note(row.position_note)]), {
      class: "link",
      "data-key": row.id,
    }),
    row.uncertain && tag(say("within error", "誤差内")),
    el("small", {}, listed([kindName(row.kind), roughness(row.precision)].filter(Boolean))),
  ];
  const height = (key, label) => ({
    key,
    label,
    value: (row) => row[`${key}_m`],
    show: (row) => metres(row[`${key}_m`]),
  });
  const columns = [
    { key: "name", label: say("Facility", "名称"), value: (row) => row.name, show: name },
    height("ground", say("Ground", "標高")),
    { ...height("depth", say("Depth", "浸水深")), largestFirst: true, show: (row) => depth(row, metres) },
  ];

  const draw = (answers) => {
    const [{ query, facilities }] = answers;
    const kinds = Object.entries(facilities.summary.by_kind ?? {}).filter(([, number]) => number);
    return [
      facilities.results.length
        ? [
            note(
              waterName(query),
              say(": ", "："),
              listed(kinds.map(([kind, number]) => `${kindName(kind)} ${count(number)}`)),
            ),
            table.draw(title, columns, facilities.results),
          ]
        : el("p", { class: "empty" }, emptiness(facilities.summary)),
      possibly.draw(
        say("Possibly below, within the terrain's error", "標高の誤差で浸水のおそれがある施設"),
        facilities.possibly_below,
        name,
      ),
      unknown.draw(say("Could not be judged", "判定できない施設"), facilities.unknown, (row) => [
        row.name,
        note(row.note),
      ]),
      downloads("facilities/below", answers),
    ];
  };

  view.declare("facility_sort", "-depth");
  const node = el("div", { id: "facility-list" });
  const redraw = present(below, node, draw);
  view.watch(["facility_sort"], redraw);
  return node;
}

function emptiness({ facilities, facilities_below }) {
  if (!facilities) return say("No facilities are loaded here.", "施設は登録されていません。");
  if (facilities_below == null)
    return say("Which facilities the water reaches is unknown.", "この想定の範囲内の施設は不明です。");
  return say(
    "None of the facilities that could be judged is inside this scenario.",
    "判定できた施設に、この想定の範囲内のものはありません。",
  );
}
