// Writing an announcement, and the radio log.

import { address, newKey } from "../shared/api.js";
import { button, choices, el, field, fill, note, notice, refusal } from "../shared/dom.js";
import { count, listed, say } from "../shared/text.js";
import { clockTime } from "../shared/times.js";
import { carryOver } from "./edited-announcement.js";

const BLANKS = "{city} {announced} {height} {arrival} {ordered} {lifted} {action}";

const tick = (control, label) => el("label", { class: "check" }, control, label);

/** Redraws a select only when its options differ, so that an open one stays open. */
function offer(select, pairs) {
  const values = [...select.options].map(({ value }) => value);
  if (values.join("\n") !== pairs.map(([value]) => value).join("\n") || !values.length)
    fill(select, choices(pairs, select.value));
}

/** The districts that a broadcast can go to, by name. A ward takes its own towns from its city's order. */
function extents({ order, draft }, jurisdiction) {
  const ofAnother = order && order.jurisdiction !== jurisdiction;
  const ordered = order && {
    zones: order.zones,
    towns: order.towns?.filter((code) => !ofAnother || code.startsWith(jurisdiction)),
  };
  return [
    ["ordered", say("The ordered districts", "発令中の地区"), ordered],
    ["planned", say("The plan's districts", "計画で定めた地区"), draft?.summary.planned],
    ["wider", say("The wider districts", "範囲を広げた場合の地区"), draft?.summary.wider],
  ].filter(([, , extent]) => extent?.zones?.length || extent?.towns?.length);
}

/** Built once, so that an update never takes away what is being typed. Returns the function that updates it. */
export function announcer(desk, node) {
  const { jurisdiction, drill } = desk;
  let duty = null;
  let key = newKey();
  // The announcement that the text was written from, and the one that was recommended then.
  let source = null;
  let recommended = null;

  const text = el("textarea", { id: "announcement", rows: 8, maxlength: 2000 });
  const template = el("textarea", { rows: 4, maxlength: 2000 });
  const which = el("select", { onchange: () => start(chosen()) });
  const reach = el("select");
  const urgent = el("input", { type: "checkbox", checked: true });
  const repeat = el("input", { type: "checkbox", checked: true });
  const heard = el("input", { type: "checkbox" });
  const heardLabel = tick(
    heard,
    say("I have JMA's announcement by another route", "気象庁の発表を別の手段で確認した"),
  );
  const heardLine = el("div", {}, heardLabel);
  const remarks = el("div", { id: "announcement-remarks", class: "stack", role: "status" });
  const outcome = el("div", { id: "announcement-outcome", class: "stack", role: "alert" });

  const chosen = () => duty.announcements.find(({ name }) => name === which.value);
  const leftOut = ({ left_out }) =>
    left_out.length > 0 &&
    notice(
      say("Left out of the template, as not so now: ", "現在の状況と合わないため、文例から外した文: "),
      left_out.join(""),
    );
  const start = (announcement) => {
    source = announcement;
    text.value = announcement.once;
    template.value = announcement.template;
    fill(remarks, leftOut(announcement));
  };
  const follow = (announcement) => {
    const changed = JSON.stringify(announcement.facts) !== JSON.stringify(source.facts);
    if (!changed && announcement.once === source.once) return;
    const edited = text.value !== source.once;
    text.value = edited ? carryOver(text.value, source, announcement) : announcement.once;
    if (announcement.name !== source.name || template.value === source.template)
      template.value = announcement.template;
    source = announcement;
    const told = say(
      "The facts have been brought up to date, and your own words kept. Read it again.",
      "状況に合わせて放送文を更新しました。書き足した文は残しています。読み直してください。",
    );
    fill(
      remarks,
      edited &&
        notice(
          told,
          " ",
          button(say("Discard my edits", "編集を取り消す"), () => start(source), { class: "link" }),
        ),
      leftOut(announcement),
    );
  };
  const queue = async () => {
    const [, , extent] = extents(duty, jurisdiction).find(([name]) => name === reach.value) ?? [];
    fill(outcome);
    try {
      await desk.act("broadcasts", {
        jurisdiction,
        drill,
        key,
        text: text.value,
        seen: source.facts,
        urgent: urgent.checked,
        repeat: repeat.checked,
        heard_elsewhere: heard.checked,
        zones: extent?.zones,
        towns: extent?.towns,
      });
      key = newKey();
      fill(remarks);
    } catch ({ message }) {
      fill(outcome, refusal(message));
    }
  };
  const save = () =>
    desk.attempt("broadcasts/templates", { jurisdiction, name: which.value, text: template.value });

  fill(
    node,
    el("h2", {}, say("Broadcast", "放送")),
    el("div", { class: "fields" }, field(say("Template", "文例"), which), field(say("To", "対象"), reach)),
    field(say("Announcement", "放送文"), text),
    remarks,
    outcome,
    heardLine,
    el(
      "div",
      { class: "inline" },
      button(say("Queue it", "放送待ちに入れる"), queue),
      tick(urgent, say("Urgent", "緊急")),
      tick(repeat, say("Say it twice", "2回繰り返す")),
    ),
    el(
      "details",
      {},
      el("summary", {}, say("Edit this template", "この文例を編集")),
      field(say("Template", "文例の本文"), template, say("Filled in: ", "自動で入る項目: ") + BLANKS),
      button(say("Save the template", "文例を保存"), save),
    ),
  );
  return (found) => {
    duty = found;
    node.hidden = !/^\d{5}$/.test(jurisdiction);
    heardLine.hidden = duty.warnings.summary.known;
    const names = duty.announcements.map(({ name }) => name);
    offer(
      which,
      names.map((name) => [name, name]),
    );
    if (names[0] !== recommended) which.value = recommended = names[0];
    offer(reach, [["", say("Everywhere", "一斉（全域）")], ...extents(duty, jurisdiction)]);
    if (source) follow(chosen());
    else start(chosen());
  };
}

