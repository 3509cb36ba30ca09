// The evacuation tab: who cannot get out, room in the refuges, who cannot hear, and where to build.

import { downloadRow, present, WATER, waterOf } from "../../shared/answers.js";
import { address, get, Question, records, request } from "../../shared/api.js";
import { button, byId, choices, el, failure, field, fill, note, notice, swatch } from "../../shared/dom.js";
import { provenance } from "../../shared/sources.js";
import { Table } from "../../shared/table.js";
import { count, say } from "../../shared/text.js";
import { lonLat, oneOf } from "../../shared/view.js";
import { ANALYSES } from "./analyses.js";
import { drawWay } from "./way.js";

const POLL_MS = 400;
const WALK = {
  speed_mps: say("Speed (m/s)", "歩く速さ m/s"),
  delay_min: say("Delay (min)", "出発まで 分"),
  arrival_min: say("Arrival (min)", "到達まで 分"),
};
const DEFAULTS = {
  analysis: "reach",
  area: "",
  speed_mps: "",
  delay_min: "",
  arrival_min: "",
  bridges: "",
  trial: "",
  evacuation_sort: "-first",
};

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

function queryOf(state) {
  const { jurisdiction, area, analysis, bridges } = state;
  const walk = ANALYSES[analysis].walks
    ? [...Object.keys(WALK).map((name) => [name, state[name]]), ["bridges", bridges]]
    : [];
  return {
    jurisdiction,
    ...(area ? { zone: area } : waterOf(state)),
    ...Object.fromEntries(walk.filter(([, value]) => value)),
  };
}

export function evacuation(app) {
  const { view, tabs } = app;
  for (const [name, initial] of Object.entries(DEFAULTS))
    view.declare(name, initial, name === "analysis" ? oneOf(Object.keys(ANALYSES)) : undefined);
  const [result, proposals, way] = [
    el("div", { id: "evacuation-result", class: "stack" }),
    el("div", { id: "proposals" }),
    el("div", { id: "way" }),
  ];
  const bar = el("progress", { "aria-label": say("Working", "計算中"), hidden: true });
  const panel = tabs.add("evacuation", say("Evacuation", "避難"));
  panel.classList.add("stack");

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
  const proposed = new Question(async (query) => query && awaited("sites", query, bar));
  panel.append(controls(app, proposed), bar, proposals, way, result);

  const table = new Table(view, "evacuation_sort", () => redraw());
  const redraw = present(
    answered,
    result,
    (found) => report(app, table, found),
    ({ message }) => failure(message, answered.retry),
  );
  view.watch(["evacuation_sort"], redraw);
  for (const question of [answered, proposed])
    question.listen(() => (bar.hidden = !answered.state.busy && !proposed.state.busy));
  drawAreas(app, answered);
  drawSites(app, proposed, proposals);
  const walked = ["area", "bridges", ...Object.keys(WALK), ...WATER];
  drawWay(app, way, (state) => queryOf({ ...state, analysis: "reach" }), walked);
  tabs.watch(
    ["jurisdiction", "data", ...WATER, ...Object.keys(DEFAULTS).slice(0, -1)],
    "evacuation",
    (open) => {
      const { analysis, trial } = view.state;
      answered.ask(open && { analysis, trial, query: queryOf(view.state) });
      proposed.ask(null);
      if (!open) app.takeClicks(null);
    },
  );
}

function controls({ view, tabs, takeClicks }, proposed) {
  const set = (name) => (event) => view.set({ [name]: event.target.value });
  const analysis = el(
    "select",
    { id: "analysis", onchange: (event) => view.set({ analysis: event.target.value, trial: "" }) },
    choices(
      Object.entries(ANALYSES).map(([key, { label }]) => [key, label]),
      view.state.analysis,
    ),
  );
  const area = el("select", { onchange: set("area") });
  const zones = new Question(async (jurisdiction) =>
    jurisdiction ? records("zones", { jurisdiction, geometry: false }) : [],
  );
  zones.listen(({ value, busy }) => {
    const listed = (value ?? []).map(({ properties: { slug, name } }) => [slug, name]);
    fill(area, choices([["", say("The water on the map", "地図の浸水範囲")], ...listed], view.state.area));
    if (!busy && view.state.tab === "evacuation") view.set({ area: area.value });
  });
  tabs.watch(["jurisdiction", "data"], "evacuation", (open) => zones.ask(open && view.state.jurisdiction));
  const input = (name) =>
    el("input", {
      type: "number",
      min: 0,
      step: "any",
      value: view.state[name],
      placeholder: say("default", "既定"),
      onchange: set(name),
    });
  const noBridges = el("input", {
    type: "checkbox",
    checked: view.state.bridges === "false",
    onchange: (event) => view.set({ bridges: event.target.checked ? "false" : "" }),
  });
  const walk = el(
    "div",
    {},
    el(
      "div",
      { class: "fields" },
      Object.entries(WALK).map(([name, label]) => field(label, input(name))),
    ),
    el("label", { class: "check" }, noBridges, say("Keep off bridges", "橋を通らない")),
  );
  const drop = (at) => {
    takeClicks(null);
    view.set({ trial: [view.state.trial, lonLat(at).join(",")].filter(Boolean).join(";") });
  };
  const clear = button(say("Clear", "消す"), () => view.set({ trial: "" }), { class: "link" });
  const building = el(
    "div",
    { class: "inline" },
    button(say("Propose sites", "候補地を提案"), () =>
      proposed.ask({ ...queryOf(view.state), build: ANALYSES[view.state.analysis].build }),
    ),
    button(say("Try a site on the map", "地図に仮置きする"), () => takeClicks(drop)),
    clear,
  );
  view.watch(["analysis", "trial"], (state) => {
    walk.hidden = !ANALYSES[state.analysis].walks;
    building.hidden = !ANALYSES[state.analysis].build;
    clear.hidden = !state.trial;
  });
  return el(
    "div",
    { class: "stack" },
    el(
      "div",
      { class: "fields pair" },
      field(say("Question", "調べること"), analysis),
      field(say("From", "対象"), area),
    ),
    walk,
    building,
  );
}

