// The map's Edit tab. A tool is a function of `app` and its own node, which returns {open, click}.

import { get, Question } from "../../shared/api.js";
import { button, byId, el, failure, fill, loading, note } from "../../shared/dom.js";
import { say } from "../../shared/text.js";
import { movePoints } from "./move-points.js";
import { keepWater } from "./keep-water.js";
import { simulate } from "./simulate.js";
import { townCounts } from "./town-counts.js";
import { drawZones } from "./draw-zones.js";

const TOOLS = [
  ["points", say("Positions", "位置の修正"), movePoints],
  ["zones", say("Draw or change zones", "区域を描く・直す"), drawZones],
  ["counts", say("Town counts", "町丁・字の人数"), townCounts],
  ["simulate", say("Simulation", "シミュレーション"), simulate],
];

export function edit(app) {
  const { view, map, tabs, takeClicks } = app;
  const me = new Question(() => get("me"));
  const mine = (code) => Boolean(me.state.value?.admin || me.state.value?.codes.includes(code));
  const [status, switches] = [
    el("div"),
    el("div", { class: "presets", role: "group", "aria-label": say("Tools", "編集する内容") }),
  ];
  const panel = tabs.add("edit", say("Edit", "編集"));
  panel.classList.add("stack");
  panel.append(status, switches);
  view.declare("tool", TOOLS[0][0], (text) => TOOLS.find(([name]) => name === text)?.[0]);

  // Each keeps its node and its layer while another is shown, so that nothing half-done is lost.
  const tools = TOOLS.map(([name, label, make]) => {
    const [node, layer] = [el("div", { id: `edit-${name}`, class: "stack" }), L.layerGroup()];
    const toggle = el("button", { type: "button", onclick: () => view.set({ tool: name }) }, label);
    switches.append(toggle);
    panel.append(node);
    return { name, node, layer, toggle, ...make({ ...app, me, mine, layer }, node) };
  });

  let wasActive = false;
  const keepButton = keepWater(app);
  const simulateButton = button(say("Simulate a wave", "津波を計算"), () =>
    view.set({ tab: "edit", tool: "simulate" }),
  );
  byId("options").append(simulateButton);
  const show = () => {
    const { value, error } = me.state;
    const allowed = mine(view.state.jurisdiction);
    const foreign = say(
      "Your account cannot edit this place. Choose your own municipality.",
      "このアカウントでは、この地域を編集できません。所属の市区町村を選んでください。",
    );
    fill(status, error ? failure(error.message, me.retry) : value ? note(foreign) : loading());
    status.hidden = allowed;
    switches.hidden = keepButton.hidden = simulateButton.hidden = !allowed;
    const active =
      allowed && view.state.tab === "edit" ? tools.find(({ name }) => name === view.state.tool) : null;
    for (const tool of tools) {
      tool.node.hidden = tool !== active;
      tool.toggle.setAttribute("aria-pressed", tool === active);
      map[tool === active ? "addLayer" : "removeLayer"](tool.layer);
    }
    if (active || wasActive) takeClicks(active?.click);
    wasActive = Boolean(active);
    active?.open();
  };
  me.listen(show);
  me.ask();
  view.watch(["tab", "tool", "jurisdiction", "data"], show);
}
