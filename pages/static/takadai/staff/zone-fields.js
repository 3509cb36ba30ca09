// The facts of a zone, asked alike when it is drawn and when it is imported.

import { choices, el, field } from "../shared/dom.js";
import { CLASSES, PURPOSES, say } from "../shared/text.js";

export function zoneFields() {
  const box = ([value, label]) =>
    el("label", { class: "check" }, el("input", { type: "checkbox", name: "classes", value }), label);
  return [
    field(
      say("Name of the zone", "区域の名称"),
      el("input", { name: "name", required: true, maxlength: 100 }),
    ),
    el(
      "div",
      { class: "fields" },
      field(
        say("Purpose", "区域の種類"),
        el("select", { name: "purpose" }, choices(Object.entries(PURPOSES))),
      ),
      field(
        say("Level (T.P. m, optional)", "想定水位（T.P. m・任意）"),
        el("input", { name: "level_m", type: "number", min: -5, max: 50, step: 0.01 }),
      ),
    ),
    el(
      "fieldset",
      {},
      el("legend", {}, say("Applies at", "対象となる警報・注意報")),
      el("div", { class: "inline" }, Object.entries(CLASSES).map(box)),
    ),
  ];
}
