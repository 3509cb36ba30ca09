// The map's main question, asked once for every panel that shows a part of the answer.

import { address, get, Question } from "./api.js";
import { el, fill, loading, note } from "./dom.js";
import { config } from "./page.js";
import { exactMetres, say } from "./text.js";

/** The view's values that say which water a question is about, and the parameters that they come to. */
export const WATER = ["level", "basis", "scenario"];
export const waterOf = ({ level, basis, scenario }) => (scenario ? { scenario } : { level_m: level, basis });

/** The same, with the water that it is compared with, if any. */
export const WATERS = [...WATER, "compare", "compare_basis", "compare_scenario"];
export function watersOf(state) {
  const { compare: level, compare_scenario: scenario, compare_basis, basis } = state;
  if (level == null && !scenario) return [waterOf(state)];
  return [waterOf(state), waterOf({ level, scenario, basis: compare_basis ?? basis })];
}

/** Whether the higher of these waters holds all of the lower. */
export const areNested = (waters) =>
  waters.every(({ scenario, basis }) => !scenario && basis === waters[0].basis);

export const isSimulated = (scenario) => config.simulated.includes(scenario);
const SIMULATION = say("Simulation", "シミュレーション");

/** Tells one of two compared waters from the other. */
export function sideName({ scenario, level_m, basis }, waters) {
  if (scenario) {
    const alone = waters.filter((water) => water.scenario).length === 1;
    if (!alone) return config.map_names[scenario] ?? scenario;
    return isSimulated(scenario) ? SIMULATION : say("Official map", "公式の想定");
  }
  const marked = basis === "connected" && !areNested(waters);
  return exactMetres(level_m) + (marked ? say(" (joined to the sea)", "（海とつながる）") : "");
}

export function waterName({ level_m, scenario }) {
  if (level_m != null) return say("Level ", "水位 ") + exactMetres(level_m);
  return isSimulated(scenario) ? SIMULATION : say("Official map", "公式の浸水想定");
}

async function atLevel(query) {
  const [towns, facilities] = await Promise.all([get("towns/below", query), get("facilities/below", query)]);
  return { query, towns, facilities };
}

export const comparisonQuery = (first, { level_m, basis, scenario }) => ({
  ...first,
  other_level_m: level_m,
  other_basis: basis,
  other_scenario: scenario,
});

async function atLevels([first, other]) {
  if (!other) return [await atLevel(first)];
  const asked = [atLevel(first), atLevel(other), get("towns/compare", comparisonQuery(first, other))];
  const [one, two, comparison] = await Promise.all(asked);
  return [one, { ...two, comparison }];
}

/** `below` answers with a list of {query, towns, facilities}: one, or a second that also has the `comparison`. */
export function answers({ view }) {
  const below = new Question(atLevels);
  view.watch(["jurisdiction", "data", ...WATERS], (state) => {
    const { jurisdiction, basis, scenario } = state;
    const queries = watersOf(state).map((water) => ({ jurisdiction, ...water }));
    below.ask(queries, `${jurisdiction} ${scenario ?? basis}`);
  });
  return { below };
}

/** Keeps a node showing a question's answer. Returns a function that draws it again. */
export function present(question, node, draw, drawError = unavailable) {
  let shown = null;
  const redraw = () => {
    const { value, error } = question.state;
    fill(node, value ? draw(value) : error ? drawError(error) : loading());
  };
  question.listen(({ value, error, busy }) => {
    node.setAttribute("aria-busy", busy);
    if (shown !== (value ?? error)) redraw();
    shown = value ?? error;
  });
  return redraw;
}

const unavailable = () =>
  note(say("Not available until the request succeeds.", "取得に失敗したため、表示できません。"));

export function downloadRow(label, path, query) {
  const link = (format, name) => el("a", { href: address(path, { ...query, format }), download: true }, name);
  return el("p", {}, label, link("csv", "CSV"), link("xlsx", "Excel"));
}

export function downloads(path, answers) {
  const waters = answers.map(({ query }) => query);
  const label = (query) => {
    const name = waters.length > 1 ? sideName(query, waters) : waterName(query);
    return say(`Download the list (${name})`, `一覧を保存（${name}）`);
  };
  return el(
    "div",
    { class: "downloads" },
    answers.map(({ query }) => downloadRow(label(query), path, query)),
  );
}
