// The views of getting out (who is too late, and room in the refuges) and of hearing.

import { downloadRow, present, WATER } from "../../shared/answers.js";
import { address, get, Question, request } from "../../shared/api.js";
import { button, colour, el, failure, fill, swatch, tint } from "../../shared/dom.js";
import { caveatLine } from "../../shared/sources.js";
import { Table } from "../../shared/table.js";
import { switcher } from "../../shared/tabs.js";
import { count, say } from "../../shared/text.js";
import { oneOf } from "../../shared/view.js";
import { labelsAmong } from "../town-labels.js";
import { ANALYSES } from "./analyses.js";
import { assumptions, EARSHOT, queryOf, WALK } from "./assumptions.js";
import { siting } from "./sites.js";
import { drawWay } from "./way.js";

const POLL_MS = 400;
// The streets must show through.
const AREA_OPACITY = 0.62;
const WALKED = ["reach", "capacity"];

/** Asks as a job, until it is answered. */
async function awaited(path, query, bar) {
  for (;;) {
    const response = await request(address(`evacuation/${path}`, { ...query, wait: false }));
    const body = await response.json();
    if (response.status !== 202) return body;
    bar.value = body.progress;
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}

export function evacuation(app) {
  const { view, tabs } = app;
  for (const name of ["area", "trial", ...WALK, ...EARSHOT]) view.declare(name, "");
  view.declare("analysis", WALKED[0], oneOf(WALKED));
  view.declare("evacuation_sort", "-first");
  // A site that was tried as a refuge is no speaker.
  let tab;
  view.watch(["tab"], (state) => {
    if (tab && tab !== state.tab) view.set({ trial: "" });
    tab = state.tab;
  });

  const way = el("div", { id: "way" });
  const walking = tabs.add("evacuation", say("Getting out", "避難"));
  const kinds = WALKED.map((name) => [name, ANALYSES[name].label]);
  walking.append(switcher(view, "analysis", kinds, say("Question", "調べること")));
  analysisView(app, walking, WALK, () => view.state.analysis, way);
  drawWay(app, way, () => queryOf(app, WALK), ["area", ...WALK, ...WATER]);
  analysisView(app, tabs.add("hearing", say("Hearing", "放送")), EARSHOT, () => "hearing");
}

/** `names` are its assumptions, and `chosen` gives the name of the analysis. */
function analysisView(app, panel, names, chosen, extra) {
  const { view, tabs, zones, takeClicks } = app;
  const bar = el("progress", { "aria-label": say("Working", "計算中"), hidden: true });
  const answered = new Question(async (asked) => {
    if (!asked) return null;
    const { areas, build } = ANALYSES[asked.analysis];
    const query = { ...asked.query, trial: (build && asked.trial) || null };
    const [answer, drawn] = await Promise.all([
      build ? get(`evacuation/${asked.analysis}`, query) : awaited(asked.analysis, query, bar),
      areas && get(`evacuation/${areas}`, query),
    ]);
    return {
      ...ANALYSES[asked.analysis],
      path: `evacuation/${asked.analysis}`,
      query,
      answer,
      drawn: drawn?.results ?? [],
    };
  });
  const sites = siting(app, panel.id, () =>
    awaited("sites", { ...queryOf(app, names), build: ANALYSES[chosen()].build }, bar),
  );
  const [outcome, list] = [el("div", { class: "stack" }), el("div")];
  panel.classList.add("stack");
  panel.append(
    el("div", { class: "stack" }, outcome, bar, assumptions(app, names, answered), sites.node, extra, list),
  );

  const table = new Table(view, "evacuation_sort", () => redraw());
  present(answered, outcome, outcomeOf, ({ message }) => failure(message, answered.retry));
  const redraw = present(
    answered,
    list,
    (found) => listOf(app, table, found),
    () => null,
  );
  view.watch(["evacuation_sort"], redraw);
  for (const question of [answered, sites.proposed])
    question.listen(() => (bar.hidden = !answered.state.busy && !sites.proposed.state.busy));
  drawAreas(app, panel.id, answered);

  const ask = () => {
    // The zones decide what is asked, so the question waits for them.
    const open = view.state.tab === panel.id && !zones.loaded.state.busy;
    sites.node.hidden = !ANALYSES[chosen()].build;
    answered.ask(open && { analysis: chosen(), trial: view.state.trial, query: queryOf(app, names) });
    sites.proposed.ask(null);
  };
  zones.loaded.listen(ask);
  tabs.watch(["analysis", "area", "trial", ...names, ...WATER], panel.id, (open) => {
    ask();
    if (!open) takeClicks(null);
  });
}

function outcomeOf({ outcomes, path, answer }) {
  const { summary, unknown } = answer;
  const doubts = [
    unknown.length > 0 &&
      say(
        `${count(unknown.length)} towns or areas could not be judged, and are not counted.`,
        `${count(unknown.length)} 件の町丁・字や区域は判定できず、人数に含めていません。`,
      ),
    summary.stations === 0 && say("No speaker is on record.", "屋外スピーカーが未登録です。"),
    summary.arrival_assumed && say("The arrival time is an assumption.", "津波の到達時間は仮定の値です。"),
  ];
  const people = (value) => (value == null ? count(value) : count(value) + say("", " 人"));
  return [
    el(
      "dl",
      { class: "outcomes" },
      Object.entries(outcomes).map(([key, words]) =>
        el(
          "div",
          {},
          el("dt", { class: key }, words),
          el("dd", { id: `outcome-${key}` }, people(summary[key])),
        ),
      ),
    ),
    summary.gain != null &&
      el(
        "p",
        { id: "gain", class: "notice done" },
        say(
          `The trial sites help ${count(summary.gain)} more people.`,
          `仮置きした場所で、${count(summary.gain)} 人の状況が改善します。`,
        ),
      ),
    caveatLine(path, [answer], doubts),
  ];
}

function listOf({ showTown, showPlace }, table, { columns, label, path, query, answer: { results } }) {
  const show = (row) =>
    row.code ? showTown(row.code) : showPlace([row.lon, row.lat], [el("h3", {}, row.name)]);
  const labelOf = labelsAmong(results);
  const name = {
    key: "name",
    label: say("Name", "名称"),
    value: (row) => row.name,
    show: (row) => button(labelOf(row), () => show(row), { class: "link" }),
  };
  return [
    results.length > 0 &&
      table.draw(label, [name, { ...columns[0], key: "first" }, ...columns.slice(1)], results),
    el("div", { class: "downloads" }, downloadRow(say("Download", "結果を保存"), path, query)),
  ];
}

// A station that the water may reach is dashed.
const earshot = ({ lon, lat, radius_m, water }) =>
  L.circle([lat, lon], {
    radius: radius_m,
    pane: "areas",
    interactive: false,
    className: "earshot",
    color: colour("radio"),
    weight: 1.2,
    fillOpacity: 0.06,
    dashArray: water === "outside" ? null : "5 4",
  });

function drawAreas({ map, legendPart }, tab, answered) {
  const layer = L.layerGroup().addTo(map);
  const keys = legendPart(`${tab}-keys`);
  answered.listen(({ value }) => {
    layer.clearLayers();
    if (!value) return fill(keys);
    const { areasTitle, shade, drawn, answer } = value;
    const shades = drawn.map((area, index) => shade(area, drawn.slice(0, index)));
    drawn.forEach(({ geometry }, index) => {
      const style = {
        stroke: false,
        fillColor: shades[index],
        fillOpacity: AREA_OPACITY,
        className: "evacuation-area",
      };
      L.geoJSON(geometry, { pane: "areas", interactive: false, style }).addTo(layer);
    });
    const stations = answer.stations ?? [];
    for (const station of stations) earshot(station).addTo(layer);
    const ring = (kind, label) => el("li", {}, el("i", { class: `mark earshot ${kind}` }), label);
    fill(
      keys,
      drawn.length > 0 && el("b", {}, areasTitle),
      el(
        "ul",
        { class: "keys" },
        drawn.map((area, index) =>
          el(
            "li",
            {},
            swatch(tint(shades[index], AREA_OPACITY)),
            area.name,
            area.in_time === false && say(" (too late)", "（間に合わない）"),
          ),
        ),
        stations.some(({ water }) => water === "outside") && ring("", say("Audible range", "聞こえる範囲")),
        stations.some(({ water }) => water !== "outside") &&
          ring("flooded", say("Range of a station that may flood", "浸水のおそれがある局の範囲")),
      ),
    );
  });
}
