// The links to the page's other two languages, which keep the rest of its address.

import { byId, el, fill } from "../shared/dom.js";
import { easy, word } from "./words.js";

const LANGUAGES = [
  { name: "やさしい にほんご", lang: "ja", easy: "1" },
  { name: "日本語", lang: "ja", easy: null },
  { name: "English", lang: "en", easy: null },
];

/** This page's address with some parameters changed, or with null removed. */
export function pageWith(changes) {
  const url = new URL(location.pathname + location.search, location.origin);
  for (const [name, value] of Object.entries(changes)) {
    if (value == null) url.searchParams.delete(name);
    else url.searchParams.set(name, value);
  }
  return url.href;
}

export function showLanguages() {
  document.body.classList.toggle("easy", easy);
  const own = word("English", "日本語", "やさしい にほんご");
  fill(
    byId("languages"),
    LANGUAGES.filter(({ name }) => name !== own).map(({ name, ...parameters }) =>
      el("a", { href: pageWith(parameters), lang: parameters.lang }, name),
    ),
  );
}
