// What the server wrote into the page, and what the duty screen and the record share.
import { byId, fill, refusal } from "./dom.js";
import { lang } from "./text.js";

export const config = JSON.parse(byId("config").textContent);
export const drill = Boolean(new URLSearchParams(location.search).get("drill"));

/** This page with other parameters, in the same language and drill unless they say otherwise. */
export function here(parameters) {
  const given = Object.entries({ lang, drill: drill && 1, ...parameters }).filter(([, value]) => value);
  return `${location.pathname}?${new URLSearchParams(given)}`;
}

/** Says what is wrong at the top of the page, or with no message that nothing is. */
export const complain = (message) => fill(byId("trouble"), message && refusal(message));
