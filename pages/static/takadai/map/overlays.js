// Records drawn over the water. A new layer is one entry of OVERLAYS.

import { present } from "../shared/answers.js";
import { Question, records } from "../shared/api.js";
import { button, byId, colour, el, facts, failure, fill, note } from "../shared/dom.js";
import { notify, reveal } from "../shared/map/leaflet-map.js";
import { Fold } from "../shared/table.js";
import { count, distance, isRough, listed, metres, PURPOSES, roughness, say } from "../shared/text.js";
import { Pictogram, pictogramKey } from "./pictograms.js";
import { goesByZones } from "./views.js";

const FITNESS = {
  yes: say("Fit for tsunami", "津波に対応"),
  conditional: say("Fit for tsunami, with conditions", "津波に条件付きで対応"),
  no: say("Not for tsunami", "津波には非対応"),
};

const fitness = (shelter) =>
  FITNESS[shelter.tsunami] ?? say("Fitness for tsunami unknown", "津波への対応は不明");
const SIGNS = {
  refuge: say("Tsunami refuge", "津波避難場所"),
  refugeBuilding: say("Tsunami building", "津波避難ビル"),
  conditional: say("Refuge, on conditions", "条件付きの避難場所"),
  shelter: say("Shelter: not for tsunami, or unknown", "避難所（津波は非対応・不明）"),
  speaker: say("Radio station", "防災行政無線"),
  special: say("Petrochemical complex", "石油コンビナート等"),
};
const LESSER_SIGNS = { shelter: 0.72, speaker: 0.72 };

function shelterSign({ tsunami, tsunami_building }) {
  if (tsunami === "yes") return tsunami_building ? "refugeBuilding" : "refuge";
  return tsunami === "conditional" ? "conditional" : "shelter";
}

// From the bottom up. `sign` names a record's pictogram, `style` draws its area, and `line` and `details` are the
// same record as text. It is left out of the views in `notIn`, where it would hide the answer.
const OVERLAYS = [
  {
    name: "zones",
    title: say("Zones", "避難対象・警戒区域"),
    notIn: ["plan"],
    style: ({ purpose }, place) => ({
      color: colour(purpose),
      weight: 2,
      // A tint would shift the water's colours away from the legend's.
      fill: goesByZones(place),
      fillOpacity: 0.12,
      dashArray: { caution: "8 6", shore: "1 5" }[purpose],
    }),
    key: ({ purpose }) => [purpose, PURPOSES[purpose]],
    line: ({ purpose, level_m }) => [PURPOSES[purpose], level_m != null && `T.P. ${metres(level_m)}`],
  },
  {
    name: "special-areas",
    title: say("Special areas", "特別防災区域"),
    sign: () => "special",
    style: ({ approximate }) => ({
      color: colour("special"),
      weight: 2,
      fillOpacity: 0.2,
      dashArray: approximate ? "4 4" : null,
    }),
    line: ({ approximate }) => [approximate && say("Approximate outline", "おおよその範囲")],
  },
  {
    name: "radio-stations",
    title: say("Radio stations", "防災行政無線"),
    notIn: ["evacuation", "plan"],
    sign: () => "speaker",
    line: ({ radius_m }) => [radius_m != null && say("Audible range: ", "可聴半径 ") + distance(radius_m)],
  },
  {
    name: "shelters",
    title: say("Shelters", "避難場所・避難所"),
    notIn: ["hearing"],
    sign: shelterSign,
    line: (shelter) => [fitness(shelter), shelter.remarks],
    details: (shelter) => [
      [say("Type", "種別"), listed(designations(shelter))],
      [say("Capacity", "収容人数"), count(shelter.capacity)],
      [say("Floors", "階数"), shelter.floors != null && count(shelter.floors)],
      [say("Conflict", "出典の相違"), shelter.conflicts?.join(" ")],
      [say("Source", "出典"), listed(shelter.credits ?? [])],
    ],
  },
];

const designations = ({ emergency_site, designated_shelter, tsunami_building }) =>
  [
    emergency_site && say("Emergency site", "指定緊急避難場所"),
    designated_shelter && say("Designated shelter", "指定避難所"),
    tsunami_building && say("Tsunami building", "津波避難ビル"),
  ].filter(Boolean);

