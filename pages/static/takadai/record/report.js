// One municipality's damage reports, and the form for its next.

import { address, get } from "../shared/api.js";
import { button, el, failure, fill, loading, note, notice, tag } from "../shared/dom.js";
import { listed, say, UNKNOWN } from "../shared/text.js";
import { inputTime, when } from "../shared/times.js";
import { blank, form, onBehalf, signed, tick } from "./forms.js";

export const FINAL_FORM = say("Final report (Excel)", "災害確定報告（Excel）");

function history(forms, reports) {
  const items = forms.damage.flatMap(({ blanks }) => blanks);
  const row = (report, index) => {
    const earlier = (reports.find(({ id }) => id === report.corrects) ?? reports[index + 1])?.figures;
    const change = ({ key, label }) => {
      const [was, now] = [earlier?.[key], report.figures[key]];
      return earlier
        ? was !== now && `${label} ${was ?? UNKNOWN} → ${now ?? UNKNOWN}`
        : now && `${label} ${now}`;
    };
    const marks = [
      report.final && say("Final", "確定"),
      report.corrects && say("Correction", "訂正"),
      onBehalf(report.on_behalf),
    ];
    return el(
      "li",
      {},
      el("b", {}, say(`As of ${when(report.as_of)}`, `${when(report.as_of)} 現在`)),
      marks.filter(Boolean).map(tag),
      el("p", { class: "prose" }, listed([...items.map(change), report.note].filter(Boolean))),
      note(signed(report)),
    );
  };
  return reports.length
    ? el("ul", { id: "reports", class: "rows" }, reports.map(row))
    : note(say("Nothing has been reported.", "報告はまだありません。"));
}

export function reportPanel({ id, forms, agencies, now }, { code, name }, close) {
  const path = `disasters/${id}/reports`;
  const [past, work] = [el("div", {}, loading()), el("div")];
  let last;

  const read = async () => {
    const { results } = await get(path, { agency: code });
    [last] = results;
    fill(past, history(forms, results));
    return results;
  };
  const submit = async (given, post) => {
    if (
      given.final &&
      !confirm(
        say(
          "A final report locks this municipality's part of the record. Send it?",
          "確定報告をすると、この市町村の入力内容は変更できなくなります。送信しますか？",
        ),
      )
    )
      return;
    await post(path, { agency: code, follows: last?.id, figures: {}, ...given });
    close();
  };
  const draw = (reports, wanted) => {
    const newest = reports.toSorted((a, b) => b.as_of.localeCompare(a.as_of))[0];
    const section = ({ label, blanks }, index) => {
      const controls = el(
        "div",
        { class: "fields" },
        blanks.map((each) => blank(each, newest?.figures[each.key], `figures.${each.key}`)),
      );
      const zeros = () => controls.querySelectorAll("[inputmode]").forEach((input) => (input.value ||= "0"));
      const rest =
        controls.querySelector("[inputmode]") &&
        button(say("The rest of these are 0", "残りの空欄を 0 にする"), zeros, { class: "link" });
      return el(
        "details",
        { class: "fold", open: index < 2 },
        el("summary", {}, el("b", {}, label)),
        el("div", { class: "stack" }, controls, rest),
      );
    };
    const hint = say(
      "The same time as an earlier report makes this a correction.",
      "前の報告と同じ時点なら訂正になります。",
    );
    const asOf = blank({ key: "as_of", label: say("As of", "報告の時点"), type: "time", hint }, now());
    const asRequested = () => (asOf.querySelector("input").value = inputTime(wanted));
    return form(
      {
        id: "report-form",
        label: say("Send", "報告する"),
        submit,
        refused: ({ status }) => status === 409 && read(),
      },
      code !== forms.agency &&
        notice(
          say(`You are entering this on behalf of ${name}.`, `${name}に代わって入力します（代行入力）。`),
        ),
      asOf,
      wanted &&
        el(
          "p",
          {},
          button(
            say(`Use the requested time, ${when(wanted)}`, `依頼された時点（${when(wanted)}）にする`),
            asRequested,
            { class: "link" },
          ),
        ),
      note(
        say(
          "Give totals so far. An empty item is unknown: write 0 where there is no damage.",
          "累計を入力します。空欄は「不明」になります。被害がなければ 0 と入力してください。",
        ),
      ),
      el("div", {}, forms.damage.map(section)),
      blank({
        key: "note",
        label: say("Note, or the reason for a correction", "メモ・訂正の理由"),
        type: "text",
      }),
      tick("final", say("This is the final report", "確定報告にする")),
    );
  };

  const lock = notice(
    say(
      "Its final report is in. The lock must be lifted before it can change.",
      "確定報告済みです。変更するには、確定の解除を依頼してください。",
    ),
  );
  Promise.all([read(), get(`disasters/${id}/damage`)]).then(
    ([reports, { summary, results }]) =>
      fill(
        work,
        results.find((each) => each.code === code).locked
          ? lock
          : agencies.some((each) => each.code === code) && draw(reports, summary.as_of),
      ),
    ({ message }) => fill(past, failure(message)),
  );
  return [
    button(say("← Back to the totals", "← 集計に戻る"), close, { class: "link" }),
    el(
      "div",
      { class: "inline" },
      el("h2", {}, name),
      el(
        "a",
        { href: address(`disasters/${id}/damage/form`, { agency: code }) },
        say("National form (Excel)", "第4号様式（Excel）"),
      ),
      el("a", { href: address(`disasters/${id}/damage/form`, { agency: code, form: "final" }) }, FINAL_FORM),
    ),
    past,
    work,
  ];
}
