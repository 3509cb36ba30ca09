// One form and its answer. The form is drawn once, so that what was typed outlasts any refusal.

import { address, get, Question } from "../shared/api.js";
import { choices, el, failure, field, fill, loading, note, notice } from "../shared/dom.js";
import { provenance } from "../shared/sources.js";
import { lang, say, UNKNOWN } from "../shared/text.js";

const numbers = new Intl.NumberFormat(lang, { maximumFractionDigits: 1 });

/** Full-width digits and thousands' commas are read as meant. Anything else is left for the server to refuse. */
function typed(text) {
  const plain = text.normalize("NFKC").trim();
  return (/^\d{1,3}(,\d{3})+$/.test(plain) ? plain.replaceAll(",", "") : plain) || null;
}

export const input = (name, label, hint, value) =>
  field(label, el("input", { name, value, inputmode: "decimal", autocomplete: "off" }), hint);

export const select = (name, label, options, chosen) =>
  field(
    label,
    el(
      "select",
      { name },
      choices(
        options.map((one) => [one.value, one.name]),
        chosen,
      ),
    ),
  );

export function figure(label, value, unit, atLeast = false) {
  const shown =
    value == null
      ? el("span", { class: "figure unknown" }, UNKNOWN)
      : [
          atLeast && say("at least ", ""),
          el("span", { class: "figure" }, typeof value === "string" ? value : numbers.format(value)),
          unit && ` ${unit}`,
          atLeast && say("", "以上"),
        ];
  return el("div", {}, el("dt", {}, label), el("dd", {}, shown));
}

export const tally = (...figures) => el("dl", { class: "tally" }, figures);

/** A formula is spelt out at the first of the lines that share it. */
function working(lines) {
  const row = ({ name, formula, working: numbers }, index) =>
    el(
      "li",
      {},
      el("b", {}, name),
      formula !== lines[index - 1]?.formula && note(formula),
      el("div", {}, numbers),
    );
  return el("ul", { class: "rows" }, lines.map(row));
}

function answer(value, headline, download) {
  return [
    headline(value.summary),
    value.unknown.length > 0 &&
      notice(value.unknown.map((gap) => el("span", {}, el("b", {}, gap.name), " ", gap.note))),
    value.results.length > 0 &&
      el("div", {}, el("h3", {}, say("Formula and working", "計算式")), working(value.results)),
    el("div", {}, provenance(value)),
    value.results.length > 0 &&
      el("p", {}, el("a", { href: download }, say("Save for Excel", "Excel で保存"))),
  ];
}

/** `place`, where the estimate has defaults, is the select of jurisdictions. */
export function calculator({ path, id = path, title, help, fields, headline, place }) {
  const question = new Question((parameters) => get(`estimates/${path}`, parameters));
  const outcome = el("div", { class: "stack", "aria-live": "polite" });
  const form = el(
    "form",
    { class: "stack", onsubmit: ask, oninput: outdate },
    el("h2", {}, title),
    el("p", {}, help),
    el("div", { class: "fields" }, fields),
    el("p", {}, el("button", { class: "primary" }, say("Calculate", "計算する"))),
  );
  let asked = null;

  function ask(event) {
    event?.preventDefault();
    const entries = [...new FormData(form)].map(([name, text]) => [name, typed(text)]);
    asked = { ...Object.fromEntries(entries), jurisdiction: place?.value || null };
    question.ask(asked);
  }

  /** An answer never stands beside figures that it was not worked from. */
  function outdate() {
    if (asked)
      fill(
        outcome,
        note(
          say(
            "The figures have changed. Press Calculate.",
            "入力が変わりました。「計算する」を押してください。",
          ),
        ),
      );
    asked = null;
  }

  function explained({ message, body }) {
    const control = body?.parameter && form.elements[body.parameter];
    if (!control) return failure(message, () => ask());
    control.setAttribute("aria-invalid", "true");
    control.focus();
    return failure(`${control.labels[0].firstChild.textContent}: ${message}`);
  }

  question.listen(({ value, error, busy }) => {
    if (!asked) return;
    for (const control of form.elements) control.removeAttribute("aria-invalid");
    if (busy) fill(outcome, loading());
    else if (error) fill(outcome, explained(error));
    else fill(outcome, answer(value, headline, address(`estimates/${path}`, { ...asked, format: "xlsx" })));
  });
  place?.addEventListener("change", () => asked && ask());

  return {
    node: el("section", { id, class: "stack" }, form, outcome),
    /** Fills in one field, and calculates. */
    take(name, value) {
      form.elements[name].value = value;
      form.elements[name].focus();
      ask();
    },
  };
}
