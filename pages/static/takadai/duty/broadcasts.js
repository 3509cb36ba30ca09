// Writing an announcement, and the radio log.

import { address, newKey } from "../shared/api.js";
import { button, choices, el, field, fill, note } from "../shared/dom.js";
import { count, say } from "../shared/text.js";
import { clockTime } from "../shared/times.js";

/** Built once, so that an update never takes away what is being typed. Returns the function that updates it. */
export function announcer(desk, node) {
  const { jurisdiction, drill } = desk;
  let [duty, key, offered] = [null, newKey(), ""];
  const [text, template] = [el("textarea", { id: "announcement", rows: 4 }), el("textarea", { rows: 4 })];
  const [reach, urgent] = [el("select"), el("input", { type: "checkbox", checked: true })];
  const which = el("select", { onchange: () => load(true) });
  const load = (chosen) => {
    const found = duty.announcements.find(({ name }) => name === which.value);
    if (chosen || text.value === offered) text.value = offered = found.text;
    if (chosen || !template.value) template.value = found.template;
  };
  const queue = async () => {
    const { zones, towns } = (reach.value && duty.draft?.summary[reach.value]) || {};
    if (
      await desk.attempt("broadcasts", {
        jurisdiction,
        drill,
        key,
        text: text.value,
        urgent: urgent.checked,
        zones,
        towns,
      })
    )
      key = newKey();
  };
  const save = () =>
    desk.attempt("broadcasts/templates", { jurisdiction, name: which.value, text: template.value });
  fill(
    node,
    el("h2", {}, say("Broadcast", "放送")),
    el("div", { class: "fields" }, field(say("Template", "文例"), which), field(say("To", "対象"), reach)),
    field(say("Announcement", "放送文"), text),
    el(
      "div",
      { class: "inline" },
      button(say("Queue it", "放送待ちに入れる"), queue),
      el("label", { class: "check" }, urgent, say("Urgent", "緊急")),
    ),
    el(
      "details",
      {},
      el("summary", {}, say("Edit this template", "この文例を編集")),
      field("{city} {warning} {districts} {order}", template),
      button(say("Save the template", "文例を保存"), save),
    ),
  );
  return (found) => {
    duty = found;
    node.hidden = jurisdiction.length !== 5;
    const extents = [
      ["planned", say("The plan's districts", "計画どおりの案の地区")],
      ["wider", say("The wider districts", "より広い案の地区")],
    ].filter(([name]) => duty.draft?.summary[name]);
    if (which.length !== duty.announcements.length)
      fill(
        which,
        choices(
          duty.announcements.map(({ name }) => [name, name]),
          which.value,
        ),
      );
    if (reach.length !== extents.length + 1)
      fill(reach, choices([["", say("The whole city", "一斉（全域）")], ...extents], reach.value));
    load(false);
  };
}

export function radioLog(desk, { broadcasts }) {
  const entry = ({ id, text, districts, stations, priority, sent_at, sent_by }) =>
    el(
      "li",
      {},
      note(
        say(
          `Priority ${priority}, ${count(stations.length)} stations, `,
          `順位 ${priority}、${count(stations.length)} 局、`,
        ),
        districts?.slice(0, 40) ?? say("whole city", "一斉"),
      ),
      text,
      " ",
      sent_at
        ? note(say("Sent ", "放送済み "), clockTime(sent_at), " ", sent_by)
        : button(say("Record as sent", "放送済みにする"), () =>
            desk.attempt("broadcasts/sent", { broadcast: id }),
          ),
    );
  const download = address("broadcasts", {
    jurisdiction: desk.jurisdiction,
    drill: desk.drill,
    format: "xlsx",
  });
  return (
    broadcasts.length > 0 && [
      el("ol", {}, broadcasts.map(entry)),
      el("a", { href: download }, say("Download the radio log", "無線業務日誌を保存")),
    ]
  );
}
