// What the duty screen and the shelter keeper's page share: whose desk it is, and how it asks and acts.

import { get, NO_ANSWER, OUT_OF_DATE, send } from "../shared/api.js";
import { poll } from "../shared/live.js";
import { complain, config, drill } from "../shared/page.js";
import { say } from "../shared/text.js";

/** Asks `path` again and again, and gives each answer to `hear`. */
export function openDesk(path, parameters, hear) {
  const jurisdiction = config.start;
  const ask = () =>
    get(path, { jurisdiction, drill, ...parameters() }).then(
      (found) => ({ found }),
      (error) => ({ why: error.status < 500 ? error.message : NO_ANSWER }),
    );
  const refresh = poll(ask, (answer) => {
    const { found, why = NO_ANSWER } = answer ?? {};
    if (document.body.classList.contains("stale")) complain();
    document.body.classList.toggle("stale", !found);
    if (found) hear(found);
    else complain([why, OUT_OF_DATE].join(say(" ", "")));
  });
  const desk = {
    drill,
    jurisdiction,
    refresh,
    /** Sends, and then shows what the server holds. A failure is thrown to the caller. */
    act(actionPath, content) {
      complain();
      return send("POST", actionPath, content).finally(refresh);
    },
    /** For a button: a failure is shown, and what was typed stays. */
    attempt: (actionPath, content) => desk.act(actionPath, content).catch(({ message }) => complain(message)),
  };
  return desk;
}

/** Returns a function that calls `draw` only when `facts` have changed, so that open folds stay open. */
export function whenChanged(draw) {
  let drawn;
  return (facts) => {
    if (drawn === JSON.stringify(facts)) return;
    drawn = JSON.stringify(facts);
    draw(facts);
  };
}
