// The answer in large type, with what could not be judged beside it.

import { present, sideName, waterOf } from "../shared/answers.js";
import { byId, el, failure, note, notice } from "../shared/dom.js";
import { count, exactMetres, officersCounts, say, signed } from "../shared/text.js";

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

export function summary({ view, below, jurisdiction }) {
  const failed = ({ message }) =>
    failure(say(`The answer is unknown. ${message}`, `集計できませんでした。${message}`), below.retry);
  present(below, byId("summary"), draw, failed);

  let timer;
  below.listen(({ value, error }) => {
    // The heading names the level that the figures are for, which trails the slider by one request.
    const question = heading(jurisdiction().name, value?.[0].query ?? waterOf(view.state));
    byId("question").textContent = question;
    clearTimeout(timer);
    const words = value
      ? FIGURES.map(({ label, of }) => `${label} ${count(of(value[0]))}`).join(", ")
      : error?.message;
    if (words) timer = setTimeout(() => (byId("spoken").textContent = `${question}: ${words}`), QUIET_MS);
  });
}

function heading(name, { level_m, basis, scenario }) {
  if (scenario)
    return say(`${name}: inside the official inundation map`, `${name}で公式の浸水想定に含まれる範囲`);
  const level = exactMetres(level_m);
  return basis === "connected"
    ? say(`${name}: below ${level} and joined to the sea`, `${name}で水位 ${level} より低く海とつながる範囲`)
    : say(`${name}: below ${level}`, `${name}で水位 ${level} より低い範囲`);
}

function draw([first, second]) {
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
    doubts(first),
    note(
      first.query.scenario
        ? say(
            "One modelled tsunami: a real one can go further.",
            "想定の一つです。実際の津波はこれを超えることがあります。",
          )
        : say(
            "A screening, not a simulation: a tsunami can run higher.",
            "標高による簡易判定です。津波はより高く遡上しえます。",
          ),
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

function doubts({ query, towns: { summary: towns, possibly_below }, facilities: { summary: facilities } }) {
  const lines = [];
  const [unknown, people] = [count(towns.towns_unknown), count(towns.population_unknown)];
  if (!towns.towns) {
    lines.push(
      say(
        "No towns are loaded here, so none can be judged. A plan's districts are listed under Plan check.",
        "町丁・字が未登録のため、判定できません。計画の地区名は「計画点検」で読めます。",
      ),
    );
  } else if (towns.towns_below == null && !query.scenario) {
    lines.push(
      say(
        `There is no terrain to judge by. All ${unknown} towns (${people} residents) are unknown, which does not mean dry.`,
        `標高データがないため、${unknown} の町丁・字（${people} 人）すべてが判定できません。浸水しないという意味ではありません。`,
      ),
    );
  } else if (towns.towns_unknown) {
    lines.push(
      say(
        `Towns not judged: ${unknown} (${people} residents).`,
        `判定できない町丁・字が ${unknown} 件（${people} 人）あります。`,
      ),
    );
  }
  if (facilities.facilities_unknown) {
    const number = count(facilities.facilities_unknown);
    lines.push(say(`Facilities not judged: ${number}.`, `判定できない施設が ${number} 件あります。`));
  }
  const possibly = count(towns.towns_possibly_below);
  const error = `±${exactMetres(Math.max(0, ...possibly_below.map((town) => town.error_m)))}`;
  return [
    lines.length > 0 && notice(lines.map((line) => el("span", {}, line))),
    towns.towns_possibly_below > 0 &&
      note(
        say(
          `Within the terrain's error (${error}), ${possibly} more could be below.`,
          `ほかに ${possibly} の町丁・字が標高の誤差（${error}）の範囲内です。`,
        ),
      ),
  ];
}