export function overlays(app) {
  const { view, map, legendPart, jurisdiction } = app;
  const names = OVERLAYS.map(({ name }) => name);
  view.declare("layers", names, (text) => text.split(",").filter((name) => names.includes(name)));
  const renderers = {
    areas: L.canvas({ pane: "areas" }),
    points: L.canvas({ pane: "points", tolerance: 3 }),
  };
  const group = L.layerGroup().addTo(map);
  const keys = legendPart("layer-keys", "after");
  const sources = OVERLAYS.map((overlay) => ({ overlay, loaded: addToggle(app, overlay) }));

  const draw = () => {
    const { layers, tab } = view.state;
    const shown = sources
      .filter(({ overlay }) => layers.includes(overlay.name) && !overlay.notIn?.includes(tab))
      .flatMap(({ overlay, loaded }) => (loaded.state.value || []).map((feature) => ({ overlay, feature })))
      .filter(({ feature }) => feature.geometry);
    // Refuges go on top of everything.
    const isLesser = ({ overlay, feature }) => !overlay.sign?.(feature.properties).startsWith("refuge");
    group.clearLayers();
    for (const { overlay, feature } of shown.toSorted((a, b) => isLesser(b) - isLesser(a)))
      shapes(app, overlay, feature, renderers, jurisdiction()).forEach((shape) => group.addLayer(shape));
    fill(keys, legendKeys(shown));
  };
  for (const { loaded } of sources) loaded.listen(draw);
  view.watch(["layers", "tab"], draw);
}

/** A layer's switch, with its records as text. Returns the question that holds them. */
function addToggle(app, overlay) {
  const { view, zones } = app;
  const { name, title } = overlay;
  const loaded = name === "zones" ? zones.loaded : recordsWhileShown(view, name);
  const onchange = ({ target }) => {
    const wanted = (other) => (other === name ? target.checked : view.state.layers.includes(other));
    view.set({ layers: OVERLAYS.map((one) => one.name).filter(wanted) });
  };
  const box = el("input", { type: "checkbox", id: `show-${name}`, onchange });
  const list = el("div");
  byId("toggles").prepend(el("label", { class: "check" }, box, title), list);

  const failed = say(`${title} could not be loaded.`, `${title}を読み込めませんでした。`);
  const fold = new Fold(`${name}-list`);
  const draw = (features) => {
    const unplaced = features.filter((feature) => !feature.geometry).length;
    const words = unplaced
      ? say(`List (${unplaced} have no position)`, `一覧（位置不明の ${unplaced} 件を含む）`)
      : say("List", "一覧");
    return (
      fold.draw(words, features, (feature) => listRow(app, overlay, feature)) ??
      note(say("None is loaded.", "登録されていません。"))
    );
  };
  present(loaded, list, draw, () => failure(failed, loaded.retry));
  loaded.listen(({ error }) => notify(name, error && failed, loaded.retry));
  view.watch(["layers"], ({ layers }) => {
    box.checked = layers.includes(name);
    list.hidden = !box.checked;
  });
  return loaded;
}

function recordsWhileShown(view, name) {
  const loaded = new Question(async (jurisdiction) => jurisdiction && records(name, { jurisdiction }));
  let asked;
  view.watch(["layers", "jurisdiction"], ({ layers, jurisdiction }) => {
    const wanted = layers.includes(name) && jurisdiction;
    if (wanted !== asked) loaded.ask((asked = wanted));
  });
  view.watch(["data"], () => loaded.state.value && loaded.retry());
  return loaded;
}

/** Of just what is drawn. */
function legendKeys(shown) {
  const signs = new Set(shown.map(({ overlay, feature }) => overlay.sign?.(feature.properties)));
  const marks = new Map(
    shown.filter(({ overlay }) => overlay.key).map(({ overlay, feature }) => overlay.key(feature.properties)),
  );
  if (shown.some(({ feature }) => isRough(feature.properties.precision)))
    marks.set("rough", say("Roughly placed", "位置はおおよそ"));
  return el(
    "ul",
    { class: "keys" },
    Object.entries(SIGNS).map(([sign, label]) => signs.has(sign) && el("li", {}, pictogramKey(sign), label)),
    [...marks].map(([mark, label]) => el("li", {}, el("i", { class: `mark ${mark}` }), label)),
  );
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

function shapes({ showPlace }, overlay, feature, renderers, place) {
  const { geometry, properties: record } = feature;
  const area =
    geometry.type !== "Point" &&
    L.geoJSON(feature, {
      renderer: renderers.areas,
      interactive: false,
      style: overlay.style(record, place),
    });
  if (!overlay.sign) return [area];

  const at = area ? area.getBounds().getCenter() : L.GeoJSON.coordsToLatLng(geometry.coordinates);
  const name = overlay.sign(record);
  const look = { name, scale: LESSER_SIGNS[name], rough: isRough(record.precision) };
  const marker = new Pictogram(at, { ...look, renderer: renderers.points, bubblingMouseEvents: false })
    .bindTooltip(() => el("span", {}, record.name), { direction: "top", offset: [0, -8] })
    .on("click", () => showPlace([at.lng, at.lat], describe(overlay, record), { travel: false }));
  return area ? [area, marker] : [marker];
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
