// Declaring a zone by clicking its towns or its corners, and deleting one.

import { present } from "../../shared/answers.js";
import { Question, records, send } from "../../shared/api.js";
import { button, colour, el, failure, fill, note } from "../../shared/dom.js";
import { say } from "../../shared/text.js";
import { lonLat } from "../../shared/view.js";
import { feature, handle, numberIn, Outcome, saveButton, townAt } from "../../staff/forms.js";
import { zoneFields } from "../../staff/zone-fields.js";

const draft = () => ({
  pane: "areas",
  interactive: false,
  color: colour("second"),
  weight: 2.5,
  fillOpacity: 0.25,
});

export function drawZones(app, node) {
  const { view, layer } = app;
  const outcome = new Outcome(view);
  const ways = { towns: byTowns(app), corners: byCorners() };
  const way = () => ways[form.elements.way.value];
  const show = () => {
    for (const one of Object.values(ways)) {
      one.node.hidden = one !== way();
      layer[one === way() ? "addLayer" : "removeLayer"](one.layer);
    }
  };
  const radio = (value, label) =>
    el(
      "label",
      { class: "check" },
      el("input", { type: "radio", name: "way", value, checked: value === "towns", onchange: show }),
      label,
    );

  const onsubmit = outcome.saving(async () => {
    const { geometry, towns } = way().shape();
    const given = new FormData(form);
    const facts = {
      name: given.get("name"),
      purpose: given.get("purpose"),
      classes: given.getAll("classes"),
      level_m: numberIn(form.elements.level_m),
    };
    const { properties } = await send(
      "POST",
      "zones",
      feature({ ...facts, towns, jurisdiction: view.state.jurisdiction }, { geometry }),
    );
    way().clear();
    form.reset();
    show();
    view.set({ layers: [...new Set([...view.state.layers, "zones"])], zone: properties.slug });
    return say(`The zone ${properties.name} is saved.`, `区域「${properties.name}」を保存しました。`);
  });
  const form = el(
    "form",
    { class: "stack", onsubmit },
    el(
      "div",
      { class: "stack tool" },
      el(
        "div",
        { class: "inline" },
        radio("towns", say("Click its towns", "町丁・字を選ぶ")),
        radio("corners", say("Draw its outline", "範囲を描く")),
      ),
      ways.towns.node,
      ways.corners.node,
    ),
    zoneFields(),
    saveButton(say("Save the zone", "区域を保存")),
  );
  const list = el("div");
  node.append(form, outcome.node, list);
  show();
  return { open: existing(app, list, outcome), click: (latlng) => way().click(latlng) };
}

function byTowns({ view, mine }) {
  const outcome = new Outcome(view);
  const picked = new Map();
  const layer = L.geoJSON(null, { ...draft(), style: draft() });
  const chips = el("div", { class: "chips" });
  const draw = () => {
    layer.clearLayers().addData([...picked.values()]);
    const chip = (town) =>
      button(`${town.properties.name} ×`, () => toggle(town), {
        "aria-label": say(`Remove ${town.properties.name}`, `${town.properties.name}を外す`),
      });
    fill(chips, [...picked.values()].map(chip));
  };
  const toggle = (town) => {
    if (!picked.delete(town.id)) picked.set(town.id, town);
    outcome.clear();
    draw();
  };
  const how = say(
    "Click towns on the map. A second click takes one out.",
    "地図で町丁・字をクリックしてください。もう一度押すと外れます。",
  );
  return {
    layer,
    node: el("div", { class: "stack" }, note(how), chips, outcome.node),
    click: (latlng) => townAt(latlng, mine).then(toggle, outcome.fail),
    shape() {
      if (!picked.size)
        throw new Error(
          say("Click at least one town on the map.", "地図で町丁・字を1つ以上選んでください。"),
        );
      return { geometry: null, towns: [...picked.keys()] };
    },
    clear() {
      picked.clear();
      draw();
    },
  };
}

function byCorners() {
  const corners = [];
  const outline = L.polygon([], draft());
  const layer = L.layerGroup([outline]);
  const draw = () => outline.setLatLngs(corners.map((corner) => corner.getLatLng()));
  const drop = (from) => {
    corners.splice(from).forEach((corner) => layer.removeLayer(corner));
    draw();
  };
  const how = say(
    "Click its corners in order. Drag a corner to move it.",
    "地図で角を順にクリックしてください。角はドラッグで動かせます。",
  );
  const undo = [
    button(say("Undo a corner", "1つ戻す"), () => drop(-1)),
    button(say("Start again", "描き直す"), () => drop(0)),
  ];
  return {
    layer,
    node: el("div", { class: "stack" }, note(how), el("div", { class: "chips" }, undo)),
    click(latlng) {
      corners.push(handle(latlng, 14).on("drag", draw).addTo(layer));
      draw();
    },
    shape() {
      if (corners.length < 3)
        throw new Error(say("An outline needs three corners or more.", "角を3つ以上クリックしてください。"));
      return {
        geometry: {
          type: "Polygon",
          coordinates: [[...corners, corners[0]].map((corner) => lonLat(corner.getLatLng()))],
        },
      };
    },
    clear: () => drop(0),
  };
}

function existing({ view, mine }, node, outcome) {
  const zones = new Question((jurisdiction) => records("zones", { jurisdiction, geometry: false }));
  const row = ({ slug, name }) => {
    const remove = outcome.saving(async () => {
      await send("DELETE", `zones/${slug}`);
      return say(`The zone ${name} is deleted.`, `区域「${name}」を削除しました。`);
    });
    const ask = (event) =>
      confirm(say(`Delete the zone ${name}?`, `区域「${name}」を削除しますか？`)) && remove(event);
    return el(
      "li",
      { class: "inline" },
      name,
      button(say("Delete", "削除"), ask, { "aria-label": say(`Delete ${name}`, `${name}を削除`) }),
    );
  };
  const draw = (all) => {
    const own = all.map((one) => one.properties).filter((one) => mine(one.jurisdiction));
    return (
      own.length > 0 && [
        el("h3", {}, say("Your zones", "登録済みの区域")),
        el("ul", { class: "rows" }, own.map(row)),
      ]
    );
  };
  present(zones, node, draw, ({ message }) => failure(message, zones.retry));
  return () => zones.ask(view.state.jurisdiction);
}
