// The facts of a zone, asked alike when it is drawn and when it is imported.

import { choices, el, field } from "../shared/dom.js";
import { CLASSES, PURPOSES, say } from "../shared/text.js";
import { numberIn } from "./forms.js";

/** What the form holds, as the API takes it. */
export function zoneFacts(form) {
  const given = new FormData(form);
  const level = form.elements.level_m && { level_m: numberIn(form.elements.level_m) };
  return {
    name: given.get("name"),
    purpose: given.get("purpose"),
    classes: given.getAll("classes"),
    ...level,
  };
}

/** `zone` is a stored one, whose facts are shown. */
export function zoneFields({ zone, withLevel = true } = {}) {
  const box = ([value, label]) =>
    el(
      "label",
      { class: "check" },
      el("input", { type: "checkbox", name: "classes", value, checked: zone?.classes.includes(value) }),
      label,
    );
  return [
    field(
      say("Name of the zone", "区域の名称"),
      el("input", { name: "name", value: zone?.name, required: true, maxlength: 100 }),
    ),
    el(
      "div",
      { class: "fields" },
      field(
        say("Purpose", "区域の種類"),
        el("select", { name: "purpose" }, choices(Object.entries(PURPOSES), zone?.purpose)),
      ),
      withLevel &&
        field(
          say("Level (T.P. m, optional)", "想定水位（T.P. m・任意）"),
          el("input", {
            name: "level_m",
            value: zone?.level_m,
            type: "number",
            min: -5,
            max: 50,
            step: 0.01,
          }),
        ),
    ),
    el(
      "fieldset",
      {},
      el("legend", {}, say("Applies at", "対象となる警報・注意報")),
      el("div", { class: "inline" }, Object.entries(CLASSES).map(box)),
      el(
        "small",
        {},
        say(
          "The duty screen proposes to order it out at these.",
          "選んだ警報・注意報が出ると、当直画面がこの区域への避難指示を提案します。",
        ),
      ),
    ),
  ];
}
