// The controls that set the question: the level, the basis, a water to compare with, and the scenarios.

import { isSimulated, WATERS, watersOf } from "../shared/answers.js";
import { Question, records } from "../shared/api.js";
import { button, byId, el, failure, fill } from "../shared/dom.js";
import { config } from "../shared/page.js";
import { exactMetres, say } from "../shared/text.js";
import { oneOf } from "../shared/view.js";
import { waterLook } from "./views.js";

const LOWEST_M = -5;
const HIGHEST_M = 50;
const SLIDER_TOP_M = 20;
// With no official map, the map opens on the wave that JMA announces with a tsunami warning.
const WARNING_WAVE_M = 3;
const BASES = ["ground", "connected"];
// The view's names for each side of a comparison.
const FIRST = { level: "level", basis: "basis", scenario: "scenario" };
const OTHER = { level: "compare", basis: "compare_basis", scenario: "compare_scenario" };

function parseLevel(text) {
  const level = text.trim() === "" ? NaN : Number(text);
  return level >= LOWEST_M && level <= HIGHEST_M ? Math.round(level * 100) / 100 : undefined;
}

export function levels({ view, jurisdiction }) {
  view.declare("level", null, parseLevel);
  view.declare("compare", null, parseLevel);
  view.declare("basis", "ground", oneOf(BASES));
  // Set by a scenario. Otherwise the second level follows the first's basis.
  view.declare("compare_basis", null, oneOf(BASES));
  // An official map. It stands in place of the level until a control of the level is touched.
  view.declare("scenario", null, (text) => text || undefined);
  view.declare("compare_scenario", null, (text) => text || undefined);
  const { tide_m, official_map } = jurisdiction();
  if (view.state.level == null) {
    view.set({
      level: parseLevel(`${tide_m + WARNING_WAVE_M}`),
      scenario: view.state.scenario ?? official_map,
    });
  }

  const explain = () => explainLevel(view.state, jurisdiction());
  view.watch(["level", "compare"], scaleSliders);
  view.watch(["level", "scenario", "jurisdiction", "data"], explain);
  bindLevel(view, FIRST, explain);
  bindLevel(view, OTHER, explain);
  bindComparing(view);
  bindBasis(view);
  view.watch(["tab"], (state) => {
    byId("levels").hidden = waterLook(state) === "none";
    // Only the first view compares two waters.
    const compares = (state.tab ?? "towns") === "towns";
    byId("comparing").parentNode.hidden = !compares;
    if (!compares) view.set({ compare: null, compare_basis: null, compare_scenario: null });
  });
  return { scenarios: presets(view) };
}

function bindLevel(view, { level: name, scenario }, explain) {
  const slider = byId(name);
  const box = byId(`${name}-number`);
  const show = () => {
    box.value = view.state[name] ?? "";
    box.removeAttribute("aria-invalid");
    explain();
  };
  slider.addEventListener("input", () => view.set({ [name]: slider.valueAsNumber, [scenario]: null }));
  box.addEventListener("blur", show);
  box.addEventListener("input", () => {
    const level = parseLevel(box.value);
    box.setAttribute("aria-invalid", level === undefined);
    if (level === undefined) {
      fill(
        byId("level-note"),
        el("strong", {}, say("Enter a level from -5 to 50 m.", "-5〜50 m の数値を入力してください。")),
      );
    } else {
      view.set({ [name]: level, [scenario]: null });
      explain();
    }
  });
  view.watch([name], (state) => {
    slider.value = state[name] ?? 0;
    slider.setAttribute("aria-valuetext", exactMetres(state[name]));
    // Rewriting the box would eat a half-typed "2.".
    if (parseLevel(box.value) !== state[name]) show();
  });
}

/** The scale grows to hold a typed level, and never shrinks under a moving thumb. */
function scaleSliders({ level, compare }) {
  const top = Math.max(level, compare, byId("level").max) > SLIDER_TOP_M ? HIGHEST_M : SLIDER_TOP_M;
  byId("level").max = byId("compare").max = top;
  const step = top === SLIDER_TOP_M ? 5 : 10;
  fill(
    byId("ticks"),
    Array.from({ length: top / step + 1 }, (_, index) => el("span", {}, index * step)),
  );
}

