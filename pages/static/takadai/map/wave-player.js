// While a simulation is on the map: its waves and settings, and a time slider that plays each wave.

import { button, byId, el, fill, swatch } from "../shared/dom.js";
import { notify } from "../shared/map/leaflet-map.js";
import { exactMetres, listed, say } from "../shared/text.js";

const FRAME_MS = 250;

const minutesAndSeconds = (seconds) =>
  say(
    `${Math.floor(seconds / 60)} min ${Math.floor(seconds % 60)} s`,
    `${Math.floor(seconds / 60)} 分 ${Math.floor(seconds % 60)} 秒後`,
  );

function floodName({ period_min, waves, area_km2 }) {
  const area = `${area_km2.toFixed(2)} km²`;
  if (period_min == null) return say(`Both: ${area}`, `両方の最大 ${area}`);
  return say(`${waves} × ${period_min} min: ${area}`, `周期 ${period_min} 分・${waves} 波 ${area}`);
}

const settings = ({ level_m, cell_m, sea_bed, walls }) =>
  listed(
    [
      say(`T.P. ${exactMetres(level_m)} at the coast`, `海岸の水位 T.P. ${exactMetres(level_m)}`),
      say(`${cell_m} m cells`, `格子 ${cell_m} m`),
      sea_bed === "nominal" ? say("nominal sea bed", "仮の海底") : say("loaded sea bed", "登録済みの海底"),
      walls.some((wall) => wall.standing) && say("walls standing", "防潮堤あり"),
      walls.some((wall) => !wall.standing) && say("walls failed", "防潮堤は破堤"),
    ].filter(Boolean),
  );

export const wallLine = ({ line, standing }) =>
  L.polyline(L.GeoJSON.coordsToLatLngs(line), {
    pane: "areas",
    interactive: false,
    className: "seawall",
    color: "#1c2630",
    weight: 5,
    dashArray: standing ? null : "3 9",
  });

export function wavePlayer({ view, map, scenarios, legendPart }) {
  const [floods, about] = [
    el("div", { class: "presets", role: "group", "aria-label": say("Waves", "波の種類") }),
    el("span", { class: "note" }),
  ];
  const slider = el("input", {
    id: "wave-time",
    type: "range",
    min: 0,
    step: 1,
    value: 0,
    "aria-label": say("Time", "海面が上がりはじめてからの時間"),
  });
  const clock = el("output", { id: "wave-clock", for: slider.id });
  const plays = el("span", { class: "inline" });
  const back = button(say("Greatest depth", "最大の浸水深に戻る"), () => view.set({ playing: null }));
  const node = el(
    "div",
    { id: "player", class: "player", hidden: true },
    el("div", { class: "options" }, floods, about),
    el("div", { class: "options" }, plays, el("div", { class: "track" }, slider), clock, back),
  );
  byId("levels").append(node);
  const [walls, keys] = [L.layerGroup().addTo(map), legendPart("wave-keys", "after")];
  let picture = null;
  let timer = null;

  const record = () =>
    scenarios.state.value?.find(({ properties }) => properties.slug === view.state.scenario);
  const simulation = () => record()?.properties.simulation;
  const playable = () => {
    const all = simulation().floods.filter(({ frames_s }) => frames_s.length);
    const own = all.filter(({ scenario }) => scenario === view.state.scenario);
    return own.length ? own : all;
  };
  const playing = () => simulation()?.floods.find(({ scenario }) => scenario === view.state.playing);

  function showFrame() {
    const { scenario, frames_s } = playing();
    const time = minutesAndSeconds(frames_s[slider.valueAsNumber]);
    clock.textContent = time;
    slider.setAttribute("aria-valuetext", time);
    picture.setUrl(`/tiles/wave/${encodeURIComponent(scenario)}/${slider.value}.png`);
  }
  function pause() {
    clearTimeout(timer);
    timer = null;
    drawButtons();
  }
  // The next frame waits for this one, so that a slow line plays slowly and skips nothing.
  function advance() {
    if (timer === null) return;
    clearTimeout(timer);
    if (slider.value === slider.max) return pause();
    timer = setTimeout(() => {
      slider.stepUp();
      showFrame();
    }, FRAME_MS);
  }
  function play(scenario) {
    if (timer !== null && scenario === view.state.playing) return pause();
    if (scenario !== view.state.playing || slider.value === slider.max) slider.value = 0;
    timer = 0;
    view.set({ playing: scenario });
    drawButtons();
    showFrame();
  }
  function drawButtons() {
    const label = ({ scenario, period_min }) => {
      if (timer !== null && scenario === view.state.playing) return say("Pause", "一時停止");
      return playable().length > 1
        ? say(`▶ ${period_min} min wave`, `▶ 周期 ${period_min} 分を再生`)
        : say("▶ Play", "▶ 再生");
    };
    fill(
      plays,
      simulation() &&
        playable().map((flood) =>
          button(label(flood), () => play(flood.scenario), { "data-key": flood.scenario }),
        ),
    );
  }
  slider.addEventListener("input", () => {
    if (!playing()) view.set({ playing: playable()[0].scenario });
    pause();
    showFrame();
  });

  function drawPicture() {
    picture?.remove();
    notify("wave");
    back.hidden = clock.hidden = !playing();
    drawKeys();
    if (!playing()) {
      slider.value = 0;
      return pause();
    }
    const [west, south, east, north] = simulation().bounds;
    const lost = say("This moment could not be loaded.", "この時刻の図を読み込めませんでした。");
    slider.max = playing().frames_s.length - 1;
    picture = L.imageOverlay(
      L.Util.emptyImageUrl,
      [
        [south, west],
        [north, east],
      ],
      { pane: "water", className: "wave-frame" },
    )
      .on("load", advance)
      .on("error", () => {
        pause();
        notify("wave", lost);
      })
      .addTo(map);
  }
  function drawKeys() {
    const drawn = simulation()?.walls ?? [];
    fill(
      keys,
      el(
        "ul",
        { class: "keys" },
        playing() && el("li", {}, swatch("rgb(16 64 140)"), say("The sea, raised", "海面の上昇")),
        drawn.length > 0 &&
          el(
            "li",
            {},
            el("i", { class: "mark checked" }),
            say("Seawall (dashed if failed)", "防潮堤（点線は破堤）"),
          ),
      ),
    );
  }
  function draw() {
    const shown = view.state.tab === "zone" ? null : simulation();
    view.set({ playing: null });
    node.hidden = !shown || view.state.tab !== "towns";
    walls.clearLayers();
    drawPicture();
    if (!shown) return;
    const choose = (flood) =>
      button(floodName(flood), () => view.set({ scenario: flood.scenario }), {
        "aria-pressed": String(flood.scenario === view.state.scenario),
        "data-key": flood.scenario,
      });
    fill(floods, shown.floods.map(choose));
    about.textContent = settings(shown);
    slider.max = playable()[0].frames_s.length - 1;
    shown.walls.forEach((wall) => walls.addLayer(wallLine(wall)));
  }

  view.declare("playing", null, () => undefined);
  view.watch(["playing"], drawPicture);
  view.watch(["scenario", "compare", "compare_scenario", "tab"], draw);
  scenarios.listen(({ busy }) => busy || draw());
  return { shownSimulation: simulation };
}
