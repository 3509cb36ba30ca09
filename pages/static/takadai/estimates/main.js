// The estimates page: its tabs, and the place whose records fill in what is left blank.

import { get } from "../shared/api.js";
import { byId, choices, el, failure, field, fill, loading } from "../shared/dom.js";
import { config } from "../shared/page.js";
import { Tabs } from "../shared/tabs.js";
import { say } from "../shared/text.js";
import { View } from "../shared/view.js";
import { collapses, grade, housing, ignitions, units } from "./calculators.js";
import { goods, grant, months, qualifying, relief, staff } from "./rates.js";

const known = new Map(config.jurisdictions.map((one) => [one.code, one]));

function placeSelect(view) {
  view.declare("jurisdiction", config.start, (code) =>
    known.has(code) || code === "none" ? code : undefined,
  );
  const options = [
    ...config.jurisdictions.map(({ code, name }) => [code, name]),
    ["", say("None: only what I enter", "指定しない（入力した値だけで計算）")],
  ];
  const select = el(
    "select",
    { id: "jurisdiction" },
    choices(options, known.has(view.state.jurisdiction) ? view.state.jurisdiction : ""),
  );
  const mark = () => (byId("fictional").hidden = !known.get(select.value)?.fictional);
  select.addEventListener("change", () => {
    view.set({ jurisdiction: select.value || "none" });
    mark();
  });
  mark();
  return select;
}

function draw([offered, rates]) {
  const view = new View();
  const tabs = new Tabs(view);
  const place = placeSelect(view);
  const fires = ignitions(place, offered);
  const add = (name, label, ...calculators) => {
    const panel = tabs.add(name, label);
    panel.classList.add("stack");
    for (const { node } of calculators.slice(1)) node.classList.add("step");
    fill(
      panel,
      calculators.map(({ node }) => node),
    );
  };
  fill(byId("controls"), field(say("Place", "対象地域"), place));
  fill(byId("tab-panels"));
  add("grade", say("Grade", "被害の区分"), grade());
  add("housing", say("Housing", "仮設住宅"), housing(place, offered), months(place));
  add("fires", say("Collapse and fire", "倒壊・出火"), collapses(offered, fires), fires);
  add("help", say("Units", "応援部隊"), units(place));
  add("muster", say("Staff", "職員の参集"), staff(place));
  add("ceilings", say("Relief Act", "災害救助法"), goods(rates), relief(rates));
  add("grant", say("Rebuilding", "生活再建支援"), grant(rates), qualifying(place, rates));
  tabs.show();
}

function start() {
  fill(byId("tab-panels"), loading());
  Promise.all([get("estimates"), get("estimates/rates")]).then(draw, ({ message }) =>
    fill(byId("tab-panels"), failure(message, start)),
  );
}

start();
