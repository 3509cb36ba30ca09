// Putting facilities on their true spots, working through those that an address placed only roughly.

import { present } from "../../shared/answers.js";
import { Question, records, send } from "../../shared/api.js";
import { button, colour, el, failure, field, fill, note } from "../../shared/dom.js";
import { reveal } from "../../shared/map/leaflet-map.js";
import { count, isRough, listed, precisionName, say } from "../../shared/text.js";
import { lonLat } from "../../shared/view.js";
import { feature, handle, Outcome, saveButton } from "../../staff/forms.js";

const MOST_ROWS = 50;
const CLOSE_ZOOM = 16;
const needsWork = ({ geometry, properties }) => !geometry || isRough(properties.precision);
const folded = (text) => text.normalize("NFKC").toLowerCase();

export function movePoints({ config, view, map, mine, layer }, node) {
  const loaded = new Question(async (jurisdiction) =>
    (await records("facilities", { jurisdiction })).filter(({ properties }) => mine(properties.jurisdiction)),
  );
  const outcome = new Outcome(() => view.announce("data"));
  const dots = L.layerGroup().addTo(layer);
  const marker = handle([0, 0], 22).on("dragend", () => put(marker.getLatLng()));
  const save = saveButton(say("Save this position", "この位置で保存"));
  const filter = el("input", { type: "search", oninput: () => redraw() });
  const [about, list] = [el("div"), el("div")];
  let chosen = null;

  const describe = ({ geometry, properties: one }) => [
    note(
      listed([config.kinds[one.kind], one.address, precisionName(geometry && one.precision)].filter(Boolean)),
    ),
    one.position_note && note(one.position_note),
  ];
  const put = (latlng) => {
    if (!chosen) return;
    layer.addLayer(marker.setLatLng(latlng));
    save.disabled = false;
  };
  const choose = (facility) => {
    chosen = facility;
    form.hidden = !facility;
    save.disabled = true;
    layer.removeLayer(marker);
    if (!facility) return;
    outcome.clear();
    const how = facility.geometry
      ? say(
          "Drag the violet point to the true spot, or click there.",
          "紫の点を正しい位置へドラッグするか、その位置をクリックしてください。",
        )
      : say("Click its spot on the map.", "地図で、施設の位置をクリックしてください。");
    fill(about, el("b", {}, facility.properties.name), describe(facility), el("p", { class: "counts" }, how));
    form.scrollIntoView({ block: "nearest" });
    reveal(map);
    if (!facility.geometry) return;
    layer.addLayer(marker.setLatLng(L.GeoJSON.coordsToLatLng(facility.geometry.coordinates)));
    map.setView(marker.getLatLng(), Math.max(map.getZoom(), CLOSE_ZOOM));
  };
  const onsubmit = outcome.saving(async () => {
    const {
      id,
      properties: { name },
    } = chosen;
    await send(
      "PATCH",
      `facilities/${id}`,
      feature({}, { geometry: { type: "Point", coordinates: lonLat(marker.getLatLng()) } }),
    );
    choose(null);
    return say(`The position of ${name} is saved.`, `${name}の位置を保存しました。`);
  });
  const cancel = button(say("Cancel", "やめる"), () => choose(null));
  const form = el(
    "form",
    { class: "stack tool", hidden: true, onsubmit },
    about,
    el("div", { class: "inline" }, save, cancel),
  );

  const draw = (all) => {
    const words = folded(filter.value.trim());
    const rows = all.filter(words ? ({ properties }) => folded(properties.name).includes(words) : needsWork);
    const row = (one) =>
      el(
        "li",
        {},
        button(one.properties.name, () => choose(one), { class: "link" }),
        describe(one),
      );
    return [
      el(
        "h3",
        {},
        words
          ? say("Found", "該当する施設")
          : say("Roughly placed, or not placed", "位置がおおよそ・不明の施設"),
        " ",
        count(rows.length),
      ),
      el("ul", { class: "rows" }, rows.slice(0, MOST_ROWS).map(row)),
      rows.length > MOST_ROWS &&
        note(say(`The first ${MOST_ROWS} are shown.`, `最初の ${MOST_ROWS} 件を表示しています。`)),
    ];
  };
  const redraw = present(loaded, list, draw, ({ message }) => failure(message, loaded.retry));
  loaded.listen(({ value = [] }) => {
    dots.clearLayers();
    for (const one of value.filter(({ geometry }) => geometry)) {
      const look = needsWork(one)
        ? { radius: 9, dashArray: "3 3", fillColor: colour("conditional") }
        : { radius: 4.5, fillColor: "#fff" };
      L.circleMarker(L.GeoJSON.coordsToLatLng(one.geometry.coordinates), {
        ...look,
        pane: "handles",
        color: colour("ink"),
        weight: 1.5,
        fillOpacity: 0.9,
      })
        .bindTooltip(() => el("span", {}, one.properties.name))
        .on("click", (event) => {
          // While one is being placed, a click on another is a click on the ground beneath it.
          if (chosen) return;
          L.DomEvent.stop(event);
          choose(one);
        })
        .addTo(dots);
    }
  });

  const hint = say("Or click its point on the map.", "地図の点をクリックしても選べます。");
  node.append(
    form,
    outcome.node,
    field(say("Find a facility by name", "施設を名称で探す"), filter, hint),
    list,
  );
  return { open: () => loaded.ask(view.state.jurisdiction), click: put };
}
