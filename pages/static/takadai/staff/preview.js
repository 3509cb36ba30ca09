// An import's report as the officer checks it: counts, faults, the column matching, and the first rows on a map.

import { baseMap } from "../shared/map/base-map.js";
import { byId, choices, colour, el, field, fill, note, notice, swatch } from "../shared/dom.js";
import { Heights } from "../shared/map/height-tiles.js";
import { createMap, pin } from "../shared/map/leaflet-map.js";
import { config } from "../shared/page.js";
import { count, listed, say } from "../shared/text.js";
import { COUNTS, label, worded } from "./labels.js";

const MOST_FAULTS = 200;
const OUTCOMES = {
  become_refuges: ["refuge", say("Becomes a tsunami refuge", "新たに津波の避難先")],
  stay_refuges: ["shore", say("Already one", "すでに津波の避難先")],
  stop_being_refuges: ["danger", say("Stops being one", "津波の避難先でなくなる")],
  conditional: ["caution", say("Only on conditions", "条件付き")],
  not_refuges: ["muted", say("Not for tsunami", "津波の避難先ではない")],
};
const FIRST_COLUMNS = ["name", "tsunami", "tsunami_building", "capacity", "floors", "refuge_height_m"];
const ALWAYS_SHOWN = ["name", "address", "lon", "lat"];

export function findings(report) {
  const { rejected, warnings, removed, removals, consequences } = report;
  const numbers = Object.keys(COUNTS)
    .map((key) => [key, key === "rejected" ? rejected.length : report[key]])
    .filter(([key, number]) => number || key === "created");
  const fault = ({ row, reason }) => el("li", {}, el("b", {}, say(`Row ${row}: `, `${row} 行目：`)), reason);
  return [
    consequences.map((sentence) => el("p", { class: "consequences" }, sentence)),
    el(
      "dl",
      { class: "tally" },
      numbers.map(([key, number]) =>
        el(
          "div",
          {},
          el("dt", {}, COUNTS[key]),
          el("dd", { id: `tally-${key}`, class: "figure" }, count(number)),
        ),
      ),
    ),
    removed > removals.length &&
      !report.applied &&
      notice(
        say(
          `${count(removed)} imported earlier are not in this file, and will be removed.`,
          `以前に取り込んだ ${count(removed)} 件はこのファイルにないため、削除されます。`,
        ),
      ),
    warnings.length > 0 &&
      el(
        "p",
        { id: "warnings", class: "notice scroll" },
        warnings.map((warning) => el("span", {}, warning)),
      ),
    rejected.length > 0 &&
      el(
        "div",
        { id: "rejected", class: "notice refused scroll" },
        el(
          "b",
          {},
          report.applied
            ? say("These rows were left out.", "次の行は取り込んでいません。")
            : say(
                "These rows cannot be read. Correct the file and choose it again, or leave them out.",
                "次の行は読めません。ファイルを直して選び直すか、除いて取り込んでください。",
              ),
        ),
        el("ul", { class: "rows" }, rejected.slice(0, MOST_FAULTS).map(fault)),
        rejected.length > MOST_FAULTS &&
          note(say(`The first ${MOST_FAULTS} are shown.`, `最初の ${MOST_FAULTS} 行を表示しています。`)),
      ),
  ];
}

/** The choices that this file calls for. `answer(option, value)` is told of each. */
export function questions({ removals, outcomes }, answers, answer) {
  const question = (option, words) =>
    el(
      "label",
      { class: "check" },
      el("input", {
        id: option,
        type: "checkbox",
        checked: answers[option],
        onchange: ({ target }) => answer(option, target.checked),
      }),
      words,
    );
  return [
    removals.length > 0 &&
      el(
        "p",
        { id: "removals", class: "notice refused scroll", tabindex: 0 },
        el(
          "b",
          {},
          say(
            `An earlier file had this name. ${count(removals.length)} of its rows are not in this one, and will be removed: `,
            `同じ名前の前回のファイルにあった ${count(removals.length)} 件は、このファイルにないため削除されます: `,
          ),
        ),
        listed(removals),
      ),
    (removals.length > 0 || answers.keep_earlier) &&
      question("keep_earlier", say("Keep the earlier file's rows", "前回のファイルの行を削除せずに残す")),
    (outcomes.other_municipalities > 0 || answers.all_rows) &&
      question("all_rows", say("Take the rows of other municipalities too", "ほかの市区町村の行も取り込む")),
  ];
}

