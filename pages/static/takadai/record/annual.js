// The tab that saves the annual report.

import { address } from "../shared/api.js";
import { choices, el, field, fill, note } from "../shared/dom.js";
import { say } from "../shared/text.js";

const YEARS = 10;

export function annual({ agencies, forms, tabs, now }, start) {
  const thisYear = new Date(now()).getFullYear();
  const years = Array.from({ length: YEARS }, (_, back) => [thisYear - back, thisYear - back]);
  const places = agencies
    .filter(({ municipalities }) => municipalities.length)
    .map(({ code, name }) => [code, name]);
  if (!places.length) return;
  const link = el("a", { class: "button" }, say("Save the annual report (Excel)", "災害年報を保存（Excel）"));
  const point = () => (link.href = address("annual-report/form", { year: year.value, agency: agency.value }));
  const year = el("select", { onchange: point }, choices(years));
  const agency = el("select", { onchange: point }, choices(places, forms.agency || start));
  point();
  fill(
    tabs.add("annual", say("Annual report", "災害年報")),
    el(
      "div",
      { class: "stack" },
      note(
        say(
          "The sum of a year's final reports. It is due by 30 April of the next year.",
          "1年間の確定報告の合計です。提出期限は翌年の4月30日です。",
        ),
      ),
      el(
        "div",
        { class: "fields wide" },
        field(say("Year", "年"), year),
        field(say("Government", "団体"), agency),
      ),
      el("p", {}, link),
    ),
  );
}
