// What the editing tools share.

import { get, send } from "../shared/api.js";
import { el, failure, fill } from "../shared/dom.js";
import { say } from "../shared/text.js";

export const feature = (properties, more) => ({ type: "Feature", properties, ...more });
export const numberIn = (input) => (input.value === "" ? null : input.valueAsNumber);
export const saveButton = (label = say("Save", "保存")) => el("button", { class: "primary" }, label);
export const done = (...lines) =>
  el(
    "p",
    { class: "notice done" },
    lines.flat().map((line) => el("span", {}, line)),
  );

export const handle = (latlng, size) =>
  L.marker(latlng, {
    draggable: true,
    autoPan: true,
    keyboard: false,
    icon: L.divIcon({ className: "handle", iconSize: [size, size] }),
  });

/** Where a tool says how its last action went. */
export class Outcome {
  node = el("div", { class: "outcome", role: "status" });
  #busy = false;

  /** `onSaved` is called after each write. */
  constructor(onSaved = () => {}) {
    this.onSaved = onSaved;
  }

  clear = () => fill(this.node);
  fail = ({ message }) => this.#show(failure(message));

  /** An event handler that runs `write`, which returns what to tell the user. A failure leaves the form as it is. */
  saving(write) {
    return async (event) => {
      event.preventDefault();
      if (this.#busy) return;
      this.#busy = true;
      fill(this.node, el("p", { class: "note" }, say("Saving…", "保存しています…")));
      try {
        this.#show(done(await write()));
        this.onSaved();
      } catch (error) {
        event.target.elements?.[error.body?.parameter]?.focus?.();
        this.fail(error);
      } finally {
        this.#busy = false;
      }
    };
  }

  #show(message) {
    fill(this.node, message);
    this.node.scrollIntoView({ block: "nearest" });
  }
}

/** Tries a write first, and asks the officer about whatever it would warn of. The answer omits what was agreed to. */
export async function sendIfAgreed(method, path, content, question) {
  const { warnings } = await send(method, path, content, { dry_run: true });
  const words = [...warnings, question ?? (warnings.length > 0 && say("Go on?", "続けますか？"))].filter(
    Boolean,
  );
  if (words.length && !confirm(words.join("\n\n")))
    throw new Error(say("Nothing was changed.", "中止しました。何も変更していません。"));
  const answer = await send(method, path, content);
  return answer && { ...answer, warnings: answer.warnings.filter((each) => !warnings.includes(each)) };
}

export const numberInput = (name, attributes) =>
  el("input", { name, type: "number", step: "any", ...attributes });

/** The town at a point, as a Feature. */
export async function townAt({ lng, lat }, mine) {
  const { town } = await get("place", { lon: lng, lat, level_m: 0 });
  if (!town)
    throw new Error(say("No town is loaded at that point.", "その地点に町丁・字は登録されていません。"));
  if (!mine(town.jurisdiction))
    throw new Error(
      say(`${town.name} belongs to another government.`, `${town.name}は他の団体の町丁・字です。`),
    );
  return get(`towns/${town.code}`);
}
