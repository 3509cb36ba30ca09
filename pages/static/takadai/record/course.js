// Opening a disaster, and its course: requests for reports, locks, closing.

import { get } from "../shared/api.js";
import { button, byId, el, fill, note, notice } from "../shared/dom.js";
import { listed, say } from "../shared/text.js";
import { when } from "../shared/times.js";
import { blank, form, pick, signed, tick } from "./forms.js";

const ticked = (given) => Object.keys(given.agencies ?? {}).filter((code) => given.agencies[code]);
const ticks = (places, checked) =>
  el(
    "div",
    { class: "fields" },
    places.map(({ code, name }) => tick(`agencies.${code}`, name, checked)),
  );

export function openingForm({ drill, forms, go }, start) {
  const hosts = forms.agencies.filter(({ acts_for, municipalities }) => acts_for && municipalities.length);
  if (!hosts.length)
    return notice(say("A ward's disaster is opened by its city.", "災害の登録は市が行います。"));
  const asked = el("details");
  const offer = (code) => {
    const { municipalities } = hosts.find((host) => host.code === code) ?? hosts[0];
    const clear = () => asked.querySelectorAll("input").forEach((box) => (box.checked = false));
    asked.hidden = municipalities.length < 2;
    fill(
      asked,
      el("summary", {}, say("Municipalities asked to report", "報告を求める市町村")),
      button(say("Clear all", "すべて外す"), clear, { class: "link" }),
      ticks(
        forms.agencies.filter((each) => municipalities.includes(each.code)),
        true,
      ),
    );
  };
  const submit = async (given, post) => {
    if (!ticked(given).length)
      throw new Error(say("Choose at least one municipality.", "市町村を1つ以上選んでください。"));
    go((await post("disasters", { ...given, drill, agencies: ticked(given) })).id);
  };
  const node = form(
    {
      id: "opening-form",
      label: say("Open", "登録"),
      submit,
      more: button(say("Cancel", "やめる"), () => fill(byId("opening"))),
    },
    el(
      "div",
      { class: "fields wide" },
      blank({ key: "name", label: say("Name of the disaster", "災害名"), type: "text", required: true }),
      pick(
        "host",
        say("Who gathers the reports", "とりまとめる機関"),
        hosts.map(({ code, name }) => [code, name]),
        start,
      ),
    ),
    asked,
  );
  node.elements.host.addEventListener("change", ({ target }) => offer(target.value));
  offer(start);
  return node;
}

export function course({ id, forms, tabs, follow }) {
  const panel = tabs.add("course", say("Requests and closing", "依頼・終結"));
  const [request, asking, ending, log] = [1, 2, 3, 4].map(() => el("section", { class: "stack" }));
  const name = (code) => forms.agencies.find((each) => each.code === code)?.name ?? code;
  const step = (formId, label, content, ...children) => {
    const submit = async (given, post) => {
      await post(`disasters/${id}`, content(given));
      node.reset();
      refresh();
    };
    const node = form({ id: formId, label, submit }, children);
    return node;
  };
  const requestForm = step(
    "request",
    say("Request reports", "報告を依頼する"),
    (given) => ({
      action: given.final ? "request_final" : "request",
      as_of: given.as_of,
      note: given.note,
      agencies: ticked(given),
    }),
    el(
      "div",
      { class: "fields wide" },
      blank({ key: "as_of", label: say("As of", "指定時点"), type: "time" }),
      blank({ key: "note", label: say("Message", "連絡事項"), type: "text" }),
    ),
    asking,
    tick("final", say("Ask for final reports", "確定報告を依頼する")),
  );
  const endForm = step(
    "end-response",
    say("End the emergency response", "応急対策の終了を記録する"),
    ({ as_of }) => ({ action: "end_response", as_of }),
    blank({
      key: "as_of",
      label: say("When it ended", "応急対策を終了した日時"),
      type: "time",
      hint: say(
        "If blank, now. The final report's deadline counts from it.",
        "空欄なら現在。確定報告の期限は、ここから数えます。",
      ),
    }),
  );
  const row = (each) =>
    el(
      "li",
      {},
      el("b", {}, each.label),
      " ",
      listed(
        [
          each.as_of && say(`as of ${when(each.as_of)}`, `${when(each.as_of)} 現在`),
          ...each.agencies.map(name),
          each.note,
        ].filter(Boolean),
      ),
      note(signed(each)),
    );
  const drawn = new Map();
  /** A form that is being filled in is left alone until what it offers changes. */
  const redraw = (node, facts, draw) => {
    if (drawn.get(node) !== JSON.stringify(facts)) fill(node, draw());
    drawn.set(node, JSON.stringify(facts));
  };

  const refresh = follow(
    () => Promise.all([get(`disasters/${id}`), get(`disasters/${id}/damage`)]),
    ([{ disaster, steps, may_manage }, { results }]) => {
      const some = (chosen) => results.filter(chosen).map(({ code }) => ({ code, name: name(code) }));
      const [unasked, locked] = [some(({ state }) => state === "not_asked"), some((each) => each.locked)];
      redraw(request, disaster.closed, () => may_manage && !disaster.closed && [requestForm, endForm]);
      redraw(
        asking,
        unasked,
        () =>
          unasked.length > 0 &&
          el(
            "details",
            {},
            el("summary", {}, say("Ask further municipalities", "報告を求める市町村を追加")),
            ticks(unasked),
          ),
      );
      redraw(ending, [locked, disaster.closed], () => [
        disaster.closed &&
          el(
            "p",
            { id: "closed", class: "notice done" },
            say("This disaster is closed.", "この災害は終結しています。"),
          ),
        may_manage &&
          !disaster.closed &&
          locked.length > 0 &&
          step(
            "unlock",
            say("Lift the lock", "確定を解除する"),
            (given) => ({ action: "unlock", agencies: ticked(given) }),
            el("h3", {}, say("Final and locked", "確定報告済み")),
            ticks(locked),
          ),
        may_manage &&
          step(
            "ending",
            disaster.closed
              ? say("Open it again", "終結を解除する")
              : say("Close the disaster", "災害を終結する"),
            () => ({ action: disaster.closed ? "reopen" : "close" }),
          ),
      ]);
      fill(log, el("ul", { id: "steps", class: "rows" }, steps.map(row)));
    },
  );
  fill(panel, el("div", { class: "stack" }, request, ending, log));
  tabs.watch([], "course", (open) => (open ? refresh() : refresh.stop()));
}
