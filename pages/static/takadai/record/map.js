// The record's map: the listed entries, or one item of damage by municipality.

import { get } from "../shared/api.js";
import { baseMap } from "../shared/map/base-map.js";
import { byId, colour, el, fill, swatch } from "../shared/dom.js";
import { Heights } from "../shared/map/height-tiles.js";
import { createMap } from "../shared/map/leaflet-map.js";
import { count, isRough, say, UNKNOWN } from "../shared/text.js";
import { townOutlines } from "../shared/map/town-outlines.js";
import { lonLat } from "../shared/view.js";

const IMPORTANCE = { normal: ["brand", 6], important: ["caution", 8], urgent: ["danger", 10] };
const SHADES = ["#fde3d4", "#f9a98a", "#ee7f5c", "#dc5540"];
const [NONE, NOT_KNOWN] = ["#fff", "#8793a0"];

const key = (shade, label) => el("span", {}, swatch(shade), label);

export class RecordMap {
  #map = createMap("small-map").setView([36, 138], 5);
  #drawn = L.featureGroup().addTo(this.#map);
  #pin = L.circleMarker([0, 0], {
    radius: 14,
    color: colour("ink"),
    fill: false,
    dashArray: "4",
    interactive: false,
  });
  #towns = townOutlines(this.#map);
  #classes = this.#map.getContainer().classList;
  /** While a form is being filled in, it is told where the map was clicked. */
  onPick = null;

  constructor(config) {
    baseMap(this.#map, config, new Heights(config.version))(!config.fictional);
    this.#map.on(
      "click",
      ({ latlng }) => this.#classes.contains("comparing") || this.onPick?.(lonLat(latlng)),
    );
  }

  /** Towns to find one's way by. If they cannot be counted, they are taken to be many. */
  async showTowns(code) {
    const towns = await get("towns", { jurisdiction: code, page_size: 1 }).then(
      (page) => page.count,
      () => Infinity,
    );
    this.#towns.show({ code, towns });
  }

  frame(bbox) {
    if (bbox)
      this.#map.fitBounds(
        [
          [bbox[1], bbox[0]],
          [bbox[3], bbox[2]],
        ],
        { animate: false },
      );
  }

  /** Rings a place, or with none takes the ring away. */
  point(lon, lat) {
    if (lon == null) return this.#pin.remove();
    this.#pin.setLatLng([lat, lon]).addTo(this.#map);
    this.#map.panInside([lat, lon], { padding: [40, 40] });
  }

  entries(rows, importances, choose, remark) {
    this.#classes.remove("comparing");
    this.#drawn.clearLayers();
    for (const row of rows.filter(({ lon }) => lon != null).reverse()) {
      const [name, radius] = IMPORTANCE[row.importance] ?? IMPORTANCE.normal;
      const look = {
        radius,
        color: "#fff",
        weight: 2,
        fillColor: colour(name),
        fillOpacity: isRough(row.precision) ? 0.55 : 1,
        className: "entry-point",
        pane: "points",
      };
      L.circleMarker([row.lat, row.lon], look)
        .bindTooltip(el("span", {}, row.title))
        .on("click", () => this.onPick || choose(row.id))
        .addTo(this.#drawn);
    }
    fill(
      byId("map-key"),
      importances.map(([each, label]) => key(colour((IMPORTANCE[each] ?? IMPORTANCE.normal)[0]), label)),
      remark,
    );
  }

  damage(rows) {
    this.#classes.add("comparing");
    const top = Math.max(0, ...rows.map(({ value }) => value));
    const step = Math.ceil(top / SHADES.length);
    const shade = (value) => (value == null ? NOT_KNOWN : value ? SHADES[Math.ceil(value / step) - 1] : NONE);
    this.#drawn.clearLayers();
    for (const { name, value, note, geometry } of rows.filter((row) => row.geometry)) {
      const style = {
        color: colour("muted"),
        weight: 1,
        fillColor: shade(value),
        fillOpacity: 0.75,
        className: value == null ? "not-known" : "known",
      };
      const area = L.geoJSON(geometry, { style, pane: "areas" })
        .bindTooltip(el("span", {}, `${name}: ${count(value)} (${note})`))
        .addTo(this.#drawn);
      const icon = L.divIcon({
        className: "amount-label",
        iconSize: null,
        html: el("span", {}, value == null ? "?" : [name, el("br"), value.toLocaleString()]),
      });
      L.marker(area.getBounds().getCenter(), { icon, interactive: false, keyboard: false }).addTo(
        this.#drawn,
      );
    }
    const undrawn = rows.filter((row) => !row.geometry).length;
    fill(
      byId("map-key"),
      el("b", {}, rows[0]?.item),
      key(NOT_KNOWN, `? ${UNKNOWN}`),
      key(NONE, "0"),
      SHADES.map((each, index) => index * step < top && key(each, `≤ ${count((index + 1) * step)}`)),
      undrawn > 0 &&
        say(
          `${undrawn} have no outline loaded.`,
          `${undrawn} 市町村は、境界が未登録のため地図に表示できません。`,
        ),
    );
  }
}
