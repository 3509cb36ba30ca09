// The form for reporting on a shelter, which the duty screen and the keeper's page share.

import { button, choices, el, field, fill, note, notice, refusal } from "../shared/dom.js";
import { SHELTER_STATES, shelterState } from "../shared/live.js";
import { count, listed, say } from "../shared/text.js";
import { when } from "../shared/times.js";
import { whenChanged } from "./desk.js";

function label({ name, to_open, tsunami_refuge }) {
  return (
    (to_open ? "★ " : "") + name + (tsunami_refuge ? "" : say(" (not for tsunami)", "（津波には使えません）"))
  );
}

function standing(shelter) {
  const { reported_at, evacuees, capacity, caution, tsunami_refuge } = shelter;
  const people = say(
    `${count(evacuees)} evacuees, room for ${count(capacity)}`,
    `避難者数 ${count(evacuees)}／収容人数 ${count(capacity)}`,
  );
  return [
    caution && (tsunami_refuge ? notice : refusal)(caution),
    el("p", { class: "countdown" }, shelterState(shelter)),
    reported_at && note(`${when(reported_at)} ${people}`),
  ];
}

/**
 * Built once, so that an update never takes away what is being typed. Returns the function that updates it.
 *
 * `memory`, if given, has the `id` of the shelter to begin with, and `keep(id)`.
 */
export function shelterForm(desk, node, memory) {
  let shelters = [];
  const evacuees = el("input", { type: "number", min: 0, inputmode: "numeric" });
  const needs = el("input", { maxlength: 1000 });
  const [state, outcome] = [el("div", { class: "stack" }), el("div", { class: "stack", role: "status" })];
  const which = el("select", { id: "shelter", onchange: choose });
  const chosen = () => shelters.find(({ id }) => String(id) === which.value);

  function choose() {
    [evacuees.value, needs.value] = [chosen()?.evacuees ?? "", chosen()?.needs ?? ""];
    memory?.keep(which.value);
    fill(outcome);
    draw();
  }

  async function send(status) {
    const facts = { status, evacuees: evacuees.value, needs: needs.value, drill: desk.drill };
    try {
      await desk.act("shelter-status", { shelter: which.value, ...facts });
      fill(outcome, el("p", { class: "notice done" }, say("Reported.", "報告しました。")));
    } catch ({ message }) {
      fill(outcome, refusal(message));
    }
  }

  function report(status) {
    const { tsunami_refuge, shelter_status, caution } = chosen();
    const opens = ["open", "full"].includes(status) && !["open", "full"].includes(shelter_status);
    if (tsunami_refuge || !opens) return send(status);
    fill(
      outcome,
      refusal(
        caution,
        say(
          " In a tsunami, move everyone to a tsunami refuge. If you open it, residents are told that it is not for tsunami.",
          "津波のときは、津波の避難場所へ移動してください。開設しても、住民には「津波には使えません」と表示されます。",
        ),
      ),
      button(say("Open it, but not for tsunami", "津波以外の避難先として開設する"), () => send(status)),
    );
    outcome.scrollIntoView({ block: "nearest" });
  }

  const form = el(
    "div",
    { class: "stack" },
    state,
    el(
      "div",
      { class: "fields" },
      field(say("Evacuees", "避難者数"), evacuees),
      field(say("Needs", "必要なもの"), needs),
    ),
    el(
      "div",
      { class: "statuses" },
      ["open", "full", "closed", "standby"].map((status) =>
        button(say("Report: ", "") + SHELTER_STATES[status] + say("", "と報告"), () => report(status)),
      ),
    ),
    outcome,
  );

  function draw() {
    form.hidden = !chosen();
    fill(state, chosen() && standing(chosen()));
  }

  fill(node, field(say("Shelter", "避難場所"), which), form);
  return whenChanged((found) => {
    const first = !which.length;
    const prompt = found.length
      ? say("Choose a shelter", "避難場所を選ぶ")
      : say("No shelters are loaded", "避難場所は未登録です");
    const listing = found.map((each) => [String(each.id), label(each)]);
    shelters = found;
    fill(which, choices([["", prompt], ...listing], first ? memory?.id : which.value));
    if (first) choose();
    else draw();
  });
}

export function shelterList(shelters) {
  const waiting = shelters.filter((each) => each.to_open && each.shelter_status === "standby");
  const reported = (each) =>
    el(
      "li",
      {},
      el("b", {}, shelterState(each), " "),
      `${each.name} ${count(each.evacuees)} / ${count(each.capacity)} `,
      each.needs,
    );
  return [
    el("ul", { class: "rows" }, shelters.filter((each) => each.shelter_status !== "standby").map(reported)),
    waiting.length > 0 &&
      el(
        "details",
        {},
        el(
          "summary",
          {},
          say(`★ ${count(waiting.length)} to open`, `★ 開設の候補 ${count(waiting.length)} か所`),
        ),
        note(listed(waiting.map(({ name }) => name))),
      ),
  ];
}
