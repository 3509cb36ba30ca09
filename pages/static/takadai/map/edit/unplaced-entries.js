// The names in a zone's list that match no town. Each can be replaced by a town, or removed.

import { present } from "../../shared/answers.js";
import { get, Question, records } from "../../shared/api.js";
import { button, choices, el, failure, field, notice } from "../../shared/dom.js";
import { say } from "../../shared/text.js";
import { feature, sendIfAgreed } from "../../staff/forms.js";
import { namesakes, withCode } from "../town-labels.js";

/** [codes, label] pairs. Towns of one name can be chosen together, or singly. */
function townChoices(towns, zone, places) {
  return namesakes(towns).flatMap((group) => {
    const [{ name, code, jurisdiction }] = group;
    const place = places.find((each) => each.code === jurisdiction);
    const ward = jurisdiction === zone.jurisdiction ? "" : `${place?.name ?? jurisdiction} `;
    const singly = group.map((town) => [town.code, ward + withCode(town)]);
    if (!name) return singly;
    if (group.length === 1) return [[code, ward + name]];
    const all = say(`${name} (all ${group.length} areas)`, `${name}（${group.length} か所すべて）`);
    return [[group.map((town) => town.code).join(), ward + all], ...singly];
  });
}

/** `onChanged` is given the zone as it was saved. */
export function unplacedEntries({ config }, outcome, onChanged) {
  const found = new Question(async (zone) => {
    if (zone?.defined_by !== "list") return { entries: [] };
    const { unknown } = await get(`zones/${zone.slug}/towns`);
    const entries = unknown.filter(({ reason }) => reason === "unmatched");
    if (!entries.length) return { entries };
    const loaded = await records("towns", { jurisdiction: zone.jurisdiction, geometry: false });
    const towns = loaded.map(({ properties }) => properties);
    return { zone, entries, options: townChoices(towns, zone, config.jurisdictions) };
  });

  function row({ zone, options }, { name, note: why }) {
    const select = el("select", {}, choices([["", say("Choose", "選んでください")], ...options]));
    const settle = async (towns) => {
      onChanged(await sendIfAgreed("PATCH", `zones/${zone.slug}`, feature({ unplaced: name, towns })));
      found.retry();
    };
    const replace = outcome.saving(async () => {
      if (!select.value)
        throw new Error(say("Choose the town to put in its place.", "置き換える町丁・字を選んでください。"));
      const town = select.selectedOptions[0].text;
      await settle(select.value);
      return say(`${name} is replaced by ${town}.`, `「${name}」を${town}に置き換えました。`);
    });
    const remove = outcome.saving(async () => {
      await settle();
      return say(`${name} is removed from the list.`, `「${name}」を一覧から外しました。`);
    });
    return el(
      "div",
      { class: "stack", role: "group", "aria-label": name },
      field(say(`The town meant by ${name}`, `「${name}」に当たる町丁・字`), select, why),
      el(
        "p",
        { class: "inline" },
        button(say("Replace", "置き換える"), replace),
        button(say("Remove from the list", "一覧から外す"), remove),
      ),
    );
  }

  const draw = (value) =>
    value.entries.length > 0 && [
      notice(
        el("b", {}, say("Names with no place. ", "場所が不明の地区：")),
        say(
          "These are not on the map, and their residents are not counted.",
          "地図に描かれず、居住者にも数えられていません。",
        ),
      ),
      value.entries.map((entry) => row(value, entry)),
    ];
  const node = el("div", { id: "unplaced", class: "stack" });
  present(found, node, draw, ({ message }) => failure(message, found.retry));
  return { node, show: (zone) => found.ask(zone, zone?.slug ?? "") };
}
