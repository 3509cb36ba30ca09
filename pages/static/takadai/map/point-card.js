// The card that describes one point: a resident's advice, its ground, depth, town and zones, and the nearest shelters.

import { isSimulated, present, WATER, waterOf } from "../shared/answers.js";
import { get, Question } from "../shared/api.js";
import { button, byId, el, facts, failure, fill, note } from "../shared/dom.js";
import { phone, pin, reveal } from "../shared/map/leaflet-map.js";
import { provenance } from "../shared/sources.js";
import { depth, distance, exactMetres, listed, metres, roughness, say } from "../shared/text.js";
import { lonLat, position } from "../shared/view.js";
import { advice, residentAdvice, RESIDENTS } from "./evacuation/advice.js";

export function place({ view, map }) {
  const card = byId("place");
  const here = new Question((query) => get("place", query));
  const nearest = new Question((query) =>
    get("facilities/nearest", { ...query, kind: "shelter", hazard: "tsunami", limit: 3 }),
  );
  const marks = L.layerGroup().addTo(map);
  let opener = null;
  let taker = null;

  /** Sends the map's clicks to a tool in place of the card, until called with null. */
  const takeClicks = (tool) => {
    taker = tool;
    map.getContainer().classList.toggle("taken", Boolean(tool));
    if (tool) view.set({ at: null });
  };

  /** Opens the card at [lon, lat], headed by `about`: nodes that describe what stands there. */
  const showPlace = (at, about, { travel = true } = {}) => {
    view.set({ at });
    fill(byId("place-feature"), about);
    card.scrollTop = 0;
    if (!travel) return;
    if (!card.contains(document.activeElement)) opener = document.activeElement;
    map.setView([at[1], at[0]], Math.max(map.getZoom(), 15));
    card.focus({ preventScroll: true });
    reveal(map);
  };
  const close = () => {
    view.set({ at: null });
    (opener?.isConnected ? opener : map.getContainer()).focus({ preventScroll: true });
    opener = null;
  };

  view.declare("at", null, position(0));
  view.watch(["at"], ({ at }) => {
    card.hidden = !at;
    marks.clearLayers();
    fill(byId("place-feature"));
    if (at) nearest.ask({ lon: at[0], lat: at[1] });
    if (at) marks.addLayer(pin(at, "pin"));
  });
  view.watch(["at", "data", ...WATER], (state) => {
    const { at, scenario } = state;
    if (at) here.ask({ lon: at[0], lat: at[1], ...waterOf(state) }, `${at} ${scenario}`);
  });
  nearest.listen(({ value }) => {
    if (!view.state.at) return;
    value?.results.forEach(({ lon, lat }, index) =>
      marks.addLayer(pin([lon, lat], "rank", index + 1).setZIndexOffset(-100 * (index + 1))),
    );
  });

  const noShelters = say("Shelters could not be loaded.", "避難場所を取得できませんでした。");
  const told = showAdvice(view);
  const underAlert = () => told.state.value?.plan === false;
  const redraw = present(
    here,
    byId("place-facts"),
    (answer) => describe(answer, underAlert()),
    ({ message }) => failure(message, here.retry),
  );
  let wasUnderAlert = false;
  told.listen(() => {
    if (underAlert() !== wasUnderAlert) redraw();
    wasUnderAlert = underAlert();
  });
  present(
    nearest,
    byId("place-shelters"),
    (answer) => shelters(answer, showPlace),
    () => failure(noShelters, nearest.retry),
  );

  const inspect = (latlng) => {
    if (taker) return taker(latlng.wrap());
    showPlace(lonLat(latlng.wrap()), null, { travel: false });
    reveal(map);
    if (!phone.matches) map.panInside(latlng, { paddingBottomRight: [card.offsetWidth + 40, 0] });
  };
  map.on("click", ({ latlng }) => inspect(latlng));
  map.on("keypress", ({ originalEvent: { key, target } }) => {
    if (key === "Enter" && target === map.getContainer()) inspect(map.getCenter());
  });
  byId("place-close").addEventListener("click", close);
  document.addEventListener("keydown", ({ key }) => key === "Escape" && view.state.at && close());
  return { showPlace, takeClicks, told };
}

