import { areNested, WATERS, watersOf } from "../shared/answers.js";
import { differencePainter, extentPainter } from "../shared/map/difference.js";
import { HeightsLayer } from "../shared/map/height-tiles.js";
import { notify } from "../shared/map/leaflet-map.js";
import { depthColours, waterPainter } from "../shared/map/paint.js";
import { say } from "../shared/text.js";
import { waterLook } from "./views.js";

export function water({ config, view, map, heights, jurisdiction }) {
  const colours = depthColours(config.legend);
  let layer;
  let drawn;

  const painter = (state, waters) => {
    const edges = { veiled: !jurisdiction().fictional };
    if (waterLook(state) === "extent") return extentPainter(colours, config.legend, waters[0], edges);
    if (areNested(waters)) return waterPainter(colours, state, edges);
    return waters.length > 1 && differencePainter(colours, config.legend, waters, edges);
  };

  view.watch([...WATERS, "published", "playing", "jurisdiction", "tab"], (state) => {
    const waters = watersOf(state);
    const slugs = waters.map(({ scenario }) => scenario).filter(Boolean);
    const paint = painter(state, waters);
    const oneMap = !paint && state.scenario;
    // Until a tab is open, it is not known what to draw.
    const hidden = state.published || state.playing || !state.tab || waterLook(state) === "none";
    // A level only repaints the tiles that are there.
    const wanted = JSON.stringify([hidden, oneMap, slugs]);
    if (wanted === drawn) return layer?.repaint?.(paint);
    drawn = wanted;
    layer?.remove();
    notify("official");
    notify("heights");
    if (hidden) layer = null;
    else if (oneMap) layer = officialLayer(map, state.scenario, config.version).addTo(map);
    else layer = paintedLayer(map, heights.withMaps(slugs), paint).addTo(map);
  });
}

function paintedLayer(map, tiles, paint) {
  const retry = () => {
    notify("heights");
    // Leaflet's redraw() would ask for tiles at the map's fractional zoom.
    map.eachLayer((one) => one instanceof HeightsLayer && one.remove().addTo(map));
  };
  const message = say(
    "Some heights or depths could not be loaded, and are drawn as unknown.",
    "標高や浸水深の一部を読み込めませんでした。その範囲は「不明」と表示しています。",
  );
  return new HeightsLayer(tiles, paint, { pane: "water" }).on("lost", () =>
    notify("heights", message, retry),
  );
}

function officialLayer(map, slug, version) {
  const url = `/tiles/depth/${encodeURIComponent(slug)}/{z}/{x}/{y}.png?v=${version}`;
  const layer = L.tileLayer(url, { pane: "water", updateWhenZooming: false });
  const retry = () => {
    notify("official");
    layer.remove().addTo(map);
  };
  const message = say(
    "Part of the official map could not be loaded. Blank land may be under water.",
    "浸水想定の一部を読み込めませんでした。色のない場所も浸水する可能性があります。",
  );
  return layer.on("tileerror", () => notify("official", message, retry));
}
