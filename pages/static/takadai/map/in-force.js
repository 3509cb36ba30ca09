// What is in force, above the map and on it.

import { Question, request } from "../shared/api.js";
import { byId, colour, el, fill } from "../shared/dom.js";
import { banners, follow, SHELTER_STATES } from "../shared/live.js";

export function inForce({ map, view }) {
  const band = el("div", { id: "live", role: "status" });
  byId("fictional").after(band);
  const style = { color: colour("order"), weight: 3, fillOpacity: 0.12, className: "ordered-area" };
  const [areas, marks] = [
    L.geoJSON(null, { pane: "areas", interactive: false, style }).addTo(map),
    L.layerGroup().addTo(map),
  ];
  const outlines = new Question(
    async (code) => code && (await request(`/ogc/collections/orders/items?jurisdiction=${code}`)).json(),
  );
  outlines.listen(({ value }) => value === undefined || areas.clearLayers().addData(value || []));
  const watch = follow((live) => {
    fill(band, banners(live));
    map.invalidateSize({ pan: false });
    outlines.ask(live.orders?.length > 0 && live.jurisdiction);
    marks.clearLayers();
    for (const { lon, lat, name, shelter_status } of (live.shelters ?? []).filter(
      (each) => each.lon != null,
    )) {
      const icon = L.divIcon({
        className: `shelter-state ${shelter_status}`,
        html: el("span", {}, SHELTER_STATES[shelter_status]),
        iconSize: null,
      });
      L.marker([lat, lon], { icon, title: name, keyboard: false }).addTo(marks);
    }
  });
  view.watch(["jurisdiction"], ({ jurisdiction }) => watch(jurisdiction));
}
