// The route on a small map of our own. No outside tile server learns where the reader is.

import { colour } from "../shared/dom.js";
import { word } from "./words.js";

const [WIDTH, HEIGHT, TILE, MARGIN] = [340, 300, 256, 36];
const ZOOMS = [17, 16, 15, 14, 13, 12, 11];

function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const pixel =
  (z) =>
  ([lon, lat]) =>
    [(lon + 180) / 360, (1 - Math.asinh(Math.tan((lat * Math.PI) / 180)) / Math.PI) / 2].map(
      (share) => share * TILE * 2 ** z,
    );
const span = (points, axis) => [Math.min, Math.max].map((end) => end(...points.map((point) => point[axis])));
const path = (lines) => lines.map((line) => `M${line.join("L")}`).join("");
const stroke = (lines, paint, width) =>
  svg("path", {
    d: path(lines),
    fill: "none",
    stroke: paint,
    "stroke-width": width,
    "stroke-linejoin": "round",
    "stroke-linecap": "round",
  });

function fits(points) {
  return [WIDTH, HEIGHT].every(
    (size, axis) => span(points, axis).reduce((low, high) => high - low) <= size - 2 * MARGIN,
  );
}

function depthAddress({ scenario, level_m, basis }, tile) {
  if (scenario) return `/tiles/depth/${scenario}/${tile}.png`;
  return level_m == null ? null : `/tiles/level/${level_m}/${tile}.png?basis=${basis}`;
}

function mark([x, y], paint, label, above) {
  const text = {
    x,
    y: y + (above ? -14 : 25),
    "text-anchor": "middle",
    "font-size": 14,
    "font-weight": 700,
    stroke: "#fff",
    "stroke-width": 4,
    "paint-order": "stroke",
  };
  return svg(
    "g",
    {},
    svg("circle", { cx: x, cy: y, r: 8, fill: paint, stroke: "#fff", "stroke-width": 3 }),
    svg("text", text, label),
  );
}

export function sketch(answer, online) {
  const { coordinates } = answer.geometry;
  const z = ZOOMS.find((zoom) => fits(coordinates.map(pixel(zoom)))) ?? ZOOMS.at(-1);
  const corner = [WIDTH, HEIGHT].map((size, axis) =>
    Math.round(span(coordinates.map(pixel(z)), axis).reduce((low, high) => low + high - size) / 2),
  );
  const route = coordinates.map(pixel(z)).map((point) => point.map((value, axis) => value - corner[axis]));
  const [water, roads] = [svg("g", {}), svg("g", {})];
  for (let x = Math.floor(corner[0] / TILE); online && x * TILE < corner[0] + WIDTH; x++) {
    for (let y = Math.floor(corner[1] / TILE); y * TILE < corner[1] + HEIGHT; y++) {
      const transform = `translate(${x * TILE - corner[0]} ${y * TILE - corner[1]})`;
      const href = depthAddress(answer, `${z}/${x}/${y}`);
      if (href) water.append(svg("image", { href, transform, width: TILE, height: TILE }));
      const draw = ({ major, minor }) =>
        roads.append(
          svg(
            "g",
            { transform: `${transform} scale(${TILE / 4096})` },
            stroke(minor, "#9aa5ae", 24),
            stroke(major, "#7b8791", 48),
          ),
        );
      // The route is drawn whether or not the streets arrive.
      fetch(`/tiles/roads/${z}/${x}/${y}.json`)
        .then((response) => response.json())
        .then(draw, () => {});
    }
  }
  const northward = route.at(-1)[1] < route[0][1];
  return svg(
    "svg",
    {
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      class: "sketch",
      role: "img",
      "aria-label": word(
        "A map of the route. North is up.",
        "経路の地図。上が北です。",
        "にげる 道の ちず。上が きたです。",
      ),
    },
    water,
    roads,
    stroke([route], "#fff", 9),
    stroke([route], colour("brand"), 5),
    mark(route[0], colour("ink"), word("You", "現在地", "いま ここ"), !northward),
    mark(route.at(-1), colour("refuge"), word("Go here", "避難先", "にげる ところ"), northward),
    svg(
      "text",
      { x: WIDTH - 8, y: 20, "text-anchor": "end", "font-size": 14 },
      word("↑ N", "↑ 北", "↑ きた"),
    ),
  );
}
