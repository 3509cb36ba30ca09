// Records drawn over the water. A new layer is one entry of OVERLAYS.

import { present } from "../shared/answers.js";
import { Question, records } from "../shared/api.js";
import { button, byId, colour, el, facts, failure, note } from "../shared/dom.js";
import { notify, phone, reveal } from "../shared/map/leaflet-map.js";
import { Fold } from "../shared/table.js";
import {
  count,
  distance,
  isRough,
  listed,
  metres,
  PURPOSES,
  roughness,
  say,
  UNKNOWN,
} from "../shared/text.js";

const FITNESS = {
  yes: say("Fit for tsunami", "津波に対応"),
  conditional: say("Fit for tsunami, with conditions", "津波に条件付きで対応"),
  no: say("Not for tsunami", "津波には非対応"),
};

const fitness = (shelter) =>
  FITNESS[shelter.tsunami] ?? say("Fitness for tsunami unknown", "津波への対応は不明");
const SHELTER_STYLES = {
  yes: () => ({ radius: 6.5, color: "#fff", weight: 2, fillColor: colour("refuge"), fillOpacity: 1 }),
  conditional: () => ({
    radius: 5,
    color: colour("refuge"),
    weight: 3,
    fillColor: colour("conditional"),
    fillOpacity: 1,
  }),
  no: () => ({ radius: 4, color: colour("muted"), weight: 1.5, fillColor: "#fff", fillOpacity: 1 }),
};

// `keys` are the legend's [class, label] pairs; `line` and `details` are the same record as text.
const OVERLAYS = [
  {
    name: "zones",
    title: say("Zones", "避難対象・警戒区域"),
    keys: Object.entries(PURPOSES),
    style: ({ purpose }) => ({
      color: colour(purpose in PURPOSES ? purpose : "target"),
      weight: 2.5,
      // A tint would shift the water's colours away from the legend's.
      fill: false,
      dashArray: { caution: "8 6", shore: "1 5" }[purpose],
    }),
    line: ({ purpose, level_m }) => [PURPOSES[purpose], level_m != null && `T.P. ${metres(level_m)}`],
  },
  {
    name: "shelters",
    title: say("Shelters", "避難場所・避難所"),
    keys: [
      ["fit", FITNESS.yes],
      ["conditional", FITNESS.conditional],
      ["unfit", say("Not for tsunami, or unknown", "津波には非対応・不明")],
    ],
    style: ({ tsunami }) => (SHELTER_STYLES[tsunami] ?? SHELTER_STYLES.no)(),
    line: (shelter) => [fitness(shelter), shelter.remarks],
    details: (shelter) => [
      [say("Type", "種別"), listed(designations(shelter))],
      [say("Capacity", "収容人数"), count(shelter.capacity)],
      [say("Floors", "階数"), shelter.floors != null && count(shelter.floors)],
      [say("Conflict", "出典の相違"), shelter.conflicts?.join(" ")],
      [say("Source", "出典"), listed(shelter.credits ?? [])],
    ],
  },
  {
    name: "radio-stations",
    title: say("Radio stations", "防災行政無線"),
    keys: [["radio", say("Station and audible range", "子局と可聴範囲")]],
    style: () => ({ radius: 3.5, color: "#fff", weight: 1, fillColor: colour("radio"), fillOpacity: 1 }),
    reach: (station) => station.radius_m,
    line: ({ radius_m }) => [
      say("Audible range: ", "可聴半径 ") + (radius_m == null ? UNKNOWN : distance(radius_m)),
    ],
  },
  {
    name: "special-areas",
    title: say("Special areas", "特別防災区域"),
    keys: [["special", say("Petrochemical complexes", "石油コンビナート等")]],
    style: ({ approximate }) => ({
      color: colour("special"),
      weight: 2,
      fillOpacity: 0.25,
      dashArray: approximate ? "4 4" : null,
    }),
    line: ({ approximate }) => [approximate && say("Approximate outline", "おおよその範囲")],
  },
];

const designations = ({ emergency_site, designated_shelter, tsunami_building }) =>
  [
    emergency_site && say("Emergency site", "指定緊急避難場所"),
    designated_shelter && say("Designated shelter", "指定避難所"),
    tsunami_building && say("Tsunami building", "津波避難ビル"),
  ].filter(Boolean);

export function overlays(app) {
  const { view, tabs } = app;
  const names = OVERLAYS.map(({ name }) => name);
  view.declare("layers", [], (text) => text.split(",").filter((name) => names.includes(name)));
  byId("layers").open = !phone.matches;

  const panel = tabs.add("records", say("Layers", "重ねる情報"));
  panel.append(
    note(
      say(
        "The layers switched on in the map, as text.",
        "地図の「重ねる情報」で選んだものを、一覧で表示します。",
      ),
    ),
  );
  const renderers = {
    areas: L.canvas({ pane: "areas" }),
    points: L.canvas({ pane: "points", tolerance: 5 }),
  };
  for (const overlay of OVERLAYS) addOverlay(app, overlay, panel, renderers);
}

