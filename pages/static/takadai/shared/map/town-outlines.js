// Towns on the map: their outlines and names, the border of them all, and the one picked from the list.

import { get, Question, records } from "../api.js";
import { colour, el } from "../dom.js";
import { notify, reveal } from "./leaflet-map.js";
import { say } from "../text.js";

// A prefecture's outlines are too heavy to send whole, so they are fetched for the window, close up.
const MOST_TOWNS = 3000;
const WINDOW_ZOOM = 13;
const NAME_ZOOM = 11;

export function towns({ view, map, jurisdiction }) {
  const { show, loaded } = townOutlines(map);
  view.watch(["jurisdiction"], () => show(jurisdiction()));
  const townLabel = (code) => loaded.state.value?.find((town) => town.id === code)?.properties.label;
  return { showTown: picker(view, map, loaded), townsLoaded: loaded, townLabel };
}

/** `show` draws the towns of a place, given its `code` and its number of `towns`. */
export function townOutlines(map) {
  const renderer = L.canvas({ pane: "outlines" });
  const style = { color: colour("muted"), weight: 0.7, opacity: 0.4, fill: false };
  const outlines = L.geoJSON(null, { renderer, style, interactive: false }).addTo(map);
  const names = L.layerGroup().addTo(map);
  const loaded = new Question(async (query) => (query ? records("towns", query) : []));
  let place;
  const windowed = () => place?.towns > MOST_TOWNS;

  const load = () => {
    const { code } = place;
    if (!windowed()) return loaded.ask({ jurisdiction: code });
    loaded.ask(
      map.getZoom() >= WINDOW_ZOOM && { jurisdiction: code, bbox: map.getBounds().toBBoxString() },
      code,
    );
  };
  const name = () => placeNames(map, names, loaded.state.value ?? []);

  loaded.listen(({ value = [], error, busy }) => {
    notify(
      "towns",
      error && say("Town outlines could not be loaded.", "町丁・字の境界を読み込めませんでした。"),
      loaded.retry,
    );
    if (busy && value.length) return;
    outlines.clearLayers().addData(value.filter((town) => town.geometry));
    name();
  });
  map.on("moveend", () => (windowed() ? load() : name()));
  const showBorder = border(map, renderer);
  const show = (chosen) => {
    place = chosen;
    load();
    showBorder(place.code);
  };
  return { show, loaded };
}

/** The water runs on across the border, but the counts stop there. */
function border(map, renderer) {
  const style = { color: colour("brand"), weight: 1.3, opacity: 0.6, fill: false };
  const outline = L.geoJSON(null, { renderer, style, interactive: false }).addTo(map);
  const chosen = new Question((code) => get(`jurisdictions/${code}`));
  chosen.listen(({ value }) => {
    outline.clearLayers();
    if (value?.geometry) outline.addData(value);
  });
  return (code) => chosen.ask(code);
}

function picker(view, map, loaded) {
  const style = { color: colour("brand"), weight: 3, fill: false, className: "picked-town" };
  const outline = L.geoJSON(null, { pane: "areas", style, interactive: false }).addTo(map);
  const label = L.tooltip({ direction: "top", permanent: true });
  const picked = new Question(
    async (code) => code && (loaded.state.value?.find((town) => town.id === code) ?? get(`towns/${code}`)),
  );
  let travel = false;

  picked.listen(({ value: town, error, busy }) => {
    notify(
      "town",
      error && say("The town could not be shown.", "町丁・字を表示できませんでした。"),
      picked.retry,
    );
    outline.clearLayers();
    label.remove();
    if (busy || !town?.geometry) return;
    const bounds = outline.addData(town).getBounds();
    label
      .setLatLng([bounds.getNorth(), bounds.getCenter().lng])
      .setContent(el("span", {}, town.properties.name))
      .addTo(map);
    if (!travel) return;
    map.fitBounds(bounds, { maxZoom: 16, padding: [40, 40] });
    reveal(map);
  });
  view.declare("town", null, (text) => (/^\d+$/.test(text) ? text : undefined));
  view.watch(["town"], ({ town }) => picked.ask(town));
  return (code) => {
    travel = true;
    view.set({ town: code });
    picked.retry();
  };
}

/** Names the most populous towns first, and leaves out any name that would crowd another. */
function placeNames(map, layer, features) {
  layer.clearLayers();
  if (map.getZoom() < NAME_ZOOM) return;
  const bounds = map.getBounds();
  const taken = [];
  const inSight = features
    .map((town) => town.properties)
    .filter(({ label }) => label && bounds.contains([label[1], label[0]]))
    .sort((a, b) => b.population - a.population);
  for (const { name, label } of inSight) {
    const at = [label[1], label[0]];
    const centre = map.latLngToContainerPoint(at);
    const reach = [name.length * 5.5 + 16, 22];
    const box = L.bounds(centre.subtract(reach), centre.add(reach));
    if (taken.some((other) => other.intersects(box))) continue;
    taken.push(box);
    const icon = L.divIcon({
      html: el("span", { "aria-hidden": "true" }, name),
      className: "town-name",
      iconSize: [0, 0],
    });
    layer.addLayer(L.marker(at, { icon, pane: "names", interactive: false, keyboard: false }));
  }
}
