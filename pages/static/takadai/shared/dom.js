import { say } from "./text.js";

export const byId = (id) => document.getElementById(id);

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

/** An element. Strings become text nodes, so nothing from the data is ever read as markup. */
export function el(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name.slice("on".length), value);
    else if (value != null && value !== false) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...present(children));
  return node;
}

/** Replaces a node's children. Keyboard focus passes to the successor with the same data-key. */
export function fill(node, ...children) {
  const key = node.contains(document.activeElement) && document.activeElement.dataset.key;
  node.replaceChildren(...present(children));
  if (key) node.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}

export const button = (label, onclick, attributes = {}) =>
  el("button", { type: "button", onclick, ...attributes }, label);

export const note = (...children) => el("p", { class: "note" }, children);
export const notice = (...children) => el("p", { class: "notice" }, children);
export const refusal = (...children) => el("p", { class: "notice refused" }, children);
export const tag = (text) => el("span", { class: "tag" }, text);
export const loading = () => el("p", { class: "note loading" }, say("Loading…", "読み込み中…"));

export const failure = (message, retry) =>
  el(
    "p",
    { class: "notice failure" },
    el("span", {}, message),
    retry && button(say("Try again", "再試行"), retry),
  );

/** A definition list of the [term, value] pairs that have a value. */
export const facts = (pairs) =>
  el(
    "dl",
    { class: "facts" },
    pairs.filter(([, value]) => value).map(([term, value]) => [el("dt", {}, term), el("dd", {}, value)]),
  );

/** A control under its label. */
export const field = (label, control, hint) =>
  el("label", { class: "field" }, el("span", {}, label), control, hint && el("small", {}, hint));

/** The options of a select, from [value, label] pairs. */
export const choices = (pairs, chosen) =>
  pairs.map(([value, label]) => el("option", { value, selected: value === chosen }, label));

/** A patch of colour in a legend. */
export function swatch(shade) {
  const patch = el("i", { class: "key", "aria-hidden": "true" });
  patch.style.background = shade;
  return patch;
}

export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/** How a colour looks on the map at some opacity. */
export const tint = (shade, opacity) => `color-mix(in srgb, ${shade} ${opacity * 100}%, white)`;
