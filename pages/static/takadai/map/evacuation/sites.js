// Where to build a refuge or a speaker: proposals, and sites tried on the map.

import { Question } from "../../shared/api.js";
import { button, el, failure, fill, note } from "../../shared/dom.js";
import { count, say } from "../../shared/text.js";
import { lonLat } from "../../shared/view.js";

/** `propose` asks the server. Returns the controls with their list, and the question that they ask. */
export function siting(app, tab, propose) {
  const { view, takeClicks } = app;
  const proposed = new Question(async (wanted) => wanted && propose());
  const list = el("div", { class: "proposals" });
  const drop = (at) => {
    takeClicks(null);
    view.set({ trial: [view.state.trial, lonLat(at).join(",")].filter(Boolean).join(";") });
  };
  const clear = button(say("Clear", "消す"), () => view.set({ trial: "" }), { class: "link" });
  view.watch(["trial"], ({ trial }) => (clear.hidden = !trial));
  drawSites(app, tab, proposed, list);
  const controls = el(
    "div",
    { class: "inline" },
    button(say("Propose sites", "新設の候補地を提案"), () => proposed.ask(true)),
    button(say("Try a site on the map", "地図に仮置きする"), () => takeClicks(drop)),
    clear,
  );
  return { node: el("div", { class: "stack counts" }, controls, list), proposed };
}

function drawSites({ map, view }, tab, proposed, list) {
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
      view.state.tab === tab ? view.state.trial.split(";").map((pair) => pair.split(",").map(Number)) : [];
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
