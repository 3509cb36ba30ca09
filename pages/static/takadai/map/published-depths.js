// GSI's tiles of the official depths, offered only once one of them has loaded.

import { WATERS } from "../shared/answers.js";
import { byId, el } from "../shared/dom.js";
import { credit, whenReachable } from "../shared/map/base-map.js";
import { say } from "../shared/text.js";
import { oneOf } from "../shared/view.js";
import { waterLook } from "./views.js";

const LAST_ZOOM = 17;

export function publishedDepths({ config, view, map, jurisdiction, networked }) {
  view.declare("published", null, oneOf(["1"]));
  // A link may ask for them, but the map keeps its own water until they are known to load.
  let linked = view.state.published;
  view.set({ published: null });
  view.watch(["jurisdiction", ...WATERS], afterFirst(withdraw));
  view.watch(["tab"], (state) => waterLook(state) === "depth" || withdraw());
  if (config.depth_tiles) networked.then(() => whenReachable(config.depth_tiles)).then(offer);

  function withdraw() {
    linked = null;
    view.set({ published: null });
  }

  function offer() {
    const layer = L.tileLayer(config.depth_tiles, {
      pane: "water",
      maxNativeZoom: LAST_ZOOM,
      opacity: 0.9,
      attribution: credit(config.depth_credit),
    });
    const onchange = () => view.set({ published: box.checked ? "1" : null });
    const box = el("input", { type: "checkbox", id: "show-published", onchange });
    const label = el("label", { class: "check" }, box, say("GSI's official depths", "国の配信する浸水想定"));
    byId("toggles").append(label);
    view.watch(
      ["jurisdiction", "tab"],
      (state) => (label.hidden = jurisdiction().fictional || waterLook(state) !== "depth"),
    );
    view.watch(["published"], ({ published }) => {
      box.checked = Boolean(published);
      if (published) layer.addTo(map);
      else layer.remove();
    });
    view.set({ published: linked });
  }
}

/** A watcher is called once as it is added, when nothing has changed. */
function afterFirst(watcher) {
  let calls = 0;
  return () => calls++ && watcher();
}
