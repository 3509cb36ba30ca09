// The shelters to open, and a form that suits a phone for reporting on one.

import { button, choices, el, field, fill, note } from "../shared/dom.js";
import { SHELTER_STATES } from "../shared/live.js";
import { count, listed, say } from "../shared/text.js";

/** Built once, so that an update never takes away what is being typed. Returns the function that updates it. */
export function shelterPanel(desk, node) {
  let [shelters, drawn] = [[], null];
  const [evacuees, needs] = [
    el("input", { type: "number", min: 0, inputmode: "numeric" }),
    el("input", { maxlength: 1000 }),
  ];
  const recall = () => {
    const chosen = shelters.find(({ id }) => String(id) === which.value);
    [evacuees.value, needs.value] = [chosen?.evacuees ?? "", chosen?.needs ?? ""];
  };
  const [which, list] = [el("select", { id: "shelter", onchange: recall }), el("div")];
  const report = (status) => () =>
    desk.attempt("shelter-status", {
      shelter: which.value,
      status,
      evacuees: evacuees.value,
      needs: needs.value,
      drill: desk.drill,
    });
  fill(
    node,
    el("h2", {}, say("Shelters", "避難場所")),
    field(say("Shelter (★ to open)", "避難場所（★は開設の候補）"), which),
    el(
      "div",
      { class: "fields" },
      field(say("Evacuees", "避難者数"), evacuees),
      field(say("Needs", "必要なもの"), needs),
    ),
    el(
      "div",
      { class: "inline" },
      ["open", "full", "closed", "standby"].map((status) => button(SHELTER_STATES[status], report(status))),
    ),
    list,
  );
  return (duty) => {
    shelters = duty.shelters;
    node.hidden = !shelters.length;
    if (drawn === JSON.stringify(shelters)) return;
    fill(
      which,
      choices(
        shelters.map(({ id, name, to_open }) => [String(id), (to_open ? "★ " : "") + name]),
        which.value,
      ),
    );
    if (drawn === null) recall();
    drawn = JSON.stringify(shelters);
    const waiting = shelters
      .filter((each) => each.to_open && each.shelter_status === "standby")
      .map(({ name }) => name);
    fill(
      list,
      shelters
        .filter((each) => each.shelter_status !== "standby")
        .map((each) =>
          el(
            "p",
            {},
            el("b", {}, SHELTER_STATES[each.shelter_status], " "),
            each.name,
            ` ${count(each.evacuees)} / ${count(each.capacity)} `,
            each.needs,
          ),
        ),
      waiting.length > 0 &&
        el(
          "details",
          {},
          el(
            "summary",
            {},
            say(`${count(waiting.length)} to open`, `開設の候補 ${count(waiting.length)} か所`),
          ),
          note(listed(waiting)),
        ),
    );
  };
}
