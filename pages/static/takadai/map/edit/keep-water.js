// The button that saves the water on the screen as a scenario or as a zone.

import { isSimulated, waterName, waterOf } from "../../shared/answers.js";
import { send } from "../../shared/api.js";
import { button, byId, el, field, fill, note } from "../../shared/dom.js";
import { exactMetres, say } from "../../shared/text.js";
import { feature, numberIn, numberInput, Outcome, saveButton, sendIfAgreed } from "../../staff/forms.js";
import { zoneFacts, zoneFields } from "../../staff/zone-fields.js";

const KINDS = {
  scenario: [
    say("As a scenario", "想定として保存"),
    say(
      "A scenario is a named level. The highest one decides how high residents are sent.",
      "想定は、名前を付けた水位です。最も高い想定が、住民に案内する避難先の基準になります。",
    ),
  ],
  zone: [
    say("As a zone", "区域として保存"),
    say(
      "A zone is an area to order out. Its shape can be changed under Edit.",
      "区域は、避難指示の対象にする範囲です。形は「編集」で直せます。",
    ),
  ],
};

const MARGIN_M = 50;
const marginField = () =>
  field(
    say("Margin (m)", "外側に足す幅（m）"),
    numberInput("margin_m", { min: 1, max: 2000, value: MARGIN_M, required: true }),
    say(
      "A real tsunami may go further. The margin is your decision.",
      "実際の津波は計算を超えることがあります。幅は市区町村の判断で決めてください。",
    ),
  );

export function keepWater({ view }) {
  const outcome = new Outcome(() => view.announce("data"));
  const [title, kinds, fields] = [
    el("h2", { id: "keep-title" }),
    el("div", { class: "inline" }),
    el("div", { class: "stack" }),
  ];
  const chosen = () => form.elements.kind.value;

  const arrange = () => {
    const name = say(
      `Tsunami of T.P. ${exactMetres(view.state.level)}`,
      `想定津波 T.P. ${exactMetres(view.state.level)}`,
    );
    const own =
      chosen() === "zone"
        ? [zoneFields({ withLevel: false }), isSimulated(view.state.scenario) && marginField()]
        : field(
            say("Name of the scenario", "想定の名称"),
            el("input", { name: "name", value: name, required: true, maxlength: 100 }),
          );
    fill(fields, note(KINDS[chosen()][1]), own, el("p", {}, saveButton()));
    outcome.clear();
  };
  const onsubmit = outcome.saving(async () => {
    const { jurisdiction, level, basis, scenario } = view.state;
    const name = form.elements.name.value;
    if (chosen() === "scenario") {
      await sendIfAgreed("POST", "scenarios", feature({ jurisdiction, name, level_m: level, basis }));
      fill(fields, closeButton());
      return say(`The scenario ${name} is saved.`, `想定「${name}」を保存しました。`);
    }
    const margin = form.elements.margin_m && { margin_m: numberIn(form.elements.margin_m) };
    const shape = scenario ? { scenario, ...margin } : { below_m: level, basis };
    const { properties, warnings } = await send(
      "POST",
      "zones",
      feature({ jurisdiction, ...zoneFacts(form), ...shape }),
    );
    view.set({ zone: properties.slug });
    fill(fields, closeButton());
    return [say(`The zone ${name} is saved.`, `区域「${name}」を保存しました。`), ...warnings];
  });
  const closeButton = () =>
    el(
      "p",
      {},
      button(say("Close", "閉じる"), () => dialog.close(), { class: "primary" }),
    );
  const cross = button("×", () => dialog.close(), { class: "close", "aria-label": say("Cancel", "やめる") });
  const form = el("form", { class: "stack", onsubmit }, title, cross, kinds, outcome.node, fields);
  const dialog = el("dialog", { id: "keep", "aria-labelledby": title.id }, form);

  const open = () => {
    const water = waterName(waterOf(view.state));
    title.textContent = say(`Save: ${water}`, `保存する範囲：${water}`);
    // A map is a scenario already.
    const offered = view.state.scenario ? ["zone"] : Object.keys(KINDS);
    const radio = (value, index) =>
      el(
        "label",
        { class: "check" },
        el("input", { type: "radio", name: "kind", value, checked: !index, onchange: arrange }),
        KINDS[value][0],
      );
    fill(kinds, offered.map(radio));
    arrange();
    dialog.showModal();
  };
  const opener = button(say("Save this water", "この範囲を保存"), open, { hidden: true });
  byId("options").append(opener);
  byId("workspace").append(dialog);
  return opener;
}
