// The draft, and the one confirmed step that issues, widens or lifts an order.

import { newKey } from "../shared/api.js";
import { button, byId, choices, el, field, fill, note, notice, refusal } from "../shared/dom.js";
import { orderBanner } from "../shared/live.js";
import { count, exactMetres, listed, officersCounts, say } from "../shared/text.js";
import { clockTime } from "../shared/times.js";

const KINDS = [
  ["evacuate", say("Evacuation order", "避難指示")],
  ["elderly", say("Evacuation of those who need time", "高齢者等避難")],
  ["emergency", say("Take emergency shelter", "緊急安全確保")],
];
const ACTIONS = { issue: say("Issue", "発令"), widen: say("Widen", "拡大"), lift: say("Lift", "解除") };

function confirm(desk, { follows, order, draft }, action, extent) {
  const dialog = byId("confirm");
  const kind = el("select", {}, choices(KINDS, order?.kind));
  const [reason, trouble, key] = [el("input", { maxlength: 500 }), el("div", { role: "alert" }), newKey()];
  const { zones, cautioned, towns } = extent ?? {};
  const area = extent && {
    zones,
    cautioned,
    towns,
    warning_class: draft.summary.assumed ? null : draft.summary.warning_class,
    level_m: draft.summary.level_m,
  };
  const go = () =>
    desk
      .act("orders", {
        jurisdiction: desk.jurisdiction,
        drill: desk.drill,
        key,
        follows,
        action,
        reason: reason.value,
        ...area,
        kind: kind.value,
      })
      .then(
        () => dialog.close(),
        ({ message }) => fill(trouble, refusal(message)),
      );
  fill(
    dialog,
    el(
      "h2",
      {},
      desk.drill ? say("DRILL: ", "【訓練】") : say("This will be published: ", "【公開されます】"),
      ACTIONS[action],
    ),
    el("p", {}, listed(extent?.names ?? order.districts)),
    extent && field(say("Kind", "種類"), kind),
    field(say("Reason (optional, published)", "理由（任意・公開されます）"), reason),
    trouble,
    el(
      "div",
      { class: "inline" },
      button(say(`${ACTIONS[action]} now`, `${ACTIONS[action]}する`), go, {
        id: "confirmed",
        class: "primary",
      }),
      button(say("Cancel", "やめる"), () => dialog.close()),
    ),
  );
  dialog.showModal();
}

function offer(desk, duty, id, title, extent, urged) {
  const action = duty.order ? "widen" : "issue";
  const adds = extent.names.some((name) => !duty.order?.districts.includes(name));
  const districts = say(`${count(extent.districts)} districts`, `${count(extent.districts)} 町丁`);
  const people =
    extent.population == null
      ? say("population unknown", "人口不明")
      : say(`${count(extent.population)} people`, `${count(extent.population)} 人`);
  return el(
    "div",
    { id, class: "offer stack" },
    el("h3", {}, title),
    el("p", { class: "countdown" }, listed([districts, people])),
    note(officersCounts(extent)),
    el("details", {}, el("summary", {}, say("Districts", "対象")), note(listed(extent.names))),
    adds &&
      button(
        say(`${ACTIONS[action]}…`, `この範囲で${ACTIONS[action]}…`),
        () => confirm(desk, duty, action, extent),
        { class: urged && "primary" },
      ),
  );
}

export function orderPanel(desk, duty) {
  const { draft, order, proposal, history } = duty;
  const { exceeded, from_terrain, level_m, lower_bound, planned, wider } = draft?.summary ?? {};
  const cautioned = draft?.results.filter(({ action }) => action === "caution") ?? [];
  return [
    el("h2", {}, say("Orders", "避難情報")),
    order ? orderBanner(order) : note(say("No order is in force.", "発令中の避難情報はありません。")),
    proposal === "lift" &&
      notice(
        say(
          "The warning has been lowered or lifted. The order stands until you lift it.",
          "警報が切り下げ・解除されました。解除の操作をするまで、避難情報は続きます。",
        ),
      ),
    order &&
      button(say("Lift…", "解除…"), () => confirm(desk, duty, "lift"), {
        class: proposal === "lift" && "primary",
      }),
    draft && [
      el(
        "p",
        {},
        say("Wave + tide: T.P. ", "津波の高さ＋潮位: T.P. "),
        el("b", {}, exactMetres(level_m)),
        lower_bound && say(" or more", " 以上"),
      ),
      exceeded.length > 0 &&
        el(
          "div",
          { id: "exceeded", class: "notice refused" },
          el(
            "b",
            {},
            say(
              "Beyond the plan. The wider order is advised.",
              "計画の想定を超えます。より広い範囲への発令を勧めます。",
            ),
          ),
          exceeded.map((text) => el("span", {}, text)),
        ),
      draft.unknown.length > 0 &&
        notice(
          say(
            `${count(draft.unknown.length)} towns or areas could not be judged, and are in no draft.`,
            `判定できず、案に入っていない町丁・区域が ${count(draft.unknown.length)} 件あります。`,
          ),
        ),
      wider && offer(desk, duty, "wider", say("Wider order", "より広い案"), wider, exceeded.length > 0),
      offer(
        desk,
        duty,
        "planned",
        from_terrain
          ? say("Drafted from the terrain", "標高から作った案")
          : say("By the plan", "計画どおりの案"),
        planned,
        !(wider && exceeded.length),
      ),
      cautioned.length > 0 &&
        note(
          say(
            `The plan cautions ${count(cautioned.length)} more districts.`,
            `計画では、ほかに ${count(cautioned.length)} 町丁へ注意を呼びかけます。`,
          ),
        ),
      el(
        "details",
        {},
        el("summary", {}, say("Caveats", "注意")),
        draft.caveats.map((text) => note(text)),
      ),
    ],
    history.length > 0 &&
      el(
        "details",
        {},
        el("summary", {}, say("History", "履歴")),
        history.map((step) =>
          note(
            `${clockTime(step.at)} ${step.jurisdiction_name} ${step.name} ${ACTIONS[step.action]} ${step.reason}`,
          ),
        ),
      ),
  ];
}
