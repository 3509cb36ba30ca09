// Pictograms in the manner of Japan's national signs, drawn on canvas for the map and for its legend alike.

import { colour, el } from "../shared/dom.js";

// Shapes on a square of 24 units.
const WAVE = "M1 23v-5c2-4 6-4.5 8-1.5-2.5-.5-3.5 1.5-2 3.5 1 1.5 3 2 4 3z";
const RUNNER_LIMBS =
  "M12.5 6.5l-1.8 5M12.5 6.8l-3.8.5-1.2 2.2M12.5 6.8l2 2.5 2.5-.5M10.7 11.5l3 .8-.3 3M10.7 11.5l-1.7 2.7";
const RUNNER_HEAD = "M15.6 3.9a1.8 1.8 0 1 1-3.6 0 1.8 1.8 0 0 1 3.6 0z";
const SIGNS = {
  ground: { fill: [WAVE, "M10 23l4-6.5h9v6.5z", RUNNER_HEAD], stroke: RUNNER_LIMBS },
  building: {
    fill: [
      WAVE,
      "M12 3h9v20h-9zM14 5.5v2.5h2v-2.5zM17.5 5.5v2.5h2v-2.5zM14 10.5v2.5h2v-2.5zM17.5 10.5v2.5h2v-2.5zM14 15.5v2.5h2v-2.5zM17.5 15.5v2.5h2v-2.5z",
    ],
    stroke: "M6.5 12v-7.5M3.7 7.2l2.8-2.9 2.8 2.9",
  },
  house: { fill: ["M12 4l9 8h-2.5v8h-13v-8h-2.5zM10 14v6h4v-6z"] },
  speaker: {
    fill: ["M4 9.5h3.5l6-4.5v14l-6-4.5h-3.5z"],
    stroke: "M16.5 9c1.3 1.7 1.3 4.3 0 6M19 6.8c2.4 3 2.4 7.4 0 10.4",
  },
  tank: { fill: ["M3 20v-8c0-3 10-3 10 0v8zM15 20v-10h2v-3h2v3h2v10z", "M18 2c2 2 2 4 0 4s-2-2 0-4z"] },
};
// A sign's shape, its ground, and the colour of its figure.
const PICTOGRAMS = {
  refuge: ["ground", "refuge", "#fff"],
  refugeBuilding: ["building", "refuge", "#fff"],
  conditional: ["building", "conditional", "#1c2630"],
  shelter: ["house", "wash", "#56626e"],
  speaker: ["speaker", "radio", "#fff"],
  special: ["tank", "special", "#fff"],
};
// Below this many pixels a figure is a smudge, so only the sign's colour is drawn.
const SMALLEST_FIGURE = 13;
const sprites = new Map();

function sprite(name, size) {
  const key = `${name} ${size}`;
  if (!sprites.has(key)) sprites.set(key, drawn(name, size));
  return sprites.get(key);
}

function drawn(name, size) {
  const [sign, ground, figure] = PICTOGRAMS[name];
  const pixels = Math.ceil(size * Math.max(2, devicePixelRatio));
  const canvas = el("canvas", { width: pixels, height: pixels });
  const context = canvas.getContext("2d");
  context.scale(pixels / 26, pixels / 26);
  context.translate(1, 1);
  context.roundRect(0, 0, 24, 24, name === "speaker" ? 12 : 3);
  Object.assign(context, { fillStyle: colour(ground), strokeStyle: figure, lineWidth: 1.8 });
  context.fill();
  context.stroke();
  if (size < SMALLEST_FIGURE) return canvas;
  Object.assign(context, { fillStyle: figure, lineCap: "round", lineJoin: "round", lineWidth: 2 });
  for (const shape of SIGNS[sign].fill) context.fill(new Path2D(shape), "evenodd");
  context.stroke(new Path2D(SIGNS[sign].stroke));
  return canvas;
}

export function pictogramKey(name) {
  const key = drawn(name, 18);
  Object.assign(key, { className: "pictogram", ariaHidden: "true" });
  key.style.width = "18px";
  return key;
}

/** A marker for a canvas renderer. `scale` makes a lesser sign smaller, and `rough` rings it with dashes. */
export class Pictogram extends L.CircleMarker {
  _project() {
    const zoom = this._map.getZoom();
    const size = zoom < 11.5 ? 8 : zoom < 12.75 ? 13 : zoom < 14.5 ? 18 : 24;
    this.size = Math.round(size * (this.options.scale ?? 1));
    this._radius = this.size * (this.options.rough ? 0.9 : 0.55);
    super._project();
  }

  _updatePath() {
    const { _ctx: context, _drawing: drawing } = this._renderer;
    if (!drawing || this._empty()) return;
    const { x, y } = this._point;
    context.globalAlpha = 1;
    if (this.options.rough) {
      Object.assign(context, { strokeStyle: "#1c2630", lineWidth: 1 });
      context.setLineDash([2, 2]);
      context.beginPath();
      context.arc(x, y, this._radius - 1, 0, 2 * Math.PI);
      context.stroke();
    }
    context.drawImage(
      sprite(this.options.name, this.size),
      x - this.size / 2,
      y - this.size / 2,
      this.size,
      this.size,
    );
  }
}
