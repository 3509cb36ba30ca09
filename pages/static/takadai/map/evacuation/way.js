// While the evacuation tab is open, a clicked place shows its advice and its route.

import { offered } from "../../go/offered.js";
import { Question } from "../../shared/api.js";
import { colour, el, failure, fill, loading, note } from "../../shared/dom.js";
import { say } from "../../shared/text.js";
import { advice, askAdvice, RESIDENTS } from "./advice.js";

const HINT = say(
  "Click the map for the route from that point.",
  "地図をクリックすると、その地点からの経路を表示します。",
);
const CHOSEN_WATER = say("For the water and the walk chosen here", "指定した想定と条件での案内");
const UNDER_ALERT = say(
  "A warning or an order is in force here, so the route does not use the water or the walk chosen above.",
  "警報・注意報か避難情報が出ているため、経路には指定した想定と条件を使っていません。",
);

/** With no arrival time, the margin is against an assumed time that the advice does not go by. */
function margin(now) {
  const { chosen } = offered(now);
  if (!chosen?.time_basis || chosen.reason === "at_refuge") return null;
  const { margin_min } = chosen;
  return note(
    say(`Margin ${margin_min} min`, `余裕 ${margin_min} 分`),
    margin_min < 0 && say(": still the best thing to do", "（それでも、この避難が最善です）"),
  );
}

function text(now) {
  return el(
    "div",
    { class: "notice" },
    advice(now, now.named ? CHOSEN_WATER : RESIDENTS),
    margin(now),
    offered(now).chosen?.destination.notes.map((each) => note(each)),
    !now.named && note(UNDER_ALERT),
  );
}

/** Only the instruction's own walk is a solid line. */
function lines(now) {
  const { chosen, others, uphill } = offered(now);
  return [chosen, ...others, uphill].filter(Boolean).map((leg) => {
    const style =
      leg === chosen
        ? { weight: 6, className: "route" }
        : { weight: 3, dashArray: "6 6", className: "route second" };
    return L.geoJSON(leg.geometry, { interactive: false, style: { color: colour("refuge"), ...style } });
  });
}

function keys(now) {
  const { chosen, others, uphill } = offered(now);
  const key = (kind, label) => el("li", {}, el("i", { class: `swatch ${kind}` }), label);
  return [
    chosen && key("route", say("The way", "避難経路")),
    (others.length > 0 || uphill) && key("second", say("Second choice", "次善の経路")),
  ];
}

/** `queryOf` gives the water and the walk as they are chosen, and `names` are the values that it reads. */
export function drawWay({ map, view, tabs, told, legendPart }, node, queryOf, names) {
  const layer = L.layerGroup().addTo(map);
  const legend = legendPart("way-keys");
  const planned = new Question(async (query) => query && askAdvice(query, true));
  const draw = () => {
    const { at, tab } = view.state;
    layer.clearLayers();
    fill(legend);
    if (!at || tab !== "evacuation") return fill(node, note(HINT));
    // A low level on the slider must not tell anyone to stay while a higher wave is on its way.
    const question = told.state.value?.plan ? planned : told;
    const { value, error } = question.state;
    fill(node, value ? text(value) : error ? failure(error.message, question.retry) : loading());
    if (!value) return;
    for (const line of lines(value)) line.addTo(layer);
    fill(legend, el("ul", { class: "keys" }, keys(value)));
  };
  for (const question of [told, planned]) question.listen(draw);
  tabs.watch(["at", "data", ...names], "evacuation", (open) => {
    const { at } = view.state;
    planned.ask(open && at && { ...queryOf(), jurisdiction: null, lon: at[0], lat: at[1] });
  });
}
