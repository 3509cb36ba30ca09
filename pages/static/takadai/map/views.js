// What differs between the map's views, each of which answers one question.

const WATER_LOOKS = { zone: "none", evacuation: "extent", hearing: "extent" };

/** How a view draws the water: by `depth`, as a flat `extent` under its own colours, or `none`. */
export const waterLook = ({ tab }) => WATER_LOOKS[tab] ?? "depth";

/** With neither heights nor an official map, a plan's zones are the best answer. */
export const goesByZones = (place) => place.has_zones && !place.has_heights && !place.official_map;

export const firstTab = (place) => (goesByZones(place) ? "zone" : "towns");

/** Of a place's zones: the one of this slug, else the one that says who must leave. */
export const chosenZone = (zones, slug) =>
  zones.find((zone) => zone.slug === slug) ?? zones.find(({ purpose }) => purpose === "target") ?? zones[0];