function explainLevel({ level, scenario }, { tide_m, tide_assumed }) {
  if (isSimulated(scenario)) {
    return fill(
      byId("level-note"),
      say(
        "Showing a simulation: it is no forecast and no official map.",
        "シミュレーションを表示中。予報でも公式の想定でもありません。",
      ),
    );
  }
  if (scenario) {
    return fill(
      byId("level-note"),
      say(
        "Showing the official map. Move the slider to return to a level.",
        "公式の浸水想定を表示中。スライダーを動かすと水位に戻ります。",
      ),
    );
  }
  const tide = `T.P. ${exactMetres(tide_m)}${tide_assumed ? say(" (assumed)", "（仮定値）") : ""}`;
  const wave = exactMetres(level - tide_m);
  byId("level-note").textContent =
    level > tide_m
      ? say(
          `A wave of ${wave} on a high tide of ${tide}`,
          `満潮位 ${tide}＋津波の高さ ${wave} に相当する水位`,
        )
      : say(`No higher than the high tide of ${tide}`, `満潮位 ${tide} 以下の水位`);
}

function bindComparing(view) {
  const box = byId("comparing");
  box.addEventListener("change", () => {
    const { level, scenario } = view.state;
    const other = scenario ? level : (parseLevel(`${level + 2}`) ?? parseLevel(`${level - 2}`));
    view.set({ compare: box.checked ? other : null, compare_basis: null, compare_scenario: null });
  });
  view.watch(["compare", "compare_scenario"], (state) => {
    box.checked = watersOf(state).length > 1;
    byId("second-level").hidden = !box.checked;
  });
}

function bindBasis(view) {
  const box = byId("connected");
  box.addEventListener("change", () => {
    // The basis is a level's, so an official map gives way unless it is being compared with a level.
    const scenario = watersOf(view.state)[1]?.basis ? view.state.scenario : null;
    view.set({ basis: box.checked ? "connected" : "ground", compare_basis: null, scenario });
  });
  view.watch(["basis"], ({ basis }) => (box.checked = basis === "connected"));
}

function presets(view) {
  const scenarios = new Question((jurisdiction) => records("scenarios", { jurisdiction, geometry: false }));
  const show = () => {
    const { value, error, busy } = scenarios.state;
    const all = value?.map((one) => one.properties) ?? [];
    const maps = all.filter((one) => one.level_m == null);
    // Those made since the page was loaded.
    for (const { slug, name, simulation } of maps) {
      config.map_names[slug] = name;
      if (simulation && !isSimulated(slug)) config.simulated.push(slug);
    }
    const levels = all.filter((one) => one.level_m != null).sort((a, b) => a.level_m - b.level_m);
    for (const { scenario } of [FIRST, OTHER]) {
      const slug = view.state[scenario];
      if (value && !busy && slug && !maps.some((one) => one.slug === slug))
        return view.set({ [scenario]: null });
    }
    const buttons = (side) => [
      maps.filter((one) => !one.part_of).map((one) => mapPreset(view, side, one)),
      levels.map((one) => levelPreset(view, side, one)),
    ];
    fill(
      byId("presets"),
      buttons(FIRST),
      error &&
        failure(say("Scenarios could not be loaded.", "想定を読み込めませんでした。"), scenarios.retry),
    );
    fill(byId("compare-presets"), watersOf(view.state).length > 1 && buttons(OTHER));
    byId("workspace").classList.toggle("official", Boolean(view.state.scenario));
    byId("second-level").classList.toggle("official", Boolean(view.state.compare_scenario));
  };
  scenarios.listen(show);
  view.watch(WATERS, show);
  view.watch(["jurisdiction", "data"], ({ jurisdiction }) => scenarios.ask(jurisdiction));
  return scenarios;
}

const preset = (view, label, slug, pressed, changes) =>
  button(label, () => view.set(changes), { "data-key": slug, "aria-pressed": String(pressed) });

function levelPreset(view, side, { slug, name, level_m, basis }) {
  const shown = watersOf(view.state)[side === FIRST ? 0 : 1];
  const label = name.includes("T.P.") ? name : `${name} ${exactMetres(level_m)}`;
  return preset(view, label, slug, level_m === shown.level_m && basis === shown.basis, {
    [side.level]: level_m,
    [side.basis]: basis,
    [side.scenario]: null,
  });
}

function mapPreset(view, side, { slug, name, simulation }) {
  const shown = view.state[side.scenario];
  const pressed = slug === shown || Boolean(simulation?.floods.some(({ scenario }) => scenario === shown));
  const kind = simulation ? say("Simulated", "計算") : say("Official", "公式");
  return preset(view, [el("b", {}, kind), " ", name], slug, pressed, {
    [side.scenario]: pressed ? null : slug,
    [side.level]: view.state[side.level] ?? view.state.level,
  });
}
