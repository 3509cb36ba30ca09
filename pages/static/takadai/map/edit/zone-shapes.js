// The two ways to give a shape on the map: by clicking towns, or by clicking corners.

import { button, colour, el, fill, note } from "../../shared/dom.js";
import { say } from "../../shared/text.js";
import { lonLat } from "../../shared/view.js";
import { handle, Outcome, townAt } from "../../staff/forms.js";
import { labelsAmong } from "../town-labels.js";

const draft = () => ({
  pane: "areas",
  interactive: false,
  color: colour("second"),
  weight: 2.5,
  fillOpacity: 0.25,
});

export function byTowns({ mine }) {
  const outcome = new Outcome();
  const picked = new Map();
  const layer = L.geoJSON(null, { ...draft(), style: draft() });
  const chips = el("div", { class: "chips" });
  const draw = () => {
    layer.clearLayers().addData([...picked.values()]);
    const label = labelsAmong([...picked.values()].map(({ properties }) => properties));
    const chip = (town) =>
      button(`${label(town.properties)} ×`, () => toggle(town), {
        "aria-label": say(`Remove ${label(town.properties)}`, `${label(town.properties)}を外す`),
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
    isEmpty: () => !picked.size,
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

export function byCorners() {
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
    isEmpty: () => !corners.length,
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
