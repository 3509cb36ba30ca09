// What the reader has chosen. Modules speak to each other through it, and the URL mirrors it.

import { byId } from "./dom.js";
import { say } from "./text.js";

// Safari refuses more than 100 history changes in 30 seconds.
const URL_DELAY_MS = 350;

export class View {
  #watchers = [];
  #initial = {};
  #timer;
  state = {};

  /** Adds a URL parameter to the state. `parse` returns undefined for text that it does not accept. */
  declare(name, initial, parse = (text) => text) {
    const text = new URLSearchParams(location.search).get(name);
    this.#initial[name] = initial;
    this.state[name] = (text == null ? undefined : parse(text)) ?? initial;
  }

  /** Changes the value that the URL leaves unsaid. */
  assume(name, initial) {
    this.#initial[name] = initial;
  }

  /** Calls the watcher now, and whenever one of the named values changes. */
  watch(names, watcher) {
    this.#watchers.push({ names, watcher });
    watcher(this.state);
  }

  set(changes) {
    const changed = Object.keys(changes).filter((name) => String(changes[name]) !== String(this.state[name]));
    Object.assign(this.state, changes);
    this.announce(...changed);
    this.#publish();
  }

  /** Calls the watchers of these names. "data" stands for the records on the server, after an edit. */
  announce(...changed) {
    for (const { names, watcher } of this.#watchers) {
      if (names.some((name) => changed.includes(name))) watcher(this.state);
    }
  }

  #publish() {
    const url = new URL(location.href);
    for (const [name, value] of Object.entries(this.state)) {
      if (String(value) === String(this.#initial[name])) url.searchParams.delete(name);
      else url.searchParams.set(name, value);
    }
    const here = url.href.replaceAll("%2C", ",");
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => history.replaceState(null, "", here), URL_DELAY_MS);
    url.searchParams.set("lang", say("ja", "en"));
    byId("language").href = url;
  }
}

export const oneOf = (choices) => (text) => (choices.includes(text) ? text : undefined);

/** A parser of "lon,lat" followed by `extra` more numbers. */
export const position = (extra) => (text) => {
  const numbers = text.split(",").map(Number.parseFloat);
  const [lon, lat] = numbers;
  const whole = numbers.length === 2 + extra && numbers.every(Number.isFinite);
  return whole && Math.abs(lon) <= 180 && Math.abs(lat) <= 85 ? numbers : undefined;
};

export const lonLat = ({ lng, lat }) => [lng, lat].map((degrees) => Number(degrees.toFixed(6)));