/** `choose(key, header)` is told of a correction; "" means that no column is to be read. */
export function matching({ headers, columns, unused_columns }, choose) {
  if (!headers?.length) return null;
  const options = [
    ["", say("(none)", "（使わない）")],
    ...headers.filter(Boolean).map((header) => [header, header]),
  ];
  const select = (key) =>
    field(
      label(key),
      el(
        "select",
        { "data-key": key, onchange: ({ target }) => choose(key, target.value) },
        choices(options, columns[key] ?? ""),
      ),
    );
  const keys = Object.keys(columns);
  const first = keys.filter((key) => columns[key] || ALWAYS_SHOWN.includes(key));
  const rest = keys.filter((key) => !first.includes(key));
  const unread = unused_columns ?? headers.filter((header) => !Object.values(columns).includes(header));
  return [
    el("h3", {}, say("Which column holds what", "列の対応（違っていれば選び直してください）")),
    el("div", { class: "fields" }, first.map(select)),
    unread.length > 0 && note(say("Columns not read: ", "読み取らない列："), worded("", unread)),
    rest.length > 0 &&
      el(
        "details",
        { open: !first.length },
        el("summary", { class: "note" }, say("Match other columns", "ほかの項目を対応づける")),
        el("div", { class: "fields" }, rest.map(select)),
      ),
  ];
}

let small;

export function showRows(rows, points, place) {
  byId("preview").hidden = !rows.length;
  if (!rows.length) return;
  const keys = [...new Set([...FIRST_COLUMNS, ...rows.flatMap(Object.keys)])].filter((key) =>
    rows.some((row) => worded(key, row[key]) !== "—"),
  );
  const line = (row, index) =>
    el(
      "tr",
      {},
      el("td", {}, index + 1),
      keys.map((key) => el("td", {}, worded(key, row[key]))),
    );
  const head = el(
    "tr",
    {},
    ["#", ...keys.map(label)].map((text) => el("th", { scope: "col" }, text)),
  );
  fill(
    byId("rows"),
    el("h3", {}, say("The first rows, as understood", "読み取った内容（先頭の行）")),
    el("table", { class: "plain" }, el("thead", {}, head), el("tbody", {}, rows.map(line))),
  );

  const pins = rows.flatMap(({ lon, lat }, index) => (lon == null ? [] : pin([lon, lat], "rank", index + 1)));
  const marks = points.length ? points.map(dot) : pins;
  const shown = new Set(points.map(({ outcome }) => outcome));
  fill(
    byId("map-key"),
    Object.entries(OUTCOMES)
      .filter(([outcome]) => shown.has(outcome))
      .map(([, [shade, words]]) => el("span", {}, swatch(colour(shade)), words)),
  );
  byId("small-map").hidden = !marks.length;
  if (!marks.length) return;
  small ??= smallMap();
  small.pins.clearLayers();
  small.map
    .invalidateSize()
    .fitBounds(L.featureGroup(marks).getBounds(), { padding: [30, 30], maxZoom: 15, animate: false });
  marks.forEach((each) => small.pins.addLayer(each));
  small.showBase(!place?.fictional);
}

function dot({ name, lon, lat, outcome }) {
  const [shade, words] = OUTCOMES[outcome] ?? ["brand", worded("kind", outcome)];
  const look = { radius: 6, color: "#fff", weight: 1, fillColor: colour(shade), fillOpacity: 1 };
  return L.circleMarker([lat, lon], { ...look, pane: "points", className: "import-point" }).bindTooltip(
    el("span", {}, `${name}: ${words}`),
  );
}

function smallMap() {
  const map = createMap("small-map");
  map.scrollWheelZoom.disable();
  return {
    map,
    pins: L.layerGroup().addTo(map),
    showBase: baseMap(map, config, new Heights(config.version)),
  };
}