export function radioLog(desk, { broadcasts }) {
  const record = (id, sent) => () => desk.attempt("broadcasts/sent", { broadcast: id, sent });
  const waiting = ({ id, text, outdated, changes }) => {
    const withdraw = (look) => button(say("Withdraw", "取り下げる"), record(id, false), look);
    if (!outdated)
      return [
        el("p", { class: "prose" }, text),
        el(
          "div",
          { class: "inline" },
          button(say("Record as sent", "放送済みにする"), record(id, true)),
          withdraw({ class: "link" }),
        ),
      ];
    return [
      refusal(
        el("b", {}, say("Outdated: do not send it. ", "状況が変わりました。この文は放送しないでください。")),
        el("span", {}, listed(changes)),
      ),
      folded(text),
      el(
        "div",
        { class: "inline" },
        withdraw(),
        button(say("It had already gone out", "状況が変わる前に放送済み"), record(id, true), {
          class: "link",
        }),
      ),
    ];
  };
  const folded = (text) =>
    el("details", {}, el("summary", {}, `${text.slice(0, 24)}…`), el("p", { class: "prose" }, text));
  const entry = (broadcast) => {
    const { text, districts, stations, priority, sent_at, sent_by, withdrawn_at, withdrawn_by } = broadcast;
    const done = sent_at
      ? [say("Sent ", "放送済み "), clockTime(sent_at), " ", sent_by]
      : withdrawn_at && [say("Withdrawn ", "取り下げ "), clockTime(withdrawn_at), " ", withdrawn_by];
    return el(
      "li",
      { class: broadcast.outdated ? "stack outdated" : "stack" },
      note(
        say(
          `Priority ${priority}, ${count(stations.length)} stations, `,
          `優先順位 ${priority}、${count(stations.length)} 局、`,
        ),
        districts?.slice(0, 40) ?? say("everywhere", "一斉"),
        done && [" / ", done],
      ),
      done ? folded(text) : waiting(broadcast),
    );
  };
  const download = address("broadcasts", {
    jurisdiction: desk.jurisdiction,
    drill: desk.drill,
    format: "xlsx",
  });
  return (
    broadcasts.length > 0 && [
      el("ol", { class: "rows" }, broadcasts.map(entry)),
      el("a", { href: download }, say("Download the radio log", "無線業務日誌を保存")),
    ]
  );
}
