// One entry with all that was added to it, and the forms that add more.

import { address, get } from "../shared/api.js";
import { button, el, facts, fill, note } from "../shared/dom.js";
import { count, listed, precisionName, say } from "../shared/text.js";
import { when } from "../shared/times.js";
import { attach, chosenFiles, entryForm, fileChooser, LABELS } from "./entry-form.js";
import { blank, form, labelOf, onBehalf, pairsOf, pick, signed, values } from "./forms.js";
import { countdown, verdict } from "./national.js";

const mark = (text, look = "") => text && el("span", { class: `tag ${look}` }, text);
const kindOf = (forms, key) => forms.kinds.find((kind) => kind.key === key);

export function marks(forms, row) {
  const kind = kindOf(forms, row.kind);
  return [
    mark(
      row.importance !== "normal" && labelOf(forms.importances, row.importance),
      row.importance === "urgent" ? "grave" : "",
    ),
    mark(
      row.category && !row.automatic ? labelOf(pairsOf(forms.categories), row.category) : kind.label,
      "quiet",
    ),
    mark(row.automatic && say("Automatic", "自動記録"), "quiet"),
    mark(labelOf(kind.statuses, row.progress)),
    mark(row.private && say("Private", "非公開")),
    mark(row.left != null && say(`${count(row.left)} left`, `残り ${count(row.left)}`)),
    mark(
      row.national_report === "due" && [say("National report: ", "要即報 "), countdown(row.deadline)],
      "grave",
    ),
    mark(row.national_report === "undecided" && say("Report may be due", "即報の要否 未確定")),
  ];
}

function changes(forms, kind, { before, after }) {
  const blanks = [kind, ...forms.categories].flatMap((part) => part.blanks);
  const lists = {
    progress: kind.statuses,
    importance: forms.importances,
    category: pairsOf(forms.categories),
  };
  const worded = (key, value, choices = lists[key]) =>
    value == null || value === ""
      ? "—"
      : typeof value === "boolean"
        ? value
          ? say("yes", "はい")
          : say("no", "いいえ")
        : key.endsWith("_at")
          ? when(value)
          : labelOf(choices ?? [], value);
  const line = (label, was, now) => el("li", {}, `${label}: `, el("del", {}, was), " → ", now);
  const fact = (key) => {
    const { label, choices } = blanks.find((each) => each.key === key) ?? { label: key };
    return (
      before.facts[key] !== after.facts[key] &&
      line(label, worded(key, before.facts[key], choices), worded(key, after.facts[key], choices))
    );
  };
  const lines = Object.keys(after).map((key) =>
    key === "facts"
      ? Object.keys({ ...before.facts, ...after.facts }).map(fact)
      : line(LABELS[key], worded(key, before[key]), worded(key, after[key])),
  );
  return el("ul", { class: "caveats" }, lines);
}

function story({ forms }, { entry, values: held, national, updates, attachments }) {
  const file = ({ id, name, size, picture }) => {
    const href = address(`attachments/${id}`);
    return el(
      "li",
      {},
      el("a", { href }, picture && el("img", { class: "photo", src: href, alt: "" }), name),
      ` ${count(Math.ceil(size / 1024))} KB`,
    );
  };
  const update = (each) =>
    el(
      "li",
      {},
      note(
        el("b", {}, each.response ? say("Response ", "対処 ") : say("Update ", "続報 ")),
        signed(each),
        mark(onBehalf(each.on_behalf)),
      ),
      el("p", { class: "prose" }, each.text),
      changes(forms, kindOf(forms, entry.kind), each),
    );
  return [
    el("h2", { class: "prose" }, entry.title, marks(forms, entry)),
    note(`#${entry.id} ${entry.agency_name} / ${signed(entry)}`, mark(onBehalf(entry.on_behalf))),
    entry.text && el("p", { class: "prose" }, entry.text),
    entry.details.length > 0 &&
      el(
        "ul",
        { class: "caveats" },
        entry.details.map((line) => el("li", {}, line)),
      ),
    facts([
      [say("Place", "場所"), listed([entry.address, precisionName(entry.precision)].filter(Boolean))],
      [LABELS.special_area, held.special_area],
      [LABELS.noticed_at, national && when(held.noticed_at)],
      [LABELS.reported_at, held.reported_at && when(held.reported_at)],
    ]),
    verdict(national),
    attachments.length > 0 && el("ul", { id: "attachments", class: "rows" }, attachments.map(file)),
    el("ul", { id: "updates", class: "rows" }, updates.map(update)),
  ];
}

