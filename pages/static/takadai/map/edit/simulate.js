// Starting a simulation, with seawalls drawn on the map, and following it until it is done.

import { get, send } from "../../shared/api.js";
import { button, el, field, fill, note, notice, refusal } from "../../shared/dom.js";
import { poll } from "../../shared/live.js";
import { say } from "../../shared/text.js";
import { lonLat } from "../../shared/view.js";
import { numberIn, numberInput, Outcome, saveButton } from "../../staff/forms.js";
import { wallLine } from "../wave-player.js";

export function simulate(app, node) {
  const { config, view } = app;
  const outcome = new Outcome(() => refresh());
  const walls = seawalls(app);
  const jobs = el("div", { id: "simulations", class: "stack", role: "status" });
  const level = numberInput("level_m", { min: 0, max: 50, required: true });
  const optional = (name, min, max, placeholder) => numberInput(name, { min, max, placeholder });
  const details = [
    [
      say("Period (min)", "周期（分）"),
      optional("period_min", 2, 120, say("short and long", "短い波と長い波")),
    ],
    [say("Number of waves", "波の数"), optional("waves", 1, 10, say("default", "既定"))],
    [say("Cell (m)", "計算格子（m）"), optional("cell_m", 2, 200, say("automatic", "自動"))],
  ];
  const name = el("input", { name: "name", maxlength: 150 });
  // The simulation that was started from this page, which is shown as soon as it is done.
  let awaited = null;

  const onsubmit = outcome.saving(async () => {
    const numbers = [level, ...details.map(([, input]) => input)].map((input) => [
      input.name,
      numberIn(input),
    ]);
    const asked = {
      jurisdiction: view.state.jurisdiction,
      name: name.value,
      walls: walls.all(),
      ...Object.fromEntries(numbers),
    };
    awaited = (await send("POST", "simulations", asked)).id;
    return say(
      "It has started. You may leave this page meanwhile.",
      "計算をはじめました。このページを閉じても続きます。",
    );
  });
  node.append(
    note(
      say(
        "Simulates how far a wave of this height runs inland. It is for planning, and changes nothing that residents are told.",
        "指定した高さの津波が、どこまで、何分で浸水するかを計算します。計画用で、住民への案内は変わりません。",
      ),
    ),
    el(
      "form",
      { class: "stack", onsubmit },
      field(
        say("Height at the coast (T.P. m)", "海岸での水位（T.P. m）"),
        level,
        say("The wave's height plus the high tide.", "津波の高さに満潮位を足した値です。"),
      ),
      field(say("Name (optional)", "名称（任意）"), name),
      el("details", {}, el("summary", {}, say("Seawalls", "防潮堤を描く")), walls.node),
      el(
        "details",
        {},
        el("summary", {}, say("Period and cells", "周期・計算格子")),
        el(
          "div",
          { class: "fields" },
          details.map(([label, input]) => field(label, input)),
        ),
      ),
      el("p", {}, saveButton(say("Simulate", "計算する"))),
    ),
    outcome.node,
    jobs,
  );

  const show = ({ slug }) => {
    config.simulated.push(slug);
    view.announce("data");
    view.set({ scenario: slug, tab: "towns" });
  };
  const hear = (found) => {
    const listed = found?.results ?? [];
    fill(
      jobs,
      listed.slice(0, 3).map((job) => jobRow(job, show, outcome)),
    );
    const own = listed.find(({ id }) => id === awaited);
    if (own && own.state !== "running") {
      awaited = null;
      outcome.clear();
      if (own.state === "done") show(own);
    }
    if (found && !listed.some(({ state }) => state === "running")) refresh.stop();
  };
  const refresh = poll(() => get("simulations", { jurisdiction: view.state.jurisdiction }), hear);
  view.watch(["level"], (state) => (level.value = state.level));
  return {
    open() {
      walls.adopt();
      refresh();
    },
    click: walls.click,
  };
}

function jobRow(job, show, outcome) {
  const { id, name, state, progress, fault } = job;
  if (state === "done")
    return el(
      "p",
      { class: "inline spread" },
      name,
      button(say("Show", "地図に表示"), () => show(job)),
    );
  if (state === "failed")
    return refusal(say(`${name} failed. `, `「${name}」は計算できませんでした。`), fault);
  if (state === "cancelled") return notice(say(`${name} was cancelled.`, `「${name}」は中止しました。`));
  const cancel = outcome.saving(async () => {
    await send("POST", `simulations/${id}/cancel`, {});
    return say("Cancelled.", "中止しました。");
  });
  const doing =
    progress == null ? say("Waiting to start", "開始を待っています") : say("Simulating", "計算しています");
  return el(
    "div",
    { class: "stack tool" },
    el("p", { class: "inline spread" }, `${name}: ${doing}`, button(say("Cancel", "中止する"), cancel)),
    el("progress", { value: progress, "aria-label": name }),
  );
}

function seawalls({ view, layer, shownSimulation }) {
  let walls = [];
  let line = [];
  let adopted = null;
  const crest = numberInput("crest_m", { min: 0, max: 50 });
  const failed = el("input", { type: "checkbox", onchange: () => draw() });
  const [list, lines] = [el("ul", { class: "rows" }), L.layerGroup().addTo(layer)];
  const problem = new Outcome();

  const marked = (wall) => ({ ...wall, standing: !failed.checked });
  function draw() {
    lines.clearLayers();
    for (const wall of [...walls, { line }]) lines.addLayer(wallLine(marked(wall)));
    const row = (wall) =>
      el(
        "li",
        { class: "inline" },
        say(`Crest T.P. ${wall.crest_m} m`, `天端高 T.P. ${wall.crest_m} m`),
        button(say("Remove", "消す"), () => {
          walls = walls.filter((other) => other !== wall);
          draw();
        }),
      );
    fill(list, walls.map(row));
  }
  function finish() {
    if (line.length < 2 || crest.value === "")
      throw new Error(
        say(
          "A wall needs two points or more, and its crest.",
          "防潮堤は、地図で2か所以上をクリックし、天端高を入力してください。",
        ),
      );
    walls.push({ line, crest_m: numberIn(crest) });
    line = [];
    draw();
  }
  const add = () => {
    problem.clear();
    try {
      finish();
    } catch (error) {
      problem.fail(error);
    }
  };
  const undo = () => {
    line = line.slice(0, -1);
    draw();
  };
  const node = el(
    "div",
    { class: "stack tool" },
    note(say("Click along the wall on the map.", "地図で、防潮堤に沿ってクリックしてください。")),
    field(say("Crest (T.P. m)", "天端高（T.P. m）"), crest),
    el(
      "div",
      { class: "chips" },
      button(say("Add this wall", "この防潮堤を追加"), add),
      button(say("Undo a point", "1つ戻す"), undo),
    ),
    problem.node,
    list,
    el(
      "label",
      { class: "check" },
      failed,
      say("Simulate with the walls failed", "防潮堤が壊れた場合を計算する"),
    ),
  );
  return {
    node,
    /** With one that is still being drawn. */
    all() {
      if (line.length) finish();
      return walls.map(marked);
    },
    click(latlng) {
      if (!node.parentNode.open) return;
      line = [...line, lonLat(latlng)];
      draw();
    },
    /** Takes over the walls of the simulation on the map, so that it can be run again with them failed. */
    adopt() {
      const theirs = shownSimulation()?.walls ?? [];
      if (!theirs.length || walls.length || adopted === view.state.scenario) return;
      adopted = view.state.scenario;
      walls = theirs.map(({ line, crest_m }) => ({ line, crest_m }));
      node.parentNode.open = true;
      draw();
    },
  };
}