/** Under an alert the advice comes first, since the depth beside it is only for the water on the slider. */
function showAdvice(view) {
  const told = residentAdvice(view);
  const node = el("div", { id: "place-advice", "aria-live": "polite" });
  const unavailable = say("A resident's advice could not be loaded.", "住民への案内を取得できませんでした。");
  present(
    told,
    node,
    (now) => advice(now, RESIDENTS),
    () => failure(unavailable, told.retry),
  );
  told.listen(({ value }) => {
    const depth = byId("place-facts");
    if (value && !value.plan) depth.before(node);
    else depth.after(node);
  });
  return told;
}

const remark = (text) => el("p", { class: "remark" }, text);

function verdict(answer) {
  const { status } = answer;
  if (status === "below") return say(`${depth(answer)} deep`, `浸水深 ${depth(answer)}`);
  if (status === "possibly_below") return say("Possibly below the level", "浸水のおそれあり（誤差の範囲内）");
  return status === "outside" ? say("Outside this scenario", "この想定の範囲外") : say("Unknown", "不明");
}

function arrival({ arrival_min, scenario }) {
  return isSimulated(scenario)
    ? say(`${arrival_min} min after the sea starts to rise`, `海面が上がりはじめて ${arrival_min} 分後`)
    : say(`${arrival_min} min after the earthquake`, `地震の ${arrival_min} 分後`);
}

function describe(answer, underAlert) {
  const { status, message, level_m, ground_m, onset_m, error_m, arrival_min, town, zones, special_areas } =
    answer;
  const names = (things) =>
    listed(things.map(({ name, qualifier }) => (qualifier ? `${name}（${qualifier}）` : name)));
  const error = ground_m != null && error_m != null ? ` ± ${exactMetres(error_m)}` : "";
  return [
    underAlert
      ? [
          el("h3", {}, say("For the water on the map only", "地図の想定だけで見ると")),
          el("p", {}, verdict(answer)),
        ]
      : el("p", { class: `verdict ${status}` }, verdict(answer)),
    note(message),
    status === "below" && [
      answer.uncertain && remark(say("Within the terrain's error", "標高の誤差の範囲内です")),
      answer.connected === false && remark(say("Not joined to the sea", "海とはつながっていません")),
    ],
    facts([
      [say("Level", "水位"), level_m != null && `T.P. ${exactMetres(level_m)}`],
      [say("Water arrives", "津波の到達"), arrival_min != null && arrival(answer)],
      [say("Ground", "標高"), exactMetres(ground_m) + error],
      [say("Joins the sea at", "海とつながる水位"), onset_m != null && exactMetres(onset_m)],
      [say("Town", "町丁・字"), town?.name ?? say("None loaded here", "登録されていません")],
      [say("Zones", "区域"), names(zones) || say("None of those loaded", "登録済みの区域には含まれません")],
      [say("Special area", "特別防災区域"), names(special_areas)],
    ]),
    el(
      "details",
      { class: "small-print" },
      el("summary", {}, say("Sources and caveats", "出典と注意")),
      provenance(answer),
    ),
  ];
}

function shelters({ results, unknown, caveats }, showPlace) {
  const row = ({ name, lon, lat, precision, distance_m, ground_m, remarks, conflicts }) =>
    el(
      "li",
      {},
      button(name, () => showPlace([lon, lat], [el("h3", {}, name), remarks && el("p", {}, remarks)]), {
        class: "link",
      }),
      note(
        listed(
          [distance(distance_m), say("ground ", "標高 ") + metres(ground_m), roughness(precision)].filter(
            Boolean,
          ),
        ),
      ),
      [remarks, ...(conflicts ?? [])].filter(Boolean).map(remark),
    );
  const doubtful = unknown.filter(({ lon }) => lon != null);
  return [
    el("h3", {}, say("Nearest tsunami shelters (straight line)", "最寄りの津波避難場所（直線距離）")),
    note(
      say(
        "By distance alone: one may be too low, or too far to reach in time.",
        "距離だけの順です。高さが足りない場所や、間に合わない場所も含みます。",
      ),
    ),
    results.length
      ? el("ol", { class: "nearest" }, results.map(row))
      : note(
          say(
            "The loaded data has no tsunami shelter near here.",
            "登録済みのデータには、近くに津波避難場所がありません。",
          ),
        ),
    doubtful.length > 0 && [
      el("h3", {}, say("Nearer, but not fit without conditions", "より近い、条件付き・適否不明の場所")),
      doubtful.map(({ name, distance_m, remarks, note: why }) => [
        el("p", {}, listed([name, distance(distance_m)])),
        remark([why, remarks].filter(Boolean).join(" ")),
      ]),
    ],
    caveats.map((text) => note(text)),
  ];
}
