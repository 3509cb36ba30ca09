// The legend of the water. Other modules add the keys of what they draw.

import { areNested, isSimulated, sideName, WATERS, watersOf } from "../shared/answers.js";
import { byId, el, fill } from "../shared/dom.js";
import { phone } from "../shared/map/leaflet-map.js";
import { PATTERNS } from "../shared/map/paint.js";
import { exactMetres, say } from "../shared/text.js";
import { waterLook } from "./views.js";

const UNKNOWN_LAND = {
  ground: say("Height unknown (or a river)", "標高不明・河川"),
  connected: say("Height or link to the sea unknown (or a river)", "標高やつながりが不明・河川"),
};

export function legend({ config, view, jurisdiction }) {
  const depths = el("ol", { class: "depths" }, config.legend.map(depthKey));
  const swatches = Object.fromEntries(
    Object.entries(PATTERNS).map(([name, pattern]) => [name, swatch(pattern)]),
  );
  const key = (name, label) => el("li", {}, swatches[name], label);
  const fold = () => (byId("legend").open = !phone.matches);
  phone.addEventListener("change", fold);
  fold();

  const scale = (title, ...keys) => [
    el("div", { class: "scale" }, el("b", {}, title), depths),
    el("ul", { class: "keys" }, keys),
  ];
  const beyond = () =>
    !jurisdiction().fictional && key("beyond", say("Beyond the loaded data", "データの範囲外"));
  const withinError = () =>
    key("withinError", say("May flood, within the terrain's error", "標高の誤差で浸水のおそれ"));

  const ofExtent = ({ scenario, basis }) =>
    el(
      "ul",
      { class: "keys" },
      key("extent", say("Under water", "浸水する範囲")),
      !scenario && withinError(),
      key("unknown", scenario ? say("Unknown", "浸水するか不明") : UNKNOWN_LAND[basis]),
      beyond(),
    );
  const ofPublished = () => [
    scale(say("Depth (m) on GSI's official tiles", "国の配信する浸水想定の浸水深（m）")),
    el(
      "p",
      {},
      say(
        "No colour: dry, not published, or not loaded. The counts and lists do not use these tiles.",
        "色のない場所：範囲外、未公表、または読み込み失敗。集計と一覧には使っていません。",
      ),
    ),
  ];
  const ofMap = () => [
    scale(
      say("Depth (m) on the official map", "公式の浸水想定の浸水深（m）"),
      key("unmapped", say("Unknown: beyond this map's area", "不明（この想定の対象外の地域）")),
    ),
    el(
      "p",
      {},
      say("No colour: outside this map, or not mapped", "色のない場所：この想定の範囲外、または未作成"),
    ),
  ];
  const ofSimulation = ({ playing }) => [
    scale(
      playing
        ? say("Depth (m) at this moment", "この時刻の浸水深（m）")
        : say("Greatest simulated depth (m)", "計算した最大の浸水深（m）"),
      !playing && key("unmapped", say("Unknown: not simulated", "不明（計算の対象外）")),
    ),
    el(
      "p",
      {},
      say(
        "No colour: this wave did not reach it. Another may.",
        "色のない場所も、実際の津波では浸水することがあります。",
      ),
    ),
  ];
  const ofLevels = ({ level, compare, basis }) => {
    const [low, high] = [Math.min, Math.max].map((pick) => exactMetres(pick(level, compare ?? level)));
    return scale(
      say(`Depth (m) at a level of ${low}`, `水位 ${low} での浸水深（m）`),
      compare != null && key("between", say(`Added at ${high}`, `水位 ${high} で加わる範囲`)),
      key("cutOff", say("Low, but not joined to the sea", "低いが海とつながらない")),
      withinError(),
      key("unknown", UNKNOWN_LAND[basis]),
      beyond(),
    );
  };
  const ofDifference = (waters) => {
    const [first, other] = waters.map((water) => sideName(water, waters));
    return scale(
      say(`Reached by both. Depth (m): ${first}`, `両方で浸水：${first} での浸水深（m）`),
      key("firstOnly", say(`${first} only`, `${first} だけで浸水`)),
      key("between", say(`${other} only`, `${other} だけで浸水`)),
      waters.some(({ scenario }) => !scenario) && withinError(),
      key(
        "unknown",
        say("Difference unknown: one side cannot be judged", "差は不明（どちらかが判定できない）"),
      ),
      beyond(),
    );
  };
  const keysOf = (state) => {
    const waters = watersOf(state);
    if (waterLook(state) === "none")
      return el("p", {}, say("Water may reach beyond a zone.", "区域の外でも浸水することがあります。"));
    if (waterLook(state) === "extent") return ofExtent(state);
    if (state.published) return ofPublished();
    if (areNested(waters)) return ofLevels(state);
    if (waters.length > 1) return ofDifference(waters);
    return isSimulated(state.scenario) ? ofSimulation(state) : ofMap();
  };
  view.watch([...WATERS, "published", "playing", "jurisdiction", "tab"], (state) =>
    fill(byId("keys"), keysOf(state)),
  );

  /** A place in the legend for a view's own keys, which come before the water's, or for a layer's. */
  const legendPart = (id, where = "before") => {
    const part = el("div", { id });
    if (where === "before") byId("keys").before(part);
    else byId("legend-keys").append(part);
    return part;
  };
  return { legendPart };
}

function depthKey({ from_m, to_m, rgb }) {
  const range = to_m == null ? say(`${from_m} m and over`, `${from_m} m 以上`) : `${from_m}–${to_m} m`;
  const item = el(
    "li",
    { title: range },
    el("span", { "aria-hidden": "true" }, from_m),
    el("span", { class: "unseen" }, range),
  );
  item.style.backgroundColor = `rgb(${rgb})`;
  return item;
}

/** Drawn by the code that draws the map, so that the two cannot differ. */
function swatch(pattern) {
  const [width, height] = [20, 14];
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  pixels.forEach((_, i) => (pixels[i] = pattern(i % width, Math.floor(i / width))));
  const canvas = el("canvas", { width, height, "aria-hidden": "true" });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}
