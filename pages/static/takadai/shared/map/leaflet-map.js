// The Leaflet map itself: its panes, its frame, and notices about what it could not draw.

import { byId, el, failure } from "../dom.js";
import { say } from "../text.js";
import { lonLat, position } from "../view.js";

const PANES = {
  relief: 210,
  water: 220,
  roads: 230,
  outlines: 240,
  areas: 250,
  names: 260,
  points: 410,
  handles: 420,
};
const MARGIN = 0.02;
const COAST_MARGIN = 0.08;
const CLOSEST_FIT = 15;
const JAPAN = [122, 24, 146, 46];

export const phone = matchMedia("(max-width: 56rem)");
const still = matchMedia("(prefers-reduced-motion: reduce)");

export function createMap(id) {
  const map = L.map(id, {
    minZoom: 4,
    maxZoom: 18,
    zoomSnap: 0.25,
    zoomControl: false,
    fadeAnimation: false,
    zoomAnimation: !still.matches,
  });
  for (const [name, order] of Object.entries(PANES)) map.createPane(name).style.zIndex = order;
  map.attributionControl.setPrefix("Leaflet");
  const titles = { zoomInTitle: say("Zoom in", "拡大"), zoomOutTitle: say("Zoom out", "縮小") };
  L.control.scale({ position: "bottomright", imperial: false }).addTo(map);
  L.control.zoom({ position: "bottomright", ...titles }).addTo(map);
  new ResizeObserver(() => map.invalidateSize()).observe(map.getContainer());
  return map;
}

export function frame({ map, view, jurisdiction }) {
  view.declare("map", null, position(1));
  // Until the reader takes hold of the map, it keeps the coast in sight as the page around it settles.
  let held = false;
  const fit = () => {
    const { coast, bbox } = jurisdiction();
    const [west, south, east, north] = coast ?? bbox ?? JAPAN;
    const bounds = L.latLngBounds([south, west], [north, east]).pad(coast ? COAST_MARGIN : MARGIN);
    map.invalidateSize({ pan: false }).fitBounds(bounds, { animate: false, maxZoom: CLOSEST_FIT });
  };
  view.watch(["jurisdiction"], ({ map: saved }) => {
    const blank = say(
      "No boundaries are loaded for this place, so it cannot be drawn.",
      "この地域は境界データが未登録のため、地図に描けません。",
    );
    notify("blank", !jurisdiction().bbox && blank);
    held = Boolean(saved);
    if (saved) map.setView([saved[1], saved[0]], saved[2], { animate: false });
    else fit();
  });
  for (const touch of ["pointerdown", "keydown", "wheel", "input"])
    addEventListener(touch, () => (held = true), { capture: true, passive: true });
  new ResizeObserver(() => held || fit()).observe(map.getContainer());
  map.on("moveend", () => held && view.set({ map: [...lonLat(map.getCenter()), map.getZoom()] }));
}

/** A round mark that takes no clicks. */
export function pin([lon, lat], className, label) {
  const icon = L.divIcon({ className, html: el("span", {}, label), iconSize: [20, 20] });
  return L.marker([lat, lon], { icon, interactive: false, keyboard: false });
}

/** On a phone the lists lie below the map, which may have scrolled out of sight. */
export function reveal(map) {
  if (phone.matches) map.getContainer().scrollIntoView({ behavior: still.matches ? "auto" : "smooth" });
}

const notices = new Map();

/** Shows a failure over the map, or with no message withdraws the one of that name. */
export function notify(name, message, retry) {
  notices.get(name)?.remove();
  if (!message) return;
  notices.set(name, failure(message, retry));
  byId("notices").append(notices.get(name));
}
