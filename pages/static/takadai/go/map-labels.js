// Writes names on the small map, the most important first, leaving out any that would overlap.

import { svg } from "./svg.js";

const LONGEST_NAME = 14;
const NAME_PX = 12;
const MARK_PX = 15;

const textWidth = (text, size) =>
  [...text].reduce((width, letter) => width + (letter.codePointAt(0) > 0x2000 ? size : size * 0.6), 0);
const shortened = (name) => (name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name);

export class Labels {
  #taken = [];
  #written = new Set();

  constructor(width, height) {
    this.width = width;
    this.height = height;
  }

  /** Keeps a box, given by its centre, free of names. */
  reserve(x, y, width, height) {
    this.#taken.push({ x, y, width, height });
  }

  #claim(x, y, width, height) {
    const inside =
      x > width / 2 && x < this.width - width / 2 && y > height / 2 && y < this.height - height / 2;
    const touches = (box) =>
      Math.abs(box.x - x) < (box.width + width) / 2 + 4 &&
      Math.abs(box.y - y) < (box.height + height) / 2 + 2;
    if (!inside || this.#taken.some(touches)) return false;
    this.reserve(x, y, width, height);
    return true;
  }

  /** The name of the reader or of the destination, which is always written. */
  mark([x, y], text, above) {
    const width = textWidth(text, MARK_PX);
    const middle = Math.min(Math.max(x, width / 2 + 4), this.width - width / 2 - 4);
    const line = y + (above ? -24 : 24);
    this.reserve(x, y, 24, 24);
    this.reserve(middle, line, width, MARK_PX);
    return svg("text", { class: "mark-name", x: middle, y: line }, text);
  }

  landmark([x, y], name) {
    const text = shortened(name);
    if (this.#written.has(name) || !this.#claim(x, y + 7, textWidth(text, NAME_PX), NAME_PX + 12))
      return null;
    this.#written.add(name);
    return svg(
      "g",
      { class: "landmark" },
      svg("rect", { x: x - 3, y: y - 3, width: 6, height: 6 }),
      svg("text", { x, y: y + 12 }, text),
    );
  }

  /** Along the longest stretch of the street that has room. */
  street(line, name) {
    if (this.#written.has(name)) return null;
    const text = shortened(name);
    const length = textWidth(text, NAME_PX);
    const stretches = line.slice(1).map(([x, y], index) => {
      const [fromX, fromY] = line[index];
      return { fromX, fromY, east: x - fromX, south: y - fromY };
    });
    stretches.sort((a, b) => Math.hypot(b.east, b.south) - Math.hypot(a.east, a.south));
    for (const { fromX, fromY, east, south } of stretches) {
      if (Math.hypot(east, south) < length / 2) break;
      const angle = Math.atan(south / east);
      const [along, across] = [Math.abs(Math.cos(angle)), Math.abs(Math.sin(angle))];
      for (const share of [0.5, 0.25, 0.75]) {
        const [x, y] = [fromX + east * share, fromY + south * share];
        if (!this.#claim(x, y, length * along + NAME_PX * across, length * across + NAME_PX * along))
          continue;
        this.#written.add(name);
        const transform = `translate(${x} ${y}) rotate(${(angle * 180) / Math.PI})`;
        return svg("text", { class: "street-name", transform }, text);
      }
    }
    return null;
  }
}
