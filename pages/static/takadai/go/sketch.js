// The small map: the water, streets and landmarks, the reader, and the way to go. North is always up.

import { button, el } from "../shared/dom.js";
import { distance } from "../shared/text.js";
import { Labels } from "./map-labels.js";
import { legend } from "./map-legend.js";
import { pixel, TILE, TILE_UNITS, tileStore } from "./map-tiles.js";
import { offered } from "./offered.js";
import { patch } from "./patch.js";
import { path, svg } from "./svg.js";
import { HERE, word } from "./words.js";

const HEIGHT = 360;
const MARGIN = 44;
const ZOOMS = [17, 16, 15, 14, 13, 12, 11];
const NO_ROUTE_ZOOM = 15;
const EQUATOR_M = 40_075_017;
const SCALES_M = [5000, 2000, 1000, 500, 200, 100, 50];
const YOU_PX = 8;

/** The closest view that holds every point: its zoom, and its top left corner in pixels. */
function viewOf(points, width, zooms) {
  const views = zooms.map((zoom) => {
    const pixels = points.map((point) => pixel(zoom, ...point));
    const corner = [width, HEIGHT].map((size, axis) => {
      const values = pixels.map((each) => each[axis]);
      return Math.round((Math.min(...values) + Math.max(...values) - size) / 2);
    });
    return { zoom, width, corner };
  });
  return views.find((view) => holds(view, points)) ?? views.at(-1);
}

const project = ({ zoom, corner }, point) => pixel(zoom, ...point).map((value, axis) => value - corner[axis]);

function holds(view, points) {
  return points
    .map((point) => project(view, point))
    .every(([x, y]) => x >= MARGIN && x <= view.width - MARGIN && y >= MARGIN && y <= HEIGHT - MARGIN);
}

function tilesOf({ zoom, width, corner: [left, top] }) {
  const tiles = [];
  for (let x = Math.floor(left / TILE); x * TILE < left + width; x++)
    for (let y = Math.floor(top / TILE); y * TILE < top + HEIGHT; y++)
      tiles.push({ name: `${zoom}/${x}/${y}`, x: x * TILE - left, y: y * TILE - top });
  return tiles;
}

const inView = (tile, [x, y]) => [tile.x + (x * TILE) / TILE_UNITS, tile.y + (y * TILE) / TILE_UNITS];

/** Where no water tile has come, the land is striped as unknown, so that it never looks dry. */
function water(tile, href) {
  const box = { x: tile.x, y: tile.y, width: TILE, height: TILE };
  return href ? svg("image", { ...box, href }) : svg("rect", { ...box, fill: "url(#unknown-land)" });
}

const stripes = () =>
  svg(
    "pattern",
    {
      id: "unknown-land",
      width: 8,
      height: 8,
      patternUnits: "userSpaceOnUse",
      patternTransform: "rotate(45)",
    },
    svg("rect", { width: 2, height: 8, fill: "#c3c9cf" }),
  );

function streets(tile, { major = [], minor = [] } = {}) {
  const transform = `translate(${tile.x} ${tile.y}) scale(${TILE / TILE_UNITS})`;
  return svg("g", { transform }, path(minor, "minor"), path(major, "major"));
}

function scaleAndNorth(pixel_m, labels) {
  const length_m = SCALES_M.find((each) => each / pixel_m <= 100) ?? SCALES_M.at(-1);
  const y = HEIGHT - 12;
  labels.reserve(60, y - 8, 110, 30);
  labels.reserve(30, 18, 56, 24);
  return [
    svg("path", { class: "scale", d: `M12,${y - 5}v5h${length_m / pixel_m}v-5` }),
    svg("text", { class: "furniture", x: 16, y: y - 12 }, distance(length_m)),
    svg("text", { class: "furniture", x: 12, y: 18 }, word("↑ North", "↑ 北", "↑ きた")),
  ];
}

/** The one way that the map draws. */
const wayOf = ({ chosen, others, uphill }) => chosen ?? others[0] ?? uphill;

