// The view of what lies below the water: the answer in large type, one line of caveats, and a list.

import { isSimulated, present, sideName, waterOf } from "../shared/answers.js";
import { button, el, failure, notice } from "../shared/dom.js";
import { caveatLine } from "../shared/sources.js";
import { switcher } from "../shared/tabs.js";
import { count, exactMetres, officersCounts, say, signed } from "../shared/text.js";
import { oneOf } from "../shared/view.js";
import { facilityList } from "./facility-list.js";
import { townList } from "./town-list.js";

const QUIET_MS = 700;

const FIGURES = [
  {
    name: "towns",
    label: say("Towns", "町丁・字"),
    of: (one) => one.towns.summary.towns_below,
    change: (_, { comparison: { summary } }) =>
      summary.towns_compared ? summary.towns_other_only - summary.towns_first_only : null,
  },
  {
    name: "people",
    label: say("Residents (est.)", "居住者（推計）"),
    of: (one) => one.towns.summary.population_below,
    change: (_, { comparison }) => comparison.summary.population_change,
  },
  {
    name: "facilities",
    label: say("Facilities", "施設"),
    of: (one) => one.facilities.summary.facilities_below,
    change: facilitiesChange,
  },
];

/** Among those that both waters can judge. */
function facilitiesChange(...answers) {
  const lists = answers.map(({ facilities }) => facilities);
  if (lists.some(({ summary }) => summary.facilities_below == null)) return null;
  const unknown = new Set(lists.flatMap((list) => list.unknown).map(({ id }) => id));
  const [from, to] = lists.map(({ results }) => results.filter(({ id }) => !unknown.has(id)).length);
  return to - from;
}

export const LISTS = [
  ["towns", say("List of towns", "町丁・字の一覧")],
  ["facilities", say("List of facilities", "施設の一覧")],
];

export function summary(app) {
  const { view, tabs, below, jurisdiction, scenarios } = app;
  view.declare("list", "towns", oneOf(LISTS.map(([name]) => name)));
  const [title, figures] = [el("h2", { id: "question" }), el("div", { id: "summary" })];
  const spoken = el("p", { id: "spoken", class: "unseen", role: "status" });
  const outranked = el(
    "p",
    { id: "outranked", class: "remark" },
    say(
      "An official inundation map is loaded here, and outranks any level or simulation.",
      "この地域では、公式の浸水想定が優先します。",
    ),
  );
  const lists = { towns: townList(app), facilities: facilityList(app) };
  const panel = tabs.add("towns", say("Under water", "浸水範囲"));
  panel.classList.add("stack");
  panel.append(
    title,
    figures,
    outranked,
    spoken,
    switcher(view, "list", LISTS, say("List", "一覧")),
    ...Object.values(lists),
  );
  view.watch(["list"], ({ list }) =>
    Object.entries(lists).forEach(([name, node]) => (node.hidden = name !== list)),
  );
  const markOutranked = () => {
    const { scenario } = view.state;
    const onOfficial = scenario && !isSimulated(scenario);
    outranked.hidden = onOfficial || !scenarios.state.value?.some(({ properties }) => properties.official);
  };
  scenarios.listen(markOutranked);
  view.watch(["scenario"], markOutranked);

  const failed = ({ message }) =>
    failure(say(`The answer is unknown. ${message}`, `集計できませんでした。${message}`), below.retry);
  present(below, figures, (answers) => draw(view, answers), failed);

  let timer;
  below.listen(({ value, error }) => {
    // The heading names the level that the figures are for, which trails the slider by one request.
    const question = heading(jurisdiction().name, value?.[0].query ?? waterOf(view.state));
    title.textContent = question;
    clearTimeout(timer);
    const words = value
      ? FIGURES.map(({ label, of }) => `${label} ${count(of(value[0]))}`).join(", ")
      : error?.message;
    if (words) timer = setTimeout(() => (spoken.textContent = `${question}: ${words}`), QUIET_MS);
  });
}

function heading(name, { level_m, basis, scenario }) {
  if (isSimulated(scenario))
    return say(`${name}: flooded in the simulation`, `${name}でシミュレーションにより浸水する範囲`);
  if (scenario)
    return say(`${name}: inside the official inundation map`, `${name}で公式の浸水想定に含まれる範囲`);
  const level = exactMetres(level_m);
  return basis === "connected"
    ? say(`${name}: below ${level} and joined to the sea`, `${name}で水位 ${level} より低く海とつながる範囲`)
    : say(`${name}: below ${level}`, `${name}で水位 ${level} より低い範囲`);
}

