// Each feature is a function of the shared `app`. To add one, write its module and list it here.

import { answers } from "./answers.js";
import { base } from "./base.js";
import { byId } from "./dom.js";
import { evacuation } from "./evacuation/tab.js";
import { facilityList } from "./facility-list.js";
import { Heights } from "./heights.js";
import { inForce } from "./in-force.js";
import { jurisdictions } from "./jurisdictions.js";
import { legend } from "./legend.js";
import { levels } from "./levels.js";
import { createMap, frame } from "./map.js";
import { overlays } from "./overlays.js";
import { config } from "./page.js";
import { place } from "./place.js";
import { planCheck } from "./plan-check.js";
import { print } from "./print.js";
import { search } from "./search.js";
import { sources } from "./sources.js";
import { summary } from "./summary.js";
import { Tabs } from "./tabs.js";
import { townList } from "./town-list.js";
import { towns } from "./towns.js";
import { View } from "./view.js";
import { water } from "./water.js";

const FEATURES = [
  jurisdictions,
  levels,
  frame,
  answers,
  base,
  water,
  legend,
  towns,
  place,
  search,
  summary,
  townList,
  facilityList,
  planCheck,
  evacuation,
  overlays,
  sources,
  inForce,
  print,
];

if (config.jurisdictions.length) {
  if (byId("staff")) FEATURES.push((await import("./staff/edit.js")).edit);
  const view = new View();
  const app = { config, view, map: createMap("map"), tabs: new Tabs(view), heights: new Heights(config.version) };
  // What a feature returns is offered to those after it.
  for (const feature of FEATURES) Object.assign(app, feature(app));
  app.tabs.show();
} else {
  byId("workspace").hidden = true;
  byId("nothing-loaded").hidden = false;
}
