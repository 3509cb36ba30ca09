// Whether a national report is due, and the time left for the first.

import { el, note } from "../shared/dom.js";
import { listed, say } from "../shared/text.js";
import { timeLeft } from "../shared/times.js";

const TITLES = {
  due: say("A national report is due", "即報基準に該当します"),
  sent: say("The first national report has gone", "即報の第1報は報告済みです"),
  undecided: say("A national report may be due", "即報基準に該当するか、まだ判断できません"),
  not_met: say("It meets no criterion for a national report", "入力された内容は即報基準に該当しません"),
};
const NOT_JUDGED = say("Not judged in this category", "この区分では、即報の要否を判定していません");
const FOLLOW_UP = say("Include it in the next national report", "第1報は報告済みです。続報に含めてください");

export const countdown = (deadline) => el("span", { "data-deadline": deadline });

/** Keeps every countdown on the page current. */
export function tickCountdowns(now) {
  for (const node of document.querySelectorAll("[data-deadline]")) {
    const left = timeLeft(node.dataset.deadline, now);
    node.textContent = left ? say(`${left} left`, `残り ${left}`) : say("overdue", "期限超過");
  }
}

export function verdict(national) {
  if (!national) return null;
  const {
    verdict: found,
    direct,
    deadline,
    forms,
    met,
    undecided,
    source,
    judged,
    follow_up,
    known,
  } = national;
  const unjudged = found === "not_met" && !judged;
  const title = unjudged ? NOT_JUDGED : follow_up ? FOLLOW_UP : TITLES[found];
  const criteria = (some) =>
    el(
      "ul",
      { class: "caveats" },
      some.map(({ clause, label }) => el("li", {}, `${label} (${clause})`)),
    );
  const route = direct
    ? say(
        "Report directly to 消防庁, and to the prefecture.",
        "直接即報: 県に加えて、消防庁にも直接報告します。",
      )
    : say("Report to the prefecture.", "県に報告します。");
  return el(
    "div",
    { class: `national notice ${{ due: "refused", sent: "done" }[found] ?? ""}` },
    el("h3", {}, title, " ", found === "due" && countdown(deadline)),
    unjudged &&
      el(
        "p",
        {},
        say(
          "If anyone is hurt or any home is damaged, correct its category to the disaster or the accident.",
          "人や住家に被害があれば、区分を災害・事故の種類に訂正してください。",
        ),
      ),
    met.length > 0 && [el("p", {}, route, " ", listed(forms)), criteria(met)],
    known.length > 0 && note(say("From JMA's telegrams: ", "気象庁の電文から判定: "), listed(known)),
    undecided.length > 0 &&
      el(
        "details",
        {},
        el(
          "summary",
          {},
          say(
            `${undecided.length} criteria hinge on facts not yet given`,
            `未入力の項目によって決まる基準: ${undecided.length} 件`,
          ),
        ),
        criteria(undecided),
      ),
    note(source),
  );
}
