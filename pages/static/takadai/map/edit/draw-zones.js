// Declaring a zone on the map, and reshaping or deleting one.

import { present } from "../../shared/answers.js";
import { send } from "../../shared/api.js";
import { button, colour, el, failure, fill } from "../../shared/dom.js";
import { say } from "../../shared/text.js";
import { feature, Outcome, saveButton, sendIfAgreed } from "../../staff/forms.js";
import { zoneFacts, zoneFields } from "../../staff/zone-fields.js";
import { unplacedEntries } from "./unplaced-entries.js";
import { byCorners, byTowns } from "./zone-shapes.js";

// An outline with more corners than this is reshaped by adding and cutting, not by dragging.
const MOST_CORNERS = 80;

/** Those of a drawn zone that is one simple ring, else null. */
function cornersOf({ defined_by, geometry }) {
  const rings = geometry?.coordinates.flat() ?? [];
  const simple = defined_by === "polygon" && rings.length === 1 && rings[0].length <= MOST_CORNERS;
  return simple ? L.GeoJSON.coordsToLatLngs(rings[0].slice(1)) : null;
}

export function drawZones(app, node) {
  const { view, layer } = app;
  const outcome = new Outcome(() => view.announce("data"));
  const ways = { towns: byTowns(app), corners: byCorners() };
  const style = { color: colour("target"), weight: 2, fillOpacity: 0.25 };
  const current = L.geoJSON(null, { pane: "areas", interactive: false, style }).addTo(layer);
  // The zone that is being changed, or null for a new one.
  let zone = null;
  const outline = () => {
    current.clearLayers();
    if (zone?.geometry) current.addData(zone.geometry);
  };
  const unplaced = unplacedEntries(app, outcome, ({ geometry, properties }) => {
    if (zone?.slug !== properties.slug) return;
    zone = { ...zone, geometry };
    outline();
  });

  const way = () => ways[form.elements.way.value];
  const showWay = () => {
    for (const one of Object.values(ways)) {
      one.node.hidden = one !== way();
      layer[one === way() ? "addLayer" : "removeLayer"](one.layer);
    }
  };
  const chooseHow = () => {
    ways.corners.clear();
    if (form.elements.how.value !== "replace") return;
    form.elements.way.value = cornersOf(zone) ? "corners" : form.elements.way.value;
    cornersOf(zone)?.forEach(ways.corners.click);
    showWay();
  };
  const radios = (name, onchange, pairs) =>
    el(
      "div",
      { class: "inline" },
      pairs.map(([value, label], index) =>
        el(
          "label",
          { class: "check" },
          el("input", { type: "radio", name, value, checked: !index, onchange }),
          label,
        ),
      ),
    );

  function edit(chosen) {
    zone = chosen;
    Object.values(ways).forEach((one) => one.clear());
    outline();
    unplaced.show(zone);
    const hows = zone && [
      ["add", say("Add to it", "加える")],
      ["remove", say("Take out of it", "除く")],
      ["replace", cornersOf(zone) ? say("Move its corners", "角を動かす") : say("Draw it anew", "作り直す")],
    ];
    fill(
      form,
      el(
        "h3",
        {},
        zone ? say(`Change ${zone.name}`, `「${zone.name}」を直す`) : say("A new zone", "新しい区域を作る"),
      ),
      zone && unplaced.node,
      el(
        "div",
        { class: "stack tool" },
        hows && radios("how", chooseHow, hows),
        radios("way", showWay, [
          ["towns", say("Click its towns", "町丁・字を選ぶ")],
          ["corners", say("Draw its outline", "範囲を描く")],
        ]),
        ways.towns.node,
        ways.corners.node,
      ),
      zoneFields({ zone, withLevel: !zone?.scenario }),
      el(
        "p",
        { class: "inline" },
        saveButton(say("Save the zone", "区域を保存")),
        zone && button(say("Cancel", "やめる"), () => edit(null)),
      ),
    );
    showWay();
  }

  function save() {
    const facts = zoneFacts(form);
    if (zone && way().isEmpty()) return send("PATCH", `zones/${zone.slug}`, feature(facts));
    const { geometry, towns } = way().shape();
    if (!zone)
      return send(
        "POST",
        "zones",
        feature({ ...facts, towns, jurisdiction: view.state.jurisdiction }, { geometry }),
      );
    const how = form.elements.how.value;
    const reshape = how === "replace" ? undefined : how;
    return sendIfAgreed("PATCH", `zones/${zone.slug}`, feature({ ...facts, towns, reshape }, { geometry }));
  }

  const onsubmit = outcome.saving(async () => {
    const { properties, warnings } = await save();
    edit(null);
    view.set({ zone: properties.slug });
    return [
      say(`The zone ${properties.name} is saved.`, `区域「${properties.name}」を保存しました。`),
      ...warnings,
    ];
  });
  const form = el("form", { class: "stack", onsubmit });
  const list = el("div");
  node.append(list, outcome.node, form);
  edit(null);
  existing(app, list, outcome, edit);
  return {
    open: () => zone && !app.zones.all().some(({ slug }) => slug === zone.slug) && edit(null),
    click: (latlng) => way().click(latlng),
  };
}

function existing({ zones, mine, me }, node, outcome, edit) {
  const row = (zone) => {
    const { slug, name } = zone;
    const remove = outcome.saving(async () => {
      const question = say(`Delete the zone ${name}?`, `区域「${name}」を削除しますか？`);
      await sendIfAgreed("DELETE", `zones/${slug}`, undefined, question);
      edit(null);
      return say(`The zone ${name} is deleted.`, `区域「${name}」を削除しました。`);
    });
    return el(
      "li",
      { class: "inline" },
      name,
      el(
        "span",
        { class: "inline" },
        button(say("Change", "直す"), () => edit(zone), {
          "aria-label": say(`Change ${name}`, `${name}を直す`),
        }),
        button(say("Delete", "削除"), remove, { "aria-label": say(`Delete ${name}`, `${name}を削除`) }),
      ),
    );
  };
  const draw = () =>
    el(
      "ul",
      { class: "rows" },
      zones
        .all()
        .filter((one) => mine(one.jurisdiction))
        .map(row),
    );
  me.listen(present(zones.loaded, node, draw, ({ message }) => failure(message, zones.loaded.retry)));
}
