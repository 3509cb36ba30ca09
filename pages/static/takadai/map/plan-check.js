// A zone against the chosen water: what its plan misses.

import { downloadRow, present, WATER, waterName, waterOf } from "../shared/answers.js";
import { get, Question } from "../shared/api.js";
import { button, colour, el, failure, fill, note } from "../shared/dom.js";
import { caveatLine } from "../shared/sources.js";
import { Fold } from "../shared/table.js";
import { count, exactMetres, listed, officersCounts, say, UNKNOWN } from "../shared/text.js";
import { labelsAmong } from "./town-labels.js";

// Further out, marks of full size would hide the water.
const CLOSE_ZOOM = 13.5;
const FINDINGS = {
  omitted: { sign: "!", label: say("Under water, but not in the plan", "浸水するのに計画にない町丁・字") },
  possibly_omitted: { sign: "?", label: say("Possibly missing from the plan", "計画から漏れている可能性") },
  above: {
    sign: "↑",
    label: say("In the plan, but outside this scenario", "計画にあるが、この想定の範囲外"),
  },
  flooded: {
    sign: "≈",
    label: say("Shelters, speakers and offices under water", "浸水する避難場所・無線・消防署・庁舎"),
  },
  conflict: { sign: "≠", label: say("Shelters whose sources disagree", "出典が食い違う避難場所") },
};

export function planCheck(app) {
  const { view, tabs, zones, legendPart } = app;
  const findings = el("div", { id: "findings" });
  const checked = new Question(
    async (asked) => asked && { ...asked, answer: await get(`zones/${asked.slug}/check`, asked.query) },
  );
  let zone = null;
  const check = () =>
    checked.ask(
      zone && { slug: zone.slug, query: waterOf(view.state) },
      `${zone?.slug} ${view.state.scenario}`,
    );
  present(
    checked,
    findings,
    report(app, () => zone),
    ({ message }) => failure(message, checked.retry),
  );
  marks(app, checked);

  const keys = legendPart("plan-keys");
  const style = { color: colour("ink"), weight: 2.5, fill: false, className: "checked-zone" };
  zones.zoneTab(
    tabs.add("plan", say("Plan check", "計画点検")),
    say("Zone to check", "点検する区域"),
    findings,
    style,
    (chosen) => {
      zone = chosen;
      check();
    },
  );
  view.watch(WATER, check);
  checked.listen(({ value }) => {
    const shown = Object.keys(FINDINGS).filter((finding) => value?.answer.summary.findings[finding]);
    const line = el("li", {}, el("i", { class: "mark checked" }), say("The zone", "点検する区域"));
    fill(
      keys,
      value &&
        el(
          "ul",
          { class: "keys" },
          line,
          shown.map((one) => el("li", {}, sign(one), FINDINGS[one].label)),
        ),
    );
  });
}

const sign = (finding) =>
  el("i", { class: `finding ${finding}`, "aria-hidden": "true" }, FINDINGS[finding].sign);

const detail = ({ config }, item) =>
  note(
    listed(
      [
        config.kinds[item.kind],
        item.population != null &&
          say(`${count(item.population)} residents`, `人口 ${count(item.population)} 人`),
        item.note,
      ].filter(Boolean),
    ),
  );

function report(app, zone) {
  const { view, showTown, showPlace } = app;
  const folds = Object.fromEntries(
    [...Object.keys(FINDINGS), "unknown"].map((name) => [name, new Fold(`plan-${name}`)]),
  );
  const rowWith = (label) => (item) => {
    const show = () =>
      item.code
        ? showTown(item.code)
        : showPlace([item.lon, item.lat], [el("h3", {}, item.name), detail(app, item)]);
    return [
      item.code || item.lon != null ? button(label(item), show, { class: "link" }) : item.name,
      detail(app, item),
    ];
  };
  return ({ slug, query, answer }) => {
    const { level_m } = zone() ?? {};
    const row = rowWith(labelsAmong([...answer.results, ...answer.unknown]));
    const counted = officersCounts(answer.summary);
    const group = ([finding, { label }]) => {
      const number = answer.summary.findings[finding];
      return (
        folds[finding].draw(
          [sign(finding), label],
          answer.results.filter((item) => item.finding === finding),
          row,
        ) ??
        el(
          "p",
          { id: `plan-${finding}`, class: "unjudged" },
          sign(finding),
          label,
          " ",
          el("b", {}, number ?? UNKNOWN),
        )
      );
    };
    return [
      el(
        "div",
        { class: "inline" },
        el("h3", {}, say(`Findings (${waterName(query)})`, `点検結果（${waterName(query)}）`)),
        level_m != null &&
          level_m !== query.level_m &&
          button(
            say(`Use the plan's ${exactMetres(level_m)}`, `計画の水位 ${exactMetres(level_m)} にする`),
            () => view.set({ level: level_m, scenario: null }),
            { class: "link note" },
          ),
      ),
      Object.entries(FINDINGS).map(group),
      folds.unknown.draw(say("Could not be judged", "判定できないもの"), answer.unknown, row),
      caveatLine("plan", [answer]),
      counted && note(say("In the omitted towns: ", "計画にない町丁・字の全体で "), counted),
      el(
        "div",
        { class: "downloads" },
        downloadRow(say("Download the findings", "点検結果を保存"), `zones/${slug}/check`, query),
      ),
    ];
  };
}

function marks(app, checked) {
  const { map, showPlace, townLabel, townsLoaded } = app;
  const layer = L.layerGroup().addTo(map);
  const draw = () => {
    layer.clearLayers();
    for (const item of checked.state.value?.answer.results ?? []) {
      const at = item.lon == null ? townLabel(item.code) : [item.lon, item.lat];
      if (!at) continue;
      const icon = L.divIcon({ className: "", html: sign(item.finding), iconSize: [20, 20] });
      L.marker([at[1], at[0]], { icon, keyboard: false, title: item.name })
        .on("click", () => showPlace(at, [el("h3", {}, item.name), detail(app, item)], { travel: false }))
        .addTo(layer);
    }
  };
  const size = () => map.getContainer().classList.toggle("far", map.getZoom() < CLOSE_ZOOM);
  map.on("zoomend", size).whenReady(size);
  checked.listen(({ value, busy }) => (!busy || !value) && draw());
  townsLoaded.listen(({ busy }) => !busy && draw());
}