/** Shows an entry in `node`, live. Returns a function that stops following it. */
export function showEntry(record, node, id, { back, add }) {
  const { forms, map } = record;
  const [told, tools, work] = [1, 2, 3].map(() => el("div", { class: "stack" }));
  const path = `entries/${id}`;
  // From the version before to the one after this officer marked the first report sent: that is no rival's change.
  const ownSteps = new Map();
  let [whole, draft] = [null, ""];

  /** A change is made to the version that its form was opened on. After a refusal the newer one is on the screen. */
  const changing = () => {
    let { version } = whole;
    const refused = async ({ status }) => status === 409 && (await refresh(), ({ version } = whole));
    const post = (send, content) => send(path, { version: ownSteps.get(version) ?? version, ...content });
    return { refused, post };
  };
  const done = async () => {
    await refresh();
    reply();
  };
  const reply = () => {
    map.onPick = null;
    const { statuses } = kindOf(forms, whole.entry.kind);
    const { refused, post: change } = changing();
    const types = [
      ["update", say("Update", "続報")],
      ["response", say("Response", "対処内容")],
    ];
    const submit = async ({ type, text, progress }, post) => {
      const files = chosenFiles(shown, forms);
      if (text || progress || !files.length)
        await change(post, { text, response: type !== "update", changes: progress ? { progress } : {} });
      // If the files fail, the form holds only what has yet to be sent.
      draft = "";
      shown.querySelectorAll("[name=text], [name=progress]").forEach((control) => (control.value = ""));
      await attach(id, files);
      await done();
    };
    const shown = form(
      { id: "reply", label: say("Add", "追記"), submit, refused },
      whole.may_change &&
        el(
          "div",
          { class: "fields" },
          pick(
            "type",
            say("Add as", "追記の種類"),
            types,
            whole.entry.agency === forms.agency ? "update" : "response",
          ),
          statuses.length > 0 &&
            blank({
              key: "progress",
              label: LABELS.progress,
              type: "choice",
              choices: statuses,
              empty: say("Unchanged", "変更しない"),
            }),
        ),
      blank(
        {
          key: "text",
          label: whole.may_change ? say("Text to add", "追記する内容") : types[1][1],
          type: "prose",
        },
        draft,
      ),
      whole.may_change && fileChooser(forms),
    );
    shown.addEventListener("input", () => (draft = shown.elements.text.value));
    fill(work, shown);
  };
  const correct = () => {
    const { refused, post: change } = changing();
    const start = { ...whole.values, precision: whole.entry.precision };
    // Only what this officer altered is sent, so that another's change to something else stands.
    const save = async (given, post) => {
      const altered = (now, was) =>
        Object.fromEntries(
          Object.keys({ ...was, ...now })
            .filter((key) => JSON.stringify(now[key]) !== JSON.stringify(was[key]))
            .map((key) => [key, now[key]]),
        );
      const { facts: known, ...rest } = altered(given, untouched);
      const allowed = [
        kindOf(forms, whole.entry.kind),
        forms.categories.find(({ key }) => key === (rest.category ?? whole.values.category)),
      ].flatMap((part) => part?.blanks ?? []);
      const merged = { ...whole.values.facts, ...altered(given.facts, untouched.facts) };
      const kept = Object.fromEntries(allowed.map(({ key }) => [key, merged[key]]));
      // A new place resets the special area, so what the form shows goes with it even if it looks unaltered.
      const moved = "address" in rest || "lon" in rest;
      if (moved && given.in_special_area != null)
        Object.assign(rest, { in_special_area: given.in_special_area, special_area: given.special_area });
      await change(post, { changes: { ...rest, ...((known || rest.category) && { facts: kept }) } });
      await done();
    };
    const shown = entryForm(record, {
      kind: kindOf(forms, whole.entry.kind),
      start,
      agency: whole.entry.agency,
      save,
      refused,
      close: reply,
    });
    const untouched = { facts: {}, ...values(shown) };
    fill(work, shown);
    shown.elements.title.focus();
  };
  const markSent = () => {
    const submit = async (_, post) => {
      const { version } = whole;
      await post(path, {
        version,
        response: true,
        changes: { reported_at: new Date(record.now()).toISOString() },
      });
      ownSteps.set(version, version + 1);
      await refresh();
    };
    return form({
      label: say("The first report has gone", "第1報を報告済みにする"),
      submit,
      refused: refresh,
    });
  };

  const refresh = record.follow(
    () => get(path, { disaster: record.id }),
    (found) => {
      const first = !whole;
      whole = found;
      const issue = forms.kinds.find(({ draws_on }) => draws_on === found.entry.kind);
      // A drill may issue from a real stockpile, and change nothing else of it.
      const apart = record.drill && !found.entry.disaster;
      fill(told, story(record, found));
      fill(
        tools,
        found.may_change &&
          el(
            "div",
            { class: "inline" },
            ["due", "undecided"].includes(found.national?.verdict) && markSent(),
            ["due", "undecided", "sent"].includes(found.national?.verdict) &&
              found.national.met.length + found.national.undecided.length > 0 &&
              el(
                "a",
                { class: "button", href: address(`entries/${id}/form`) },
                say("National form (Excel)", "即報の様式（Excel）"),
              ),
            issue &&
              button(issue.label, () =>
                add(issue, {
                  draws_on: id,
                  agency: found.entry.agency,
                  private: found.entry.private,
                  title: found.entry.title,
                }),
              ),
            !apart && !found.entry.automatic && button(say("Correct", "訂正"), correct),
          ),
      );
      if (first) map.point(found.entry.lon, found.entry.lat);
      if (first && !apart) reply();
    },
  );
  fill(node, button(say("← Back to the list", "← 一覧に戻る"), back, { class: "link" }), told, tools, work);
  refresh();
  return refresh.stop;
}
