// The map's towns as a list, to add or drop one by its name or with the keyboard.

import { el, field, fill, note } from "../shared/dom.js";
import { say } from "../shared/text.js";

const MOST_SHOWN = 200;

export function townList(map, selection) {
  const [filter, list] = [
    el("input", { type: "search", oninput: draw }),
    el("div", { class: "town-checks" }),
  ];
  const fold = el(
    "details",
    { id: "town-list", ontoggle: draw },
    el("summary", {}, say("Add or drop towns by name", "町丁・字を名前で追加・除外")),
    field(say("Town", "町丁・字名"), filter),
    list,
  );
  const check = ({ id, properties }) =>
    el(
      "label",
      { class: "check" },
      el("input", {
        type: "checkbox",
        checked: selection.holds(id),
        "data-key": id,
        onchange: () => selection.toggle(id),
      }),
      properties.name,
    );
  function draw() {
    if (!fold.open) return;
    const wanted = filter.value.normalize("NFKC");
    const found = map.towns.filter(({ properties }) => properties.name.normalize("NFKC").includes(wanted));
    fill(
      list,
      found.slice(0, MOST_SHOWN).map(check),
      found.length > MOST_SHOWN &&
        note(say("Type a name to find the rest.", "残りは名前で絞り込んでください。")),
      !found.length && note(say("No such town is loaded.", "該当する町丁・字は登録されていません。")),
    );
  }
  selection.listen(draw);
  return fold;
}
