import { HeightsLayer } from "./heights.js";
import { notify } from "./map.js";
import { depthColours, waterPainter } from "./paint.js";
import { say } from "./text.js";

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
  layer.addTo(map);
}
