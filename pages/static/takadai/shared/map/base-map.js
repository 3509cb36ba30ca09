// The base map: published tiles when they can be reached, otherwise our own relief and roads.

import { request } from "../api.js";
import { el } from "../dom.js";
import { HeightsLayer, SIZE } from "./height-tiles.js";
import { paintRelief } from "./paint.js";

const ROAD_UNITS = 4096;
// Any tile would do for the trial; this one holds most of Japan.
const TRIAL_TILE = { z: 5, x: 28, y: 12 };

// Leaflet takes a credit as markup, so it has to be escaped.
export const credit = (text) => text && new XMLSerializer().serializeToString(document.createTextNode(text));

/** Resolves once a tile at this address has loaded. Asks for none while the browser knows that it is offline. */
export function whenReachable(tiles) {
  return new Promise((onload) => {
    const trial = () => el("img", { onload, src: L.Util.template(tiles, { s: "a", ...TRIAL_TILE }) });
    if (navigator.onLine) trial();
    else addEventListener("online", trial, { once: true });
  });
}

/** `networked` resolves when other published tiles are worth a trial: a browser logs each request that fails. */
export function base({ config, view, map, heights, jurisdiction }) {
  const networked = new Promise((resolve) => {
    const show = baseMap(map, config, heights, resolve);
    view.watch(["jurisdiction"], () => {
      show(!jurisdiction().fictional);
      if (!config.base_tiles && !jurisdiction().fictional) resolve();
    });
  });
  return { networked };
}

/** Returns a function that shows the base map, for a real place or a fictional one. */
export function baseMap(map, config, heights, onReachable) {
  const own = L.layerGroup([
    new HeightsLayer(heights, paintRelief, { pane: "relief", attribution: credit(config.own_base_credit) }),
    new Roads({
      pane: "roads",
      minZoom: 11,
      maxNativeZoom: 17,
      updateWhenZooming: false,
      version: config.version,
    }),
  ]);
  const published = L.tileLayer(config.base_tiles, { attribution: credit(config.base_credit), maxZoom: 18 });
  let real = false;
  let tried = false;
  let reachable = false;

  const choose = () => {
    const [shown, hidden] = real && reachable ? [published, own] : [own, published];
    hidden.remove();
    shown.addTo(map);
    map.getContainer().classList.toggle("own-base", shown === own);
    map.getContainer().classList.toggle("open-sea", !real);
    if (real && config.base_tiles && !tried) trial();
  };
  const adopt = () => {
    reachable = true;
    onReachable?.();
    choose();
  };
  const trial = () => {
    tried = true;
    whenReachable(config.base_tiles).then(adopt);
  };
  return (isReal) => {
    real = isReal;
    choose();
  };
}

class Roads extends L.GridLayer {
  createTile({ z, x, y }, done) {
    const side = SIZE * Math.min(2, Math.ceil(devicePixelRatio));
    const canvas = el("canvas", { width: side, height: side });
    request(`/tiles/roads/${z}/${x}/${y}.json?v=${this.options.version}`)
      .then((response) => (response.status === 204 ? {} : response.json()))
      .then((roads) => drawRoads(canvas, roads, z))
      .then(() => done(null, canvas), done);
    return canvas;
  }
}

function drawRoads(canvas, { major = [], minor = [] }, zoom) {
  const context = canvas.getContext("2d");
  const stroke = (lines, width, colour) => {
    context.beginPath();
    for (const line of lines)
      line.forEach(([x, y], index) => (index ? context.lineTo(x, y) : context.moveTo(x, y)));
    Object.assign(context, {
      lineWidth: (width * ROAD_UNITS) / SIZE,
      strokeStyle: colour,
      lineJoin: "round",
    });
    context.stroke();
  };
  const width = 1.35 ** (zoom - 14);
  context.scale(canvas.width / ROAD_UNITS, canvas.height / ROAD_UNITS);
  stroke(minor, 0.7 * width, "rgb(90 100 110 / 20%)");
  stroke(major, 2 * width + 1.2, "rgb(90 100 110 / 38%)");
  stroke(major, 2 * width, "#fff");
}
