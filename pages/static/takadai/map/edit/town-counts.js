// The numbers that only a government knows: each town's counts.

import { Question, records, send } from "../../shared/api.js";
import { choices, el, field, fill, note } from "../../shared/dom.js";
import { say } from "../../shared/text.js";
import { feature, numberIn, Outcome, saveButton, townAt } from "../../staff/forms.js";
import { labelsAmong } from "../town-labels.js";

const COUNTS = {
  needing_help: say("People who need help", "要支援者数"),
  visitors: say("Daytime visitors", "昼間の来訪者数"),
};

export function townCounts({ view, mine, showTown }, node) {
  const outcome = new Outcome(() => view.announce("data"));
  const towns = new Question((jurisdiction) => records("towns", { jurisdiction, geometry: false }));
  const inputs = Object.keys(COUNTS).map((name) => el("input", { name, type: "number", min: 0, step: 1 }));
  const select = el("select", { required: true, onchange: () => choose(select.value, showTown) });
  const town = () => towns.state.value?.find(({ id }) => id === select.value)?.properties;
  const choose = (code, show) => {
    select.value = code;
    for (const input of inputs) input.value = town()?.[input.name] ?? "";
    outcome.clear();
    show(code || null);
  };
  towns.listen(({ value = [], error }) => {
    if (error) outcome.fail(error);
    const label = labelsAmong(value.map(({ properties }) => properties));
    fill(
      select,
      choices(
        [
          ["", say("Choose", "選んでください")],
          ...value.map(({ id, properties }) => [id, label(properties)]),
        ],
        select.value,
      ),
    );
  });
  const onsubmit = outcome.saving(async () => {
    const { code, name } = town();
    await send(
      "PATCH",
      `towns/${code}`,
      feature(Object.fromEntries(inputs.map((input) => [input.name, numberIn(input)]))),
    );
    return say(`The counts of ${name} are saved.`, `${name}の人数を保存しました。`);
  });
  node.append(
    el(
      "form",
      { class: "stack", onsubmit },
      field(
        say("Town", "町丁・字"),
        select,
        say("Or click it on the map.", "地図をクリックしても選べます。"),
      ),
      el(
        "div",
        { class: "fields" },
        inputs.map((input) => field(COUNTS[input.name], input)),
      ),
      note(
        say(
          "Counts only, and anyone can read them. Leave a box empty if you do not know.",
          "人数のみを登録し、誰でも閲覧できます。不明なら空欄にしてください。",
        ),
      ),
      saveButton(),
    ),
    outcome.node,
  );
  const outline = (code) => view.set({ town: code });
  return {
    open: () => towns.ask(view.state.jurisdiction),
    click: (latlng) => townAt(latlng, mine).then(({ id }) => choose(id, outline), outcome.fail),
  };
}
