// Each feature is a function of the shared `app`. To add one, write its module and list it here.

import { answers } from "../shared/answers.js";
import { base } from "../shared/map/base-map.js";
import { byId } from "../shared/dom.js";
import { evacuation } from "./evacuation/tab.js";
import { Heights } from "../shared/map/height-tiles.js";
import { inForce } from "./in-force.js";
import { jurisdictions } from "./place-chooser.js";
import { legend } from "./legend.js";
import { levels } from "./level-controls.js";
import { createMap, frame } from "../shared/map/leaflet-map.js";
import { overlays } from "./overlays.js";
import { config } from "../shared/page.js";
import { place } from "./point-card.js";
import { planCheck } from "./plan-check.js";
import { print } from "./print-links.js";
import { publishedDepths } from "./published-depths.js";
import { search } from "./search.js";
import { summary } from "./summary.js";
import { Tabs } from "../shared/tabs.js";
import { towns } from "../shared/map/town-outlines.js";
import { View } from "../shared/view.js";
import { firstTab } from "./views.js";
import { zones } from "./zones.js";
import { zoneView } from "./zone-view.js";
import { water } from "./water-layer.js";
import { wavePlayer } from "./wave-player.js";

const FEATURES = [
  jurisdictions,
  levels,
  frame,
  answers,
  base,
  publishedDepths,
  water,
  legend,
  wavePlayer,
  towns,
  place,
  search,
  zones,
  summary,
  zoneView,
  evacuation,
  planCheck,
  overlays,
  inForce,
  print,
];

if (config.jurisdictions.length) {
  if (byId("staff")) FEATURES.push((await import("./edit/tab.js")).edit);
  const view = new View();
  const app = {
    config,
    view,
    map: createMap("map"),
    tabs: new Tabs(view),
    heights: new Heights(config.version),
  };
  // What a feature returns is offered to those after it.
  for (const feature of FEATURES) Object.assign(app, feature(app));
  app.tabs.show(firstTab(app.jurisdiction()));
} else {
  byId("workspace").hidden = true;
  byId("nothing-loaded").hidden = false;
}
