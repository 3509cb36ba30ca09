// The map of the area to be ordered, with its shelters and speakers. A click adds or drops a town.

import { get } from "../shared/api.js";
import { byId, colour, el, fill, swatch } from "../shared/dom.js";
import { shelterState } from "../shared/live.js";
import { baseMap } from "../shared/map/base-map.js";
import { Heights } from "../shared/map/height-tiles.js";
import { createMap, notify } from "../shared/map/leaflet-map.js";
import { townOutlines } from "../shared/map/town-outlines.js";
import { config } from "../shared/page.js";
import { say } from "../shared/text.js";

const MARGIN = 0.04;

function ringHolds(ring, x, y) {
  let inside = false;
  ring.forEach(([x1, y1], index) => {
    const [x2, y2] = ring.at(index - 1);
    if (y1 > y !== y2 > y && x < x1 + ((y - y1) * (x2 - x1)) / (y2 - y1)) inside = !inside;
  });
  return inside;
}

function holds({ type, coordinates }, { lng, lat }) {
  const rings = type === "Polygon" ? coordinates : coordinates.flat();
  return rings.filter((ring) => ringHolds(ring, lng, lat)).length % 2 === 1;
}

function dot({ lon, lat }, label, look) {
  const style = { color: "#fff", weight: 1, fillOpacity: 1, pane: "points", ...look };
  return L.circleMarker([lat, lon], style).bindTooltip(el("span", {}, label));
}

export class AreaMap {
  #map = createMap("duty-map").setView([36, 138], 5);
  #area = this.#outline({ color: colour("target"), weight: 2, fillOpacity: 0.25, className: "draft-area" });
  #order = this.#outline({ color: colour("order"), weight: 2, fillOpacity: 0.3, className: "ordered-area" });
  #speakers = L.layerGroup().addTo(this.#map);
  #shelters = L.layerGroup().addTo(this.#map);
  #towns = townOutlines(this.#map);
  #hint = L.tooltip({ direction: "top", offset: [0, -8] });

  constructor(code, selection) {
    baseMap(this.#map, config, new Heights(config.version))(!config.fictional);
    this.#frame(config.boxes[code]);
    get("towns", { jurisdiction: code, page_size: 1 })
      .then(
        (page) => page.count,
        () => Infinity,
      )
      .then((towns) => this.#towns.show({ code, towns }));
    this.#map.on("click", ({ latlng }) => {
      const town = this.#townAt(latlng);
      if (town) selection.toggle(town.id);
    });
    this.#map.on("mousemove", ({ latlng }) => this.#name(latlng, selection));
    this.#map.on("mouseout", () => this.#hint.remove());
    selection.listen((state) => this.#show(state, selection));
    fill(
      byId("map-key"),
      [
        [colour("target"), say("To be ordered", "発令する範囲")],
        [colour("order"), say("Ordered", "発令中")],
        [colour("refuge"), say("Tsunami refuge", "津波の避難場所")],
        [colour("muted"), say("Other shelter", "その他の避難場所")],
        [colour("radio"), say("Speaker to use", "使う屋外スピーカー")],
      ].map(([shade, label]) => el("span", {}, swatch(shade), label)),
      el("b", {}, say("Click a town to add or drop it.", "町丁・字をクリックで追加・除外")),
    );
  }

  /** The towns whose outlines have been loaded. */
  get towns() {
    return this.#towns.loaded.state.value ?? [];
  }

  showShelters(shelters) {
    this.#shelters.clearLayers();
    for (const shelter of shelters.filter(({ lon }) => lon != null)) {
      const look = shelter.tsunami_refuge
        ? { radius: 5, fillColor: colour("refuge"), className: "refuge-point" }
        : { radius: 3, fillColor: colour("muted") };
      dot(shelter, `${shelter.name}: ${shelterState(shelter)}`, look).addTo(this.#shelters);
    }
  }

  #outline(style) {
    return L.geoJSON(null, { pane: "areas", interactive: false, style }).addTo(this.#map);
  }

  #frame(box) {
    const blank = say(
      "No boundaries are loaded for this place, so it cannot be drawn. An order can still be issued.",
      "この地域は境界データが未登録のため、地図に描けません。発令はできます。",
    );
    if (!box) return notify("blank", blank);
    this.#map.fitBounds(L.latLngBounds([box[1], box[0]], [box[3], box[2]]), { animate: false });
  }

  #townAt(latlng) {
    return this.towns.find(({ geometry }) => geometry && holds(geometry, latlng));
  }

  #name(latlng, selection) {
    const town = this.#townAt(latlng);
    if (!town) return this.#hint.remove();
    const verb = selection.holds(town.id) ? say("drop", "クリックで除外") : say("add", "クリックで追加");
    const words = el("span", {}, `${town.properties.name}: ${verb}`);
    this.#hint.setLatLng(latlng).setContent(words).addTo(this.#map);
  }

  #show({ value, error, busy }, selection) {
    const undrawn = say("The area could not be drawn.", "範囲を地図に描けませんでした。");
    notify("area", error && undrawn, selection.retry);
    if (busy) return;
    const changes = value?.proposed.action || selection.isOwn;
    this.#order.clearLayers().addData(value?.order_outline ?? []);
    this.#area.clearLayers().addData((changes && value?.outline) || []);
    this.#speakers.clearLayers();
    for (const speaker of value?.speakers.filter(({ used }) => used) ?? []) {
      const look = { radius: 3.5, fillColor: colour("radio"), className: "speaker-point" };
      dot(speaker, speaker.name, look).addTo(this.#speakers);
    }
    // The map never moves under an officer who is picking towns.
    const bounds = this.#area.getBounds().extend(this.#order.getBounds());
    if (bounds.isValid() && !selection.isEdited)
      this.#map.fitBounds(bounds.pad(MARGIN), { animate: false, maxZoom: 15 });
  }
}