function report({ showTown, showPlace }, table, { outcomes, columns, label, path, query, answer }) {
  const { summary, results, unknown, caveats } = answer;
  const show = (row) =>
    row.code ? showTown(row.code) : showPlace([row.lon, row.lat], [el("h3", {}, row.name)]);
  const name = {
    key: "name",
    label: say("Name", "名称"),
    value: (row) => row.name,
    show: (row) => button(row.name, () => show(row), { class: "link" }),
  };
  const minutes = (seconds) => seconds / 60;
  return [
    el(
      "dl",
      { class: "outcomes" },
      Object.entries(outcomes).map(([key, words]) => [
        el("dt", { class: key }, words),
        el("dd", { id: `outcome-${key}` }, count(summary[key])),
      ]),
    ),
    summary.gain != null &&
      el(
        "p",
        { id: "gain", class: "notice done" },
        say(
          `The trial sites help ${count(summary.gain)} more people.`,
          `仮置きで ${count(summary.gain)} 人改善します。`,
        ),
      ),
    summary.speed_mps &&
      note(
        say(
          `At ${summary.speed_mps} m/s, setting out after ${minutes(summary.delay_s)} min, with the wave at ${minutes(summary.arrival_s)} min.`,
          `秒速 ${summary.speed_mps} m、${minutes(summary.delay_s)} 分後に出発、津波は ${minutes(summary.arrival_s)} 分後に到達する条件です。`,
        ),
      ),
    unknown.length > 0 &&
      notice(
        say(
          `${count(unknown.length)} towns or areas could not be judged, and are not counted.`,
          `判定できない町丁・区域が ${count(unknown.length)} 件あり、人数に含めていません。`,
        ),
      ),
    results.length > 0 &&
      table.draw(label, [name, { ...columns[0], key: "first" }, ...columns.slice(1)], results),
    caveats.map((text) => note(text)),
    el("div", { class: "downloads" }, downloadRow(say("Download", "結果を保存"), path, query)),
    el(
      "details",
      { class: "small-print" },
      el("summary", {}, say("Sources", "出典")),
      provenance({ ...answer, caveats: [] }),
    ),
  ];
}

function areaKeys({ areasTitle, shade, drawn }) {
  const key = (area, index) => el("li", {}, swatch(shade(area, drawn.slice(0, index))), area.name);
  return [el("p", {}, areasTitle), el("ul", { class: "keys" }, drawn.map(key))];
}

function drawAreas({ map }, answered) {
  const layer = L.layerGroup().addTo(map);
  const keys = el("div", { id: "evacuation-keys" });
  byId("keys").before(keys);
  answered.listen(({ value }) => {
    layer.clearLayers();
    fill(keys, value?.drawn.length > 0 && areaKeys(value));
    for (const [index, area] of (value?.drawn ?? []).entries()) {
      const style = {
        stroke: false,
        fillColor: value.shade(area, value.drawn.slice(0, index)),
        fillOpacity: 0.8,
        className: "evacuation-area",
      };
      L.geoJSON(area.geometry, { pane: "areas", interactive: false, style }).addTo(layer);
    }
  });
}

function drawSites({ map, view }, proposed, list) {
  const layer = L.layerGroup().addTo(map);
  const mark = ([lon, lat], text) =>
    L.marker([lat, lon], {
      icon: L.divIcon({ className: "site", html: el("span", {}, text), iconSize: [26, 26] }),
      interactive: false,
      keyboard: false,
    }).addTo(layer);
  const draw = () => {
    const { value, error } = proposed.state;
    const sites = value?.results ?? [];
    const depending = value?.summary.only_doubtful_refuge;
    layer.clearLayers();
    for (const { lon, lat, rank } of sites) mark([lon, lat], rank);
    const tried =
      view.state.tab === "evacuation"
        ? view.state.trial.split(";").map((pair) => pair.split(",").map(Number))
        : [];
    for (const at of tried.filter((pair) => pair.length === 2 && pair.every(Number.isFinite))) mark(at, "+");
    const gain = (site) =>
      el("li", {}, site.name, say(`: helps ${count(site.gain)} people`, `：${count(site.gain)} 人に効果`));
    fill(
      list,
      error && failure(error.message, proposed.retry),
      value &&
        (sites.length
          ? el("ol", {}, sites.map(gain))
          : note(say("No site was found that would help.", "効果のある候補地は見つかりません。"))),
      depending > 0 &&
        note(
          say(
            `No site is sought for the ${count(depending)} people who reach a refuge whose height is not on record.`,
            `高さが未登録の避難場所に間に合う ${count(depending)} 人は、候補地の対象に含めていません。`,
          ),
        ),
    );
  };
  proposed.listen(draw);
  view.watch(["trial", "tab"], draw);
}
