// The one confirmation of a step. It is for the situation that the officer saw, and for no other.

import { newKey } from "../shared/api.js";
import { button, byId, choices, el, field, fill, notice, refusal } from "../shared/dom.js";
import { few } from "../shared/live.js";
import { config } from "../shared/page.js";
import { CLASSES, count, listed, say } from "../shared/text.js";

const KINDS = [
  ["evacuate", say("Evacuation order", "避難指示")],
  ["elderly", say("Evacuation of those who need time", "高齢者等避難")],
  ["emergency", say("Take emergency shelter", "緊急安全確保")],
];
export const ACTIONS = {
  issue: say("Issue", "発令"),
  widen: say("Widen", "拡大"),
  narrow: say("Narrow", "縮小"),
  change: say("Change", "変更"),
  keep: say("Keep", "継続"),
  lift: say("Lift", "解除"),
};

export function size({ districts, population }) {
  const people =
    population == null
      ? say("population unknown", "人口不明")
      : say(`${count(population)} people`, `${count(population)} 人`);
  return districts
    ? listed([say(`${count(districts)} districts`, `町丁・字 ${count(districts)} 件`), people])
    : people;
}

const dialog = byId("confirm");
let seen = null;

function warningName({ warnings }) {
  const [gravest] = warnings.results;
  if (gravest) return [CLASSES[gravest.class], gravest.wave_text].filter(Boolean).join(" ");
  return warnings.summary.known
    ? say("No tsunami warning", "津波警報・注意報なし")
    : say("Warnings not known", "警報の状況は不明");
}

function refuse(message) {
  seen = null;
  fill(
    dialog,
    el("h2", { id: "confirm-title" }, say("The situation has changed", "状況が変わりました")),
    el("div", { role: "alert" }, refusal(message)),
    button(say("Look again", "最新の状況を確認する"), () => dialog.close(), { class: "primary" }),
  );
  dialog.querySelector("button").focus();
}

/** Withdraws an open confirmation as soon as the screen learns that it is out of date. */
export function withdrawIfChanged(duty) {
  if (!dialog.open || !seen || seen.sending) return;
  const nothingDone = say(" Nothing was done.", "。操作は実行していません。");
  if (duty.situation !== seen.situation) {
    refuse(`${warningName(seen)} → ${warningName(duty)}${nothingDone}`);
  } else if (duty.follows !== seen.follows) {
    const { who, name, action } = duty.history.find(({ id }) => id === duty.follows);
    refuse(`${who}: ${name} ${ACTIONS[action]}${nothingDone}`);
  }
}

const named = (label, names, show) =>
  names?.length > 0 && show(el("b", {}, `${label} (${count(names.length)}): `), few(names, 12));

function cautions(duty, action, proposed, lost) {
  const { results, summary } = duty.warnings;
  return [
    action === "lift" &&
      !summary.known &&
      refusal(
        say(
          "Warnings are not known. Make sure with JMA that every one is lifted.",
          "警報の状況は不明です。すべて解除されたことを気象庁の情報で確認してください。",
        ),
      ),
    action === "issue" &&
      !results.length &&
      notice(say("No tsunami warning has been received.", "津波警報・注意報は受信していません。")),
    named(say("No longer ordered out", "対象から外れる地区"), proposed?.releases, refusal),
    named(say("Recommended, and left out", "推奨範囲のうち含まれない地区"), proposed?.leaves_out, refusal),
    named(
      say("Not a town, so lost with its zone", "区域を外すと対象から外れる場所（町丁・字以外）"),
      lost,
      refusal,
    ),
  ];
}

/** `proposed` is the area, for the steps that change it. */
export function confirmStep(desk, duty, action, proposed, lost) {
  document.dispatchEvent(new Event("warning-seen"));
  const { order, draft, follows, situation } = duty;
  const standing = action === "lift" && duty.warnings.results[0];
  const kind = el("select", {}, choices(KINDS, order?.kind));
  const [reason, trouble, key] = [el("input", { maxlength: 500 }), el("div", { role: "alert" }), newKey()];
  const mine = { ...duty, sending: false };
  const go = async () => {
    document.dispatchEvent(new Event("warning-seen"));
    const { zones, cautioned, towns, whole } = proposed ?? {};
    mine.sending = true;
    try {
      await desk.act("orders", {
        ...{ jurisdiction: desk.jurisdiction, drill: desk.drill, key, follows, situation, action },
        ...{ zones, cautioned, towns, whole, level_m: draft?.summary.level_m },
        ...{ kind: kind.value, reason: reason.value, despite: standing ? standing.class : null },
      });
      dialog.close();
    } catch ({ status, message }) {
      if (status === 409) refuse(message);
      else fill(trouble, refusal(message));
    }
  };
  const confirmed = button(say(`${ACTIONS[action]} now`, `${ACTIONS[action]}する`), go, {
    id: "confirmed",
    class: "primary",
    disabled: Boolean(standing),
  });
  const despite = el("input", { type: "checkbox", onchange: () => (confirmed.disabled = !despite.checked) });
  seen = mine;
  fill(
    dialog,
    el(
      "h2",
      { id: "confirm-title" },
      desk.drill ? say("DRILL: ", "【訓練】") : say("This will be published: ", "【公開されます】"),
      `${config.start_name} ${ACTIONS[action]}`,
    ),
    el("p", {}, say("Now: ", "現在: "), el("b", {}, warningName(duty))),
    proposed && el("p", { class: "countdown" }, size(proposed)),
    el("p", { class: "districts", tabindex: 0 }, listed(proposed?.names ?? order.districts)),
    cautions(duty, action, proposed, lost),
    standing &&
      el(
        "label",
        { id: "despite", class: "check notice refused" },
        despite,
        say(
          `${CLASSES[standing.class]} is still in force. Lift the order all the same.`,
          `${CLASSES[standing.class]}が継続中です。それでも解除します。`,
        ),
      ),
    el(
      "div",
      { class: "fields wide" },
      action !== "lift" && field(say("Kind", "種類"), kind),
      field(say("Reason (optional, published)", "理由（任意・公開されます）"), reason),
    ),
    trouble,
    el(
      "div",
      { class: "inline" },
      confirmed,
      button(say("Cancel", "やめる"), () => dialog.close()),
    ),
  );
  dialog.showModal();
}