function addOverlay(app, overlay, panel, renderers) {
  const { view, map } = app;
  const { name, title } = overlay;
  const group = L.layerGroup().addTo(map);
  const loaded = new Question(async (jurisdiction) => jurisdiction && records(name, { jurisdiction }));
  const onchange = ({ target }) => {
    const others = view.state.layers.filter((other) => other !== name);
    view.set({ layers: target.checked ? [...others, name] : others });
  };
  const box = el("input", { type: "checkbox", id: `show-${name}`, onchange });
  const [keys, list] = [el("div"), el("div")];
  byId("toggles").append(el("label", { class: "check" }, box, title), keys);
  panel.append(list);

  const failed = say(`${title} could not be loaded.`, `${title}を読み込めませんでした。`);
  const none = () => note(say(`${title}: none loaded here.`, `${title}は未登録です。`));
  const fold = new Fold(`${name}-list`);
  const row = (feature) => listRow(app, overlay, feature);
  present(
    loaded,
    keys,
    (features) => (features.length ? legendKeys(overlay, features) : note(say("None loaded here", "未登録"))),
    () => note(failed),
  );
  present(
    loaded,
    list,
    (features) => fold.draw(title, features, row) ?? none(),
    () => failure(failed, loaded.retry),
  );
  loaded.listen(({ value, error }) => {
    notify(name, error && failed, loaded.retry);
    group.clearLayers();
    for (const feature of value || []) {
      if (feature.geometry)
        shapes(app, overlay, feature, renderers).forEach((shape) => group.addLayer(shape));
    }
  });

  let asked;
  view.watch(["layers", "jurisdiction"], ({ layers, jurisdiction }) => {
    box.checked = layers.includes(name);
    keys.hidden = list.hidden = !box.checked;
    const wanted = box.checked && jurisdiction;
    if (wanted !== asked) loaded.ask((asked = wanted));
  });
  view.watch(["data"], () => loaded.state.value && loaded.retry());
}

function legendKeys({ keys }, features) {
  const unplaced = features.filter((feature) => !feature.geometry).length;
  const rough = features.some((feature) => isRough(feature.properties.precision));
  const shown = rough ? [...keys, ["rough", say("Roughly placed", "位置はおおよそ")]] : keys;
  return [
    el(
      "ul",
      { class: "keys" },
      shown.map(([mark, label]) => el("li", {}, el("i", { class: `mark ${mark}` }), label)),
    ),
    unplaced > 0 &&
      note(
        say(`Not drawn, for want of a position: ${unplaced}`, `位置不明の ${unplaced} 件は地図にありません`),
      ),
  ];
}

const line = (overlay, record) =>
  listed([...overlay.line(record), roughness(record.precision)].filter(Boolean));

const describe = (overlay, record) => [
  el("h3", {}, record.name),
  el("p", {}, line(overlay, record)),
  facts([
    [say("Address", "所在地"), record.address],
    [say("Position", "位置"), record.position_note],
    ...(overlay.details?.(record) ?? []),
  ]),
];

function shapes({ showPlace }, overlay, feature, renderers) {
  const { geometry, properties: record } = feature;
  const style = overlay.style(record);
  const area = { renderer: renderers.areas, interactive: false };
  if (geometry.type !== "Point") return [L.geoJSON(feature, { ...area, style })];

  const at = L.GeoJSON.coordsToLatLng(geometry.coordinates);
  const marker = L.circleMarker(at, { ...style, renderer: renderers.points, bubblingMouseEvents: false })
    .bindTooltip(() => el("span", {}, record.name), { direction: "top", offset: [0, -6] })
    .on("click", () => showPlace(geometry.coordinates, describe(overlay, record), { travel: false }));
  const radius = overlay.reach?.(record);
  const ring = { ...area, radius, color: style.fillColor, weight: 1, opacity: 0.5, fill: false };
  const haze = {
    ...area,
    radius: 12,
    color: colour("ink"),
    weight: 1.2,
    dashArray: "2 3",
    fillColor: "#fff",
    fillOpacity: 0.45,
  };
  return [radius && L.circle(at, ring), isRough(record.precision) && L.circleMarker(at, haze), marker].filter(
    Boolean,
  );
}

function listRow({ map, showPlace }, overlay, feature) {
  const { geometry, properties: record } = feature;
  const show = () => {
    if (geometry.type === "Point") return showPlace(geometry.coordinates, describe(overlay, record));
    map.fitBounds(L.geoJSON(feature).getBounds());
    reveal(map);
  };
  const name = geometry
    ? button(record.name, show, { class: "link" })
    : [record.name, el("small", {}, say("Position unknown", "位置不明"))];
  return [name, note(line(overlay, record))];
}
