// The assumptions of an analysis, shown with the values that the answer used, and changeable.

import { isSimulated, waterOf } from "../../shared/answers.js";
import { choices, el, field, fill, note } from "../../shared/dom.js";
import { count, say } from "../../shared/text.js";
import { chosenZone, goesByZones } from "../views.js";

// Each one's label, and its value in an answer's summary.
const FIGURES = {
  arrival_min: [say("Arrival (min)", "津波の到達（分）"), (summary) => summary.arrival_s / 60],
  delay_min: [say("Delay (min)", "避難開始（分）"), (summary) => summary.delay_s / 60],
  speed_mps: [say("Speed (m/s)", "歩く速さ（m/秒）"), (summary) => summary.speed_mps],
  speaker_radius_m: [say("Range (m)", "可聴半径（m）"), (summary) => summary.speaker_radius_m],
};
export const WALK = ["arrival_min", "delay_min", "speed_mps", "bridges"];
export const EARSHOT = ["speaker_radius_m"];

/** The zone that people leave, or "" for the water on the map. Where no water is known, it is the plan's zone. */
function areaOf({ view, zones, jurisdiction }) {
  const all = zones.all();
  if (goesByZones(jurisdiction())) return chosenZone(all, view.state.area || view.state.zone)?.slug ?? "";
  return all.some(({ slug }) => slug === view.state.area) ? view.state.area : "";
}

export function queryOf(app, names) {
  const { state } = app.view;
  const area = areaOf(app);
  const figures = names.map((name) => [name, state[name]]).filter(([, value]) => value);
  return {
    jurisdiction: state.jurisdiction,
    ...(area ? { zone: area } : waterOf(state)),
    ...Object.fromEntries(figures),
  };
}

/** Without this, the range would seem to be that of every circle. */
function ownRanges({ stations = [] }) {
  const own = stations.filter(({ radius_assumed }) => !radius_assumed).length;
  return (
    own > 0 &&
    note(
      say(
        `${count(own)} of ${count(stations.length)} stations have a range on record, and keep it.`,
        `${count(stations.length)} 局のうち ${count(own)} 局は、登録済みの可聴半径で計算します。`,
      ),
    )
  );
}

const raced = ({ path, query }) =>
  path === "evacuation/reach" &&
  isSimulated(query.scenario) &&
  note(
    say(
      "Against a simulation, arrival is when the sea starts to rise.",
      "シミュレーションでは、「津波の到達」は海面が上がりはじめる時刻です。",
    ),
  );

export function assumptions(app, names, answered) {
  const { view, zones, jurisdiction } = app;
  const set = (name) => (event) => view.set({ [name]: event.target.value });
  const inputs = names
    .filter((name) => name in FIGURES)
    .map((name) =>
      el("input", {
        name,
        type: "number",
        min: 0,
        step: "any",
        value: view.state[name],
        onchange: set(name),
      }),
    );
  const exceptions = el("div", { class: "exceptions" });
  answered.listen(({ value, busy }) => {
    if (!value || busy) return;
    fill(exceptions, ownRanges(value.answer), raced(value));
    for (const input of inputs.filter((one) => one !== document.activeElement))
      input.value = FIGURES[input.name][1](value.answer.summary);
  });

  const area = el("select", { onchange: set("area") });
  const listAreas = () => {
    const water = goesByZones(jurisdiction()) ? [] : [["", say("The water on the map", "地図の浸水範囲")]];
    fill(area, choices([...water, ...zones.all().map(({ slug, name }) => [slug, name])], areaOf(app)));
  };
  zones.loaded.listen(listAreas);
  view.watch(["area", "zone"], listAreas);
  const from = field(say("Who must leave", "避難する範囲"), area);
  from.classList.add("across");

  const noBridges = el("input", {
    type: "checkbox",
    checked: view.state.bridges === "false",
    onchange: (event) => view.set({ bridges: event.target.checked ? "false" : "" }),
  });
  return el(
    "div",
    { class: "assumptions", role: "group", "aria-label": say("Assumptions", "計算の条件") },
    inputs.map((input) => field(FIGURES[input.name][0], input)),
    from,
    names.includes("bridges") &&
      el("label", { class: "check" }, noBridges, say("No bridges", "橋を通らない")),
    exceptions,
  );
}
