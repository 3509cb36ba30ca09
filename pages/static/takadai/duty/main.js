// The duty screen. It asks again by itself, and redraws only the parts that have changed.

import { byId, el, fill, note } from "../shared/dom.js";
import { config, drill, here } from "../shared/page.js";
import { Tabs } from "../shared/tabs.js";
import { say } from "../shared/text.js";
import { View } from "../shared/view.js";
import { AreaMap } from "./area-map.js";
import { board } from "./board.js";
import { announcer, radioLog } from "./broadcasts.js";
import { clocks, deadlineList } from "./clocks.js";
import { confirmStep, withdrawIfChanged } from "./confirm.js";
import { assumeChooser, assumeField, drillPanel, governmentChooser } from "./controls.js";
import { openDesk, whenChanged } from "./desk.js";
import { callOut, details, history } from "./details.js";
import { areaChoices, nextStep, ordersInForce, peopleInDanger } from "./next-step.js";
import { Selection } from "./selection.js";
import { shelterForm, shelterList } from "./shelters.js";
import { townList } from "./town-list.js";

const kind = config.jurisdictions.find(({ code }) => code === config.start)?.kind;
const givesOrders = kind === "municipality" || kind === "ward";
let [duty, heardAt] = [null, 0];

const assume = assumeChooser(() => desk.refresh());
const assumed = () => ({ assume: assume.value || null });
const desk = openDesk("duty", assumed, (found) => {
  [duty, heardAt] = [found, Date.now()];
  withdrawIfChanged(duty);
  if (givesOrders) selection.follow(duty);
  draw();
});
const selection = new Selection(() => ({ jurisdiction: desk.jurisdiction, drill, ...assumed() }));
const view = new View();
const tabs = new Tabs(view);
const acts = {
  confirm: (...step) => confirmStep(desk, duty, ...step),
  leaveDrill: () => location.assign(here({ jurisdiction: desk.jurisdiction, drill: null })),
  broadcast() {
    view.set({ tab: "radio" });
    byId("radio").querySelector("#radio-log button, textarea")?.focus();
  },
};

/** Functions of the duty answer, each of which keeps one part of the page up to date. */
const parts = [];

function part(node, pick, render) {
  const update = whenChanged(() => fill(node, render(duty)));
  parts.push(() => update(pick(duty)));
  return node;
}

const section = (id) => el("section", { id, class: "stack" });

function addTab(name, label, ...children) {
  const panel = tabs.add(name, label);
  panel.classList.add("stack");
  fill(panel, children);
  return panel;
}

function addOrderingParts() {
  const map = new AreaMap(desk.jurisdiction, selection);
  const [announce, report] = [section("announce"), section("shelters")];
  const [showAnnouncer, showReport] = [announcer(desk, announce), shelterForm(desk, report)];
  const showOnMap = whenChanged((shelters) => map.showShelters(shelters));
  parts.push(() => {
    showAnnouncer(duty);
    showReport(duty.shelters);
    showOnMap(duty.shelters);
  });
  const choices = part(
    section("choices"),
    (found) => [found.choices, found.draft, found.left_out, found.next_step.choice, selection.choice],
    (found) => areaChoices(found, selection),
  );
  const danger = part(
    section("in-danger"),
    (found) => [found.warnings.results.length, found.shelters],
    peopleInDanger,
  );
  fill(byId("area"), danger, choices, townList(map, selection));
  byId("call-out").after(assumeField(assume));
  addTab(
    "radio",
    say("Broadcast", "放送"),
    announce,
    part(
      section("radio-log"),
      (found) => found.broadcasts,
      (found) => radioLog(desk, found),
    ),
    note(
      say(
        "L-Alert and emergency mail need their own contracts, and are not connected. Takadai keys no transmitter.",
        "Lアラートと緊急速報メールには別の契約が必要で、Takadai からは配信されません。防災行政無線も自動では放送されません。",
      ),
    ),
  );
  addTab(
    "refuges",
    say("Shelters", "避難場所"),
    report,
    part(
      section("shelter-list"),
      (found) => found.shelters,
      (found) => shelterList(found.shelters),
    ),
    el(
      "a",
      { href: here({ jurisdiction: desk.jurisdiction }).replace("/duty/", "/shelter/") },
      say("The page for shelter keepers", "避難場所の担当者用ページ"),
    ),
  );
}

function addBoard() {
  [byId("stage").hidden, byId("board").hidden] = [true, false];
  part(
    byId("board"),
    (found) => found.board,
    (found) => board(found.board),
  );
}

function addCommonParts() {
  const inside = () => selection.state.value?.inside;
  part(
    byId("next"),
    (found) => [found.next_step, selection.isOwn && [selection.state.value?.proposed, selection.state.busy]],
    (found) => nextStep(found, selection, acts),
  );
  part(
    byId("orders"),
    (found) => [found.order, found.other_orders, found.next_step.action],
    (found) => ordersInForce(found, acts),
  );
  part(
    byId("call-out"),
    (found) => [found.warnings.results, found.subsequent_quake, found.staffing, found.deadlines],
    (found) => [callOut(found), deadlineList(found.deadlines)],
  );
  part(
    addTab("details", say("Details", "詳細")),
    (found) => [found.gauges, found.offshore, found.warnings.results, found.draft?.caveats, inside()],
    (found) => details(found, inside()),
  );
  part(
    addTab("history", say("History", "履歴")),
    (found) => found.history,
    (found) => history(found.history),
  );
  addTab("practice", say("Drill", "訓練"), drillPanel(desk));
}

function tick() {
  if (duty)
    fill(byId("clocks"), clocks(duty, Date.parse(duty.now) + (Date.now() - heardAt) * duty.clock_speed));
}

function draw() {
  if (!duty) return;
  for (const update of parts) update();
  tick();
}

document.querySelector(".masthead h1").after(governmentChooser(desk));
if (givesOrders) addOrderingParts();
else addBoard();
addCommonParts();
tabs.show();
selection.listen(draw);
desk.refresh();
setInterval(tick, 1000);