function draw(view, answers) {
  const [first, second] = answers;
  const counted = officersCounts(first.towns.summary);
  return [
    el(
      "dl",
      { class: "figures" },
      FIGURES.map((one) => figure(one, first, second)),
    ),
    counted &&
      el("p", { id: "officers-counts", class: "counts" }, say("Whole towns: ", "町丁・字全体で "), counted),
    second && differences(first, second),
    nothingJudged(view, first),
    caveatLine(
      "below",
      answers.flatMap(({ towns, facilities, comparison }) => [comparison ?? towns, facilities]),
      doubts(first),
      [
        first.query.scenario
          ? say(
              "One modelled tsunami: a real one can go further.",
              "実際の津波は、この想定を超えることがあります。",
            )
          : say(
              "A screening, not a simulation: a tsunami can run higher.",
              "津波はこれより高く遡上するおそれがあります。",
            ),
      ],
    ),
  ];
}

function figure({ name, label, of, change }, first, second) {
  const value = of(first);
  return el(
    "div",
    {},
    el("dt", {}, label),
    el("dd", { id: `count-${name}`, class: value == null ? "figure unknown" : "figure" }, count(value)),
    second &&
      el(
        "dd",
        { id: `compared-${name}`, class: "compared" },
        compared(of(second), change(first, second), first, second),
      ),
  );
}

function compared(value, change, first, { query }) {
  const name = sideName(query, [first.query, query]);
  return [
    el("small", {}, say(query.scenario ? name : `At ${name}`, `${name} では`)),
    el("b", {}, count(value)),
    " ",
    change != null && el("span", {}, signed(change)),
  ];
}

function differences(first, { query, comparison: { summary } }) {
  const [one, other] = [first.query, query].map((water, _, both) => sideName(water, both));
  const [lost, gained] = [summary.towns_first_only, summary.towns_other_only].map((towns) => count(towns));
  const [unknown, people] = [count(summary.towns_unknown), count(summary.population_unknown)];
  return [
    summary.towns_compared > 0 &&
      el(
        "p",
        { id: "differences", class: "counts" },
        say(
          `Towns for ${one} only: ${lost}. For ${other} only: ${gained}.`,
          `一方だけに含まれる町丁・字：${one} ${lost} 件、${other} ${gained} 件`,
        ),
      ),
    summary.towns_unknown > first.towns.summary.towns_unknown &&
      notice(
        say(
          `Towns where the difference is unknown: ${unknown} (${people} residents). The changes leave them out.`,
          `差が不明の町丁・字 ${unknown} 件（${people} 人）は、増減に含みません。`,
        ),
      ),
  ];
}

/** Too important to fold away. It points to the plan's zones, where they hold the towns. */
function nothingJudged(view, { query, towns: { summary } }) {
  if (summary.towns_below != null) return null;
  const [unknown, people] = [count(summary.towns_unknown), count(summary.population_unknown)];
  const lacking = query.scenario
    ? say("This map does not cover the place.", "この浸水想定の対象外のため、")
    : say("There is no terrain to judge by.", "標高データがないため、");
  const why = summary.towns
    ? lacking +
      say(
        ` All ${unknown} towns (${people} residents) are unknown, which does not mean dry.`,
        `${unknown} 件の町丁・字（${people} 人）すべてが判定できません。浸水しないという意味ではありません。`,
      )
    : say("No towns are loaded here, so none can be judged.", "町丁・字が未登録のため、判定できません。");
  const toZone = ({ slug, name }) =>
    el(
      "span",
      {},
      button(
        say(`See the plan's zone: ${name}`, `計画の区域「${name}」を見る`),
        () => view.set({ tab: "zone", zone: slug }),
        { class: "link" },
      ),
    );
  return notice(el("span", {}, why), summary.zones.map(toZone));
}

function doubts({ towns: { summary: towns, possibly_below }, facilities: { summary: facilities } }) {
  const [unknown, people] = [count(towns.towns_unknown), count(towns.population_unknown)];
  const possibly = count(towns.towns_possibly_below);
  const error = `±${exactMetres(Math.max(0, ...possibly_below.map((town) => town.error_m)))}`;
  const unjudged = count(facilities.facilities_unknown);
  return [
    towns.towns_unknown > 0 &&
      say(
        `${unknown} towns (${people} residents) are not judged.`,
        `${unknown} 件の町丁・字（${people} 人）は判定できません。`,
      ),
    towns.towns_possibly_below > 0 &&
      say(
        `${possibly} more towns could be below, within the terrain's error (${error}).`,
        `ほかに ${possibly} 件の町丁・字で浸水のおそれがあります（標高の誤差 ${error}）。`,
      ),
    facilities.facilities_unknown > 0 &&
      say(`${unjudged} facilities are not judged.`, `${unjudged} 件の施設は判定できません。`),
  ];
}
