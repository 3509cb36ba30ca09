import { byId, el, fill } from "../shared/dom.js";
import { phone } from "../shared/map/leaflet-map.js";
import { PATTERNS } from "../shared/map/paint.js";
import { exactMetres, say } from "../shared/text.js";

const UNKNOWN_LAND = {
  ground: say("Height unknown (or a river)", "標高不明（河川などを含む）"),
  connected: say(
    "Height or link to the sea unknown (or a river)",
    "標高か海とのつながりが不明（河川などを含む）",
  ),
};

export function legend({ config, view, jurisdiction }) {
  const depths = el("ol", { class: "depths" }, config.legend.map(depthKey));
  const swatches = Object.fromEntries(
    Object.entries(PATTERNS).map(([name, pattern]) => [name, swatch(pattern)]),
  );
  const key = (name, label) => el("li", {}, swatches[name], label);
  byId("legend").open = !phone.matches;

  view.watch(
    ["level", "compare", "basis", "scenario", "jurisdiction"],
    ({ level, compare, basis, scenario }) => {
      if (scenario) {
        const blank = say(
          "No colour: outside this map, or not mapped",
          "色のない場所：この想定の範囲外、または未作成",
        );
        return fill(
          byId("keys"),
          el("p", {}, say("Depth (m) on the official map", "公式の浸水想定の浸水深（m）")),
          depths,
          el(
            "ul",
            { class: "keys" },
            key("unmapped", say("Unknown: beyond this map's area", "不明（この想定の対象外の地域）")),
          ),
          el("p", {}, blank),
        );
      }
      const [low, high] = [Math.min, Math.max].map((pick) => exactMetres(pick(level, compare ?? level)));
      fill(
        byId("keys"),
        el("p", {}, say(`Depth (m) at a level of ${low}`, `水位 ${low} での浸水深（m）`)),
        depths,
        el(
          "ul",
          { class: "keys" },
          compare != null && key("between", say(`Added at ${high}`, `水位 ${high} で加わる範囲`)),
          key("cutOff", say("Low, but not joined to the sea", "低いが海とつながらない土地")),
          key(
            "withinError",
            say(
              `Possibly below ${high}: within the terrain's error`,
              `${high} より低い可能性（標高の誤差の範囲内）`,
            ),
          ),
          key("unknown", UNKNOWN_LAND[basis]),
          !jurisdiction().fictional && key("beyond", say("Beyond the loaded data", "データの範囲外")),
        ),
      );
    },
  );
}

function depthKey({ from_m, to_m, rgb }) {
  const range = to_m == null ? say(`${from_m} m and over`, `${from_m} m 以上`) : `${from_m}–${to_m} m`;
  const patch = el("i");
  patch.style.backgroundColor = `rgb(${rgb})`;
  return el(
    "li",
    { title: range },
    patch,
    el("span", { "aria-hidden": "true" }, from_m),
    el("span", { class: "unseen" }, range),
  );
}

/** Drawn by the code that draws the map, so that the two cannot differ. */
function swatch(pattern) {
  const [width, height] = [24, 14];
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  pixels.forEach((_, i) => (pixels[i] = pattern(i % width, Math.floor(i / width))));
  const canvas = el("canvas", { width, height, "aria-hidden": "true" });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}