/** Gives the picture's layers, and what is drawn in them, for the legend. */
function drawing(view, now, you, tileAt) {
  const { answer } = now;
  const ways = offered(now);
  const tiles = tilesOf(view);
  const labels = new Labels(view.width, HEIGHT);
  const pixel_m = (EQUATOR_M * Math.cos((you.lat * Math.PI) / 180)) / TILE / 2 ** view.zoom;
  const here = project(view, [you.lon, you.lat]);
  const route = (wayOf(ways)?.geometry.coordinates ?? []).map((point) => project(view, point));
  const end = route.at(-1);
  const northward = Boolean(end) && end[1] < here[1];
  const dot = ([cx, cy], className, r) => svg("circle", { class: className, cx, cy, r });

  const furniture = scaleAndNorth(pixel_m, labels);
  labels.reserve(view.width - 30, HEIGHT - 54, 52, 100);
  const refuges = ways.refuges.flatMap(({ lon, lat }, index) => {
    const [x, y] = project(view, [lon, lat]);
    labels.reserve(x, y, 24, 24);
    return [dot([x, y], "end", 11), svg("text", { class: "number", x, y }, String(index + 1))];
  });
  const { chosen } = ways;
  const rough = you.accuracy_m / pixel_m > YOU_PX;
  const marks = [
    end && dot(end, "end", 10),
    end && chosen && labels.mark(end, word("Destination", "避難先", "にげる ところ"), northward),
    dot(here, "you", YOU_PX),
    labels.mark(here, you.located ? HERE : word("This place", "この場所", "この ばしょ"), !northward),
  ];
  for (const [x, y] of route) labels.reserve(x, y, 4, 4);

  const roadsOf = (tile) => tileAt(`/tiles/roads/${tile.name}.json`);
  const landmarks = tiles.flatMap((tile) =>
    (tileAt(`/tiles/landmarks/${tile.name}.json`)?.landmarks ?? []).map((each) => ({ ...each, tile })),
  );
  const named = tiles.flatMap((tile) => (roadsOf(tile)?.names ?? []).map((each) => ({ ...each, tile })));
  const landmark = ({ tile, point, name }) => labels.landmark(inView(tile, point), name);
  const street = ({ tile, line, name }) =>
    labels.street(
      line.map((point) => inView(tile, point)),
      name,
    );
  const names = [
    landmarks.filter(({ kind }) => kind === "railway_station").map(landmark),
    named.map(street),
    landmarks.map(landmark),
  ];
  const waterOf = (tile) =>
    answer.water_tiles && tileAt(answer.water_tiles.replace("{z}/{x}/{y}", tile.name));
  const layers = [
    svg(
      "g",
      {},
      stripes(),
      tiles.map((tile) => water(tile, waterOf(tile))),
    ),
    svg(
      "g",
      {},
      tiles.map((tile) => streets(tile, roadsOf(tile))),
    ),
    svg(
      "g",
      {},
      rough && dot(here, "accuracy", you.accuracy_m / pixel_m),
      end && [path([route], "casing"), path([route], chosen ? "route" : "route second")],
    ),
    svg("g", {}, ...names),
    svg("g", {}, furniture, refuges, marks),
  ];
  const drawn = {
    way: end && (chosen ? "route" : "second"),
    refuges: refuges.length > 0,
    accuracy: rough,
    water: tiles.some(waterOf),
  };
  return { layers, drawn };
}

/** Builds the map in a node. Returns a function that shows a situation on it, with the reader at the spot `you`. */
export function sketch(node) {
  const picture = svg("svg", {
    height: HEIGHT,
    role: "img",
    "aria-label": word(
      "A map of the way. North is up.",
      "避難の地図。上が北です。",
      "にげる 道の ちず。上が きたです。",
    ),
  });
  const keys = el("ul", { class: "swatches" });
  const tileAt = tileStore(() => requestAnimationFrame(draw));
  let shown = null;
  let view = null;
  // Set by the buttons. The map then keeps the reader in sight, rather than the whole way.
  let chosenZoom = null;

  function draw() {
    const width = picture.clientWidth;
    if (!shown || !width) return;
    const { now, you } = shown;
    const { chosen, others, refuges } = offered(now);
    // A way that gives only a direction runs off the map, which stays close on the reader.
    const geometry = (chosen ?? others[0])?.geometry;
    const goals = geometry?.coordinates ?? refuges.slice(0, 1).map(({ lon, lat }) => [lon, lat]);
    const points = [[you.lon, you.lat], ...(chosenZoom ? [] : goals)];
    const zooms = ZOOMS.filter((zoom) => geometry || zoom <= NO_ROUTE_ZOOM);
    const best = viewOf(points, width, chosenZoom ? [chosenZoom] : zooms);
    // The map holds still under a walking reader for as long as it can.
    if (view?.zoom !== best.zoom || view.width !== width || !holds(view, points)) view = best;
    const { layers, drawn } = drawing(view, now, you, tileAt);
    patch(picture, layers);
    patch(keys, legend(now, drawn));
  }

  function zoomButton(step, sign, label) {
    const zoom = () => {
      chosenZoom = Math.min(Math.max(view.zoom + step, ZOOMS.at(-1)), ZOOMS[0]);
      draw();
    };
    return button(sign, zoom, { "aria-label": label });
  }

  const zooming = el(
    "div",
    { class: "zooming" },
    zoomButton(1, "+", word("Zoom in", "拡大", "おおきく する")),
    zoomButton(-1, "−", word("Zoom out", "縮小", "ちいさく する")),
  );
  node.prepend(el("div", { class: "sketch" }, picture, zooming), keys);
  new ResizeObserver(draw).observe(node);
  return (now, you) => {
    if (you.name !== shown?.you.name) chosenZoom = null;
    shown = { now, you };
    draw();
  };
}
