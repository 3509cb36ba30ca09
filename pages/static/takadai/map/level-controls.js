// The controls that set the question: the level, a second level, the basis and the scenarios.

import { Question, records } from "../shared/api.js";
import { button, byId, el, failure, fill } from "../shared/dom.js";
import { exactMetres, say } from "../shared/text.js";
import { oneOf } from "../shared/view.js";

const LOWEST_M = -5;
const HIGHEST_M = 50;
const SLIDER_TOP_M = 20;
// The map opens on the wave that JMA announces with a tsunami warning.
const WARNING_WAVE_M = 3;

function parseLevel(text) {
  const level = text.trim() === "" ? NaN : Number(text);
  return level >= LOWEST_M && level <= HIGHEST_M ? Math.round(level * 100) / 100 : undefined;
}

export function levels({ view, jurisdiction }) {
  view.declare("level", null, parseLevel);
  view.declare("compare", null, parseLevel);
  view.declare("basis", "ground", oneOf(["ground", "connected"]));
  // An official map. It stands in place of the level until a control of the level is touched.
  view.declare("scenario", null, (text) => text || undefined);
  view.set({ level: view.state.level ?? parseLevel(`${jurisdiction().tide_m + WARNING_WAVE_M}`) });

  const explain = () => explainLevel(view.state, jurisdiction());
  view.watch(["level", "compare"], scaleSliders);
  view.watch(["level", "scenario", "jurisdiction", "data"], explain);
  bindLevel(view, "level", explain);
  bindLevel(view, "compare", explain);
  bindComparing(view);
  bindBasis(view);
  presets(view);
}

function bindLevel(view, name, explain) {
  const slider = byId(name);
  const box = byId(`${name}-number`);
  const show = () => {
    box.value = view.state[name] ?? "";
    box.removeAttribute("aria-invalid");
    explain();
  };
  slider.addEventListener("input", () => view.set({ [name]: slider.valueAsNumber, scenario: null }));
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
      view.set({ [name]: level, scenario: null });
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
  if (scenario) {
    return fill(
      byId("level-note"),
      say(
        "Showing the official map. Move the slider to return to a level.",
        "公式の浸水想定を表示中です。スライダーを動かすと水位に戻ります。",
      ),
    );
  }
  const tide = `T.P. ${exactMetres(tide_m)}${tide_assumed ? say(" (assumed)", "（仮定値）") : ""}`;
  const wave = exactMetres(level - tide_m);
  byId("level-note").textContent =
    level > tide_m
      ? say(`A wave of ${wave} on a high tide of ${tide}`, `満潮位 ${tide} ＋ 津波の高さ ${wave} に相当`)
      : say(`No higher than the high tide of ${tide}`, `満潮位 ${tide} 以下の水位`);
}

function bindComparing(view) {
  const box = byId("comparing");
  box.addEventListener("change", () => {
    const { level } = view.state;
    view.set({
      scenario: null,
      compare: box.checked ? (parseLevel(`${level + 2}`) ?? parseLevel(`${level - 2}`)) : null,
    });
  });
  view.watch(["compare"], ({ compare }) => {
    box.checked = compare != null;
    byId("second-level").hidden = !box.checked;
  });
}

function bindBasis(view) {
  for (const radio of document.getElementsByName("basis")) {
    radio.addEventListener("change", () => view.set({ basis: radio.value, scenario: null }));
    view.watch(["basis"], ({ basis }) => (radio.checked = radio.value === basis));
  }
}

function presets(view) {
  const scenarios = new Question((jurisdiction) => records("scenarios", { jurisdiction, geometry: false }));
  const preset = (label, slug, pressed, changes) =>
    button(label, () => view.set(changes), { "data-key": slug, "aria-pressed": String(pressed) });
  const ofLevel = ({ slug, name, level_m, basis }) => {
    const pressed = !view.state.scenario && level_m === view.state.level && basis === view.state.basis;
    const label = name.includes("T.P.") ? name : `${name} ${exactMetres(level_m)}`;
    return preset(label, slug, pressed, { level: level_m, basis, scenario: null });
  };
  const ofMap = ({ slug, name }) => {
    const pressed = slug === view.state.scenario;
    return preset([el("b", {}, say("Official", "公式")), " ", name], slug, pressed, {
      scenario: pressed ? null : slug,
      compare: null,
    });
  };
  const show = () => {
    const { value, error } = scenarios.state;
    const all = value?.map((one) => one.properties) ?? [];
    const official = all.filter((one) => one.level_m == null);
    const { scenario } = view.state;
    if (value && scenario && !official.some(({ slug }) => slug === scenario))
      return view.set({ scenario: null });
    fill(
      byId("presets"),
      official.map(ofMap),
      all
        .filter((one) => one.level_m != null)
        .sort((a, b) => a.level_m - b.level_m)
        .map(ofLevel),
      error &&
        failure(say("Scenarios could not be loaded.", "想定を読み込めませんでした。"), scenarios.retry),
    );
    byId("outranked").hidden = !official.length || Boolean(scenario);
    byId("workspace").classList.toggle("official", Boolean(scenario));
  };
  scenarios.listen(show);
  view.watch(["level", "basis", "scenario"], show);
  view.watch(["jurisdiction"], ({ jurisdiction }) => scenarios.ask(jurisdiction));
}
