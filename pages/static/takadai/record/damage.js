// Damage by municipality, region and prefecture, and the form that reports it.

import { address, get } from "../shared/api.js";
import { button, choices, el, field, fill, note } from "../shared/dom.js";
import { listed, say, UNKNOWN } from "../shared/text.js";
import { when } from "../shared/times.js";
import { labelOf, onBehalf } from "./forms.js";
import { FINAL_FORM, reportPanel } from "./report.js";

const HEADLINES = ["dead", "missing", "destroyed_houses"];

export function damage(record) {
  const { id, forms, agencies, map, view, tabs } = record;
  const panel = tabs.add("damage", say("Damage", "被害報告"));
  const items = forms.damage.flatMap(({ blanks }) => blanks);
  const figures = (section) =>
    section.blanks
      .filter(({ type }) => ["count", "number"].includes(type))
      .map(({ key, label }) => [key, label]);
  const groups = forms.damage
    .filter((section) => figures(section).length)
    .map((section) => el("optgroup", { label: section.label }, choices(figures(section))));
  const item = el("select", { id: "item", onchange: () => refresh() }, groups);
  const asOf = el("select", { id: "as-of", onchange: () => refresh() });
  const [totals, work] = [el("div", { id: "totals", class: "stack" }), el("div", { class: "stack" })];
  const overview = el(
    "div",
    { class: "stack" },
    el(
      "div",
      { class: "fields wide" },
      field(say("As of", "時点"), asOf),
      field(say("Item on the map", "地図に示す項目"), item),
    ),
    totals,
  );
  let mapped = [];

  const showReports = (agency) => {
    overview.hidden = Boolean(agency);
    fill(work, agency && reportPanel(record, agency, () => showReports(null)));
    refresh();
  };
  const exported = (agency) => address(`disasters/${id}/damage/form`, { agency, as_of: asOf.value || null });

  function table({ summary, results }) {
    const keys = [...new Set([item.value, ...HEADLINES])].filter((key) =>
      items.some((each) => each.key === key),
    );
    const cells = ({ figures: known, partial = [] }) =>
      keys.map((key) =>
        el(
          "td",
          { "data-item": key },
          known?.[key] == null
            ? UNKNOWN
            : known[key].toLocaleString() + (partial.includes(key) ? say("+", " 以上") : ""),
        ),
      );
    const sum = (each) =>
      el(
        "tr",
        { class: "subtotal", "data-code": each.code },
        el("th", { scope: "row" }, each.name),
        el("td", {}, el("a", { href: exported(each.code) }, "Excel")),
        cells(each),
      );
    const own = (code) => {
      const each = results.find((row) => row.code === code);
      const state = el(
        "td",
        { class: ["missing", "earlier"].includes(each.state) && "lacking" },
        labelOf(forms.states, each.state),
        el("small", {}, listed([each.as_of && when(each.as_of), onBehalf(each.on_behalf)].filter(Boolean))),
      );
      return el(
        "tr",
        { "data-code": code },
        el(
          "th",
          { scope: "row" },
          button(each.name, () => showReports(each), { class: "link", "data-key": code }),
        ),
        state,
        cells(each),
      );
    };
    const head = [
      say("Place", "団体"),
      say("Report", "報告"),
      ...keys.map((key) => items.find((each) => each.key === key).label),
    ];
    return el(
      "table",
      {},
      el(
        "thead",
        {},
        el(
          "tr",
          {},
          head.map((text) => el("th", { scope: "col" }, text)),
        ),
      ),
      el(
        "tbody",
        {},
        sum(summary.total),
        summary.direct.map(own),
        summary.regions.map((region) => [sum(region), region.municipalities.map(own)]),
      ),
    );
  }

  const ask = () => {
    const as_of = asOf.value || null;
    return Promise.all([
      get(`disasters/${id}/damage`, { as_of }),
      get(`disasters/${id}/damage/map`, { as_of, item: item.value }),
      get(`disasters/${id}`),
    ]);
  };
  const refresh = record.follow(ask, ([found, byPlace, { steps, final_report_due }]) => {
    const times = [
      ...new Set(
        steps
          .filter(({ action }) => action !== "end_response")
          .map((step) => step.as_of)
          .filter(Boolean),
      ),
    ]
      .sort()
      .reverse();
    fill(
      asOf,
      choices([["", say("Latest", "最新")], ...times.map((time) => [time, when(time)])], asOf.value),
    );
    const waiting = found.unknown.filter(({ reason }) => reason !== "not_asked").map(({ name }) => name);
    const mine = found.results.find(({ code }) => code === forms.agency);
    fill(
      totals,
      found.summary.as_of &&
        el(
          "p",
          {},
          say(`Reports as of ${when(found.summary.as_of)}`, `指定時点: ${when(found.summary.as_of)}`),
        ),
      waiting.length > 0 &&
        el(
          "p",
          { id: "waiting", class: "notice refused" },
          say(`Not reported (${waiting.length}): `, `未報告（${waiting.length}）: `),
          listed(waiting),
        ),
      mine && button(say("Report damage", "被害を報告する"), () => showReports(mine), { class: "primary" }),
      !mine &&
        agencies.length > 0 &&
        note(
          say(
            "Choose a municipality to see its reports, or to enter one on its behalf.",
            "市町村名を選ぶと、報告の履歴の確認と代行入力ができます。",
          ),
        ),
      final_report_due &&
        el(
          "p",
          { id: "final-due", class: "notice" },
          say(`The final report is due by ${final_report_due}.`, `確定報告の期限: ${final_report_due}`),
        ),
      el("div", { class: "wide-table" }, table(found)),
      el("p", {}, el("a", { href: address(`disasters/${id}/damage/form`, { form: "final" }) }, FINAL_FORM)),
      note(
        say(
          "A sum marked + lacks someone's figure. What is not reported is not zero.",
          "「以上」の付いた合計には、報告のない市町村の分が入っていません。未報告は 0 ではありません。",
        ),
      ),
    );
    mapped = byPlace.results;
    if (view.state.tab === "damage") map.damage(mapped);
  });

  fill(panel, overview, work);
  tabs.watch([], "damage", (open) => {
    if (!open) return refresh.stop();
    map.damage(mapped);
    refresh();
  });
}
