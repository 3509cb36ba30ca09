import { HeightsLayer } from "../shared/map/height-tiles.js";
import { notify } from "../shared/map/leaflet-map.js";
import { depthColours, waterPainter } from "../shared/map/paint.js";
import { say } from "../shared/text.js";

export function water({ config, view, map, heights, jurisdiction }) {
  const colours = depthColours(config.legend);
  const layer = new HeightsLayer(heights, null, { pane: "water" });
  const retry = () => {
    notify("heights");
    // Leaflet's redraw() would ask for tiles at the map's fractional zoom.
    map.eachLayer((one) => one instanceof HeightsLayer && one.remove().addTo(map));
  };
  const message = say(
    "Some heights could not be loaded, and are drawn as unknown.",
    "標高の一部を読み込めませんでした。その範囲は「不明」と表示しています。",
  );
  layer.on("lost", () => notify("heights", message, retry));
  view.watch(["level", "compare", "basis", "jurisdiction"], (state) =>
    layer.repaint(waterPainter(colours, state, { veiled: !jurisdiction().fictional })),
  );
  let official;
  view.watch(["scenario"], ({ scenario }) => {
    official?.remove();
    notify("official");
    official = scenario && officialLayer(map, scenario, config.version).addTo(map);
    if (scenario) layer.remove();
    else layer.addTo(map);
  });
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
