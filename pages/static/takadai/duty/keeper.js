// A shelter keeper's page. The phone remembers which shelter is theirs.

import { byId } from "../shared/dom.js";
import { openDesk } from "./desk.js";
import { shelterForm } from "./shelters.js";

const KEY = "takadai-shelter";

function memory() {
  try {
    return { id: localStorage.getItem(KEY), keep: (id) => id && localStorage.setItem(KEY, id) };
  } catch {
    // The browser allows no storage, so the keeper chooses each time.
    return null;
  }
}

const desk = openDesk(
  "shelter-reports",
  () => ({}),
  ({ results }) => show(results),
);
const show = shelterForm(desk, byId("report"), memory());
desk.refresh();
