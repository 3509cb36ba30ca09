// The one recommended action with its reason, the choice of area, and the orders in force.

import { button, el, failure, note, refusal } from "../shared/dom.js";
import { few, orderBanner } from "../shared/live.js";
import { count, listed, officersCounts, say } from "../shared/text.js";
import { ACTIONS, size } from "./confirm.js";

const URGENT = ["issue", "widen", "call", "leave_drill"];
const LABELS = {
  issue: say("Issue the order…", "避難指示を発令…"),
  widen: say("Widen the order…", "範囲を拡大…"),
  narrow: say("Narrow the order…", "範囲を縮小…"),
  change: say("Change the area…", "範囲を変更…"),
};

const names = (label, list) =>
  list.length > 0 && el("p", { class: "names" }, el("b", {}, label), few(list, 6));

function figures(proposed) {
  return [
    el("p", { id: "size", class: "countdown" }, size(proposed)),
    officersCounts(proposed) && note(officersCounts(proposed)),
    proposed.action === "issue"
      ? names("", proposed.names)
      : [
          names(say("Adds: ", "追加: "), proposed.adds),
          names(say("Releases: ", "除外: "), proposed.releases),
        ],
  ];
}

function ownArea(selection, acts) {
  const { value, error, busy } = selection.state;
  const proposed = value?.proposed;
  const confirm = () => acts.confirm(proposed.action, proposed, value.lost);
  return [
    el("h3", {}, say("The area that you chose", "自分で選んだ範囲")),
    error && failure(error.message, selection.retry),
    proposed && figures(proposed),
    proposed && names(say("Recommended, and left out: ", "推奨範囲のうち対象外: "), proposed.leaves_out),
    el(
      "div",
      { class: "inline" },
      proposed?.action &&
        button(LABELS[proposed.action], confirm, { id: "act", class: "primary", disabled: busy }),
      button(say("Undo my changes", "範囲の変更を取り消す"), selection.reset),
    ),
  ];
}

function recommended({ action, proposed }, acts) {
  const step = (name, label, attributes) => button(label, () => acts.confirm(name), attributes);
  const primary = { id: "act", class: "primary" };
  const keep = say("Keep the order as it is…", "このまま継続…");
  if (proposed)
    return [
      figures(proposed),
      el(
        "div",
        { class: "inline" },
        button(LABELS[action], () => acts.confirm(action, proposed), primary),
        action === "narrow" && step("keep", keep, { id: "keep" }),
      ),
    ];
  if (action === "leave_drill")
    return button(say("Go to the real duty screen", "本番の当直画面へ"), acts.leaveDrill, primary);
  if (action === "keep") return step("keep", keep, primary);
  if (action === "lift") return step("lift", say("Lift the order…", "避難情報を解除…"), primary);
  return action === "broadcast" && button(say("Go to the broadcast", "放送文へ"), acts.broadcast, primary);
}

/** `acts` has `confirm(action, proposed, lost)`, `broadcast()` and `leaveDrill()`. */
export function nextStep(duty, selection, acts) {
  const { action, title, reason } = duty.next_step;
  return el(
    "div",
    { class: URGENT.includes(action) ? "next stack urgent" : "next stack", "data-action": action },
    el("h2", {}, title),
    el("p", {}, reason),
    selection.isOwn && action !== "leave_drill"
      ? ownArea(selection, acts)
      : recommended(duty.next_step, acts),
  );
}

/** Those that are open while a warning stands, and that the water may reach or nobody designated for it. */
export function peopleInDanger({ warnings, shelters }) {
  const unfit = shelters.filter(
    (each) => ["open", "full"].includes(each.shelter_status) && !each.tsunami_refuge,
  );
  const named = unfit.map(({ name, evacuees }) =>
    say(`${name} (${count(evacuees)})`, `${name}（避難者数 ${count(evacuees)}）`),
  );
  return (
    warnings.results.length > 0 &&
    unfit.length > 0 &&
    refusal(
      el(
        "b",
        {},
        say(
          "Open, and no tsunami refuge. Have its people moved: ",
          "津波には使えない避難所などが開設中です。避難者を移動させてください: ",
        ),
      ),
      listed(named),
    )
  );
}

export function areaChoices({ choices, draft, order, left_out, next_step }, selection) {
  const choose = ({ choice, title }) =>
    button(title + (choice === next_step.choice ? say(" (advised)", "（推奨）") : ""), () => pick(choice), {
      "aria-pressed": String(choice === selection.choice),
      "data-key": choice,
    });
  const pick = (choice) => selection.choose(choice === next_step.choice ? null : choice);
  const unjudged = draft?.unknown.map(({ name }) => name) ?? [];
  const cautioned = draft?.results.filter(({ action }) => action === "caution").map(({ name }) => name) ?? [];
  const fold = (id, label, list) =>
    list.length > 0 && el("details", { id, class: "notice" }, el("summary", {}, label), note(listed(list)));
  return (
    choices.length > 0 && [
      el("div", { class: "presets", role: "group", "aria-label": say("Area", "範囲") }, choices.map(choose)),
      order &&
        !next_step.proposed &&
        fold(
          "left-out",
          say(
            `Recommended, and not in the order: ${few(left_out, 3)}`,
            `推奨範囲のうち未発令: ${few(left_out, 3)}`,
          ),
          left_out,
        ),
      fold(
        "unjudged",
        say(
          `${count(unjudged.length)} cannot be judged: ${few(unjudged, 3)}`,
          `判定できない町丁・字や区域 ${count(unjudged.length)} 件: ${few(unjudged, 3)}`,
        ),
        unjudged,
      ),
      fold(
        "cautioned",
        say(
          `The plan cautions ${count(cautioned.length)} more districts`,
          `計画では、ほかに ${count(cautioned.length)} 件の町丁・字へ注意を呼びかけます`,
        ),
        cautioned,
      ),
    ]
  );
}

export function ordersInForce({ order, other_orders, board, next_step }, acts) {
  if (board) return null;
  return [
    order && orderBanner(order),
    other_orders.map(orderBanner),
    !order && !other_orders.length && note(say("No order is in force.", "発令中の避難情報はありません。")),
    order &&
      next_step.action !== "lift" &&
      button(`${ACTIONS.lift}…`, () => acts.confirm("lift"), { id: "lift", class: "link" }),
  ];
}
