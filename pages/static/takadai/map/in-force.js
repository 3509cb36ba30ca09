// What is in force, above the map and on it.

import { Question, request } from "../shared/api.js";
import { byId, colour, el, fill } from "../shared/dom.js";
import { banners, follow, shelterState } from "../shared/live.js";
import { say } from "../shared/text.js";

export function inForce({ map, view, legendPart }) {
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
  const keys = legendPart("order-keys", "after");
  const key = el("li", {}, el("i", { class: "mark ordered" }), say("Ordered out", "避難情報を発令中の範囲"));
  outlines.listen(({ value }) => {
    if (value === undefined) return;
    areas.clearLayers().addData(value || []);
    fill(keys, areas.getLayers().length > 0 && el("ul", { class: "keys" }, key));
  });
  const watch = follow((live) => {
    // Staff are told of a silent feed by the warning bar.
    fill(band, banners(byId("warning-bar") && live.warnings ? { ...live, silences: [] } : live));
    map.invalidateSize({ pan: false });
    outlines.ask(live.orders?.length > 0 && live.jurisdiction);
    marks.clearLayers();
    for (const shelter of (live.shelters ?? []).filter((each) => each.lon != null)) {
      const usable = shelter.shelter_status === "open" && shelter.tsunami_refuge;
      const icon = L.divIcon({
        className: usable ? "shelter-state open" : "shelter-state",
        html: el("span", {}, shelterState(shelter)),
        iconSize: null,
      });
      L.marker([shelter.lat, shelter.lon], { icon, title: shelter.name, keyboard: false }).addTo(marks);
    }
  });
  view.watch(["jurisdiction"], ({ jurisdiction }) => watch(jurisdiction));
}
