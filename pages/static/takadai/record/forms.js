// Forms that keep what was typed, and that count once however often they are sent.

import { newKey, send } from "../shared/api.js";
import { choices, el, field, fill, refusal } from "../shared/dom.js";
import { say, UNKNOWN } from "../shared/text.js";
import { inputTime, when } from "../shared/times.js";

const FLAGS = [
  ["true", say("Yes", "はい")],
  ["false", say("No", "いいえ")],
];

export const signed = ({ at, who, entered_by }) => `${when(at)} ${entered_by} ${who}`;
export const onBehalf = (by) => by && say(`entered by ${by}`, `代行入力: ${by}`);
export const labelOf = (pairs, key) => pairs.find(([each]) => each === key)?.[1] ?? key;
export const pairsOf = (parts) => parts.map(({ key, label }) => [key, label]);

/** The control for one blank. Left empty, it is unknown. */
export function blank(
  { key, label, type, unit, hint, choices: listed, required, empty = UNKNOWN },
  value,
  name = key,
) {
  const shown = value == null ? "" : type === "time" ? inputTime(value) : String(value);
  const common = { name, "data-type": type, required };
  const options = type === "flag" ? FLAGS : listed;
  const kinds = {
    time: { type: "datetime-local" },
    count: { inputmode: "numeric" },
    number: { inputmode: "decimal" },
  };
  const control =
    type === "flag" || type === "choice"
      ? el("select", common, choices(required ? options : [["", empty], ...options], shown))
      : type === "prose"
        ? el("textarea", { ...common, rows: 3 }, shown)
        : el("input", { ...common, ...kinds[type], value: shown });
  return field(unit ? say(`${label} (${unit})`, `${label}（${unit}）`) : label, control, hint);
}

export const pick = (key, label, listed, value) =>
  blank({ key, label, type: "choice", choices: listed, required: true }, value);
export const tick = (name, label, checked) =>
  el(
    "label",
    { class: "check" },
    el("input", { type: "checkbox", name, checked, "data-type": "tick" }),
    label,
  );

/** A form's values. One named "facts.dead" goes under `facts`. A mistyped number is sent as typed, for the server to name. */
export function values(form) {
  const found = {};
  for (const { name, value, checked, dataset } of form.querySelectorAll("[data-type]:enabled")) {
    const figure = value
      .normalize("NFKC")
      .trim()
      .replace(/,(?=\d{3}\b)/g, "");
    const read = {
      tick: checked,
      flag: value ? value === "true" : null,
      count: figure || null,
      number: figure || null,
      time: value || null,
    };
    const [outer, inner] = name.split(".");
    const result = dataset.type in read ? read[dataset.type] : value;
    if (!inner) found[outer] = result;
    else found[outer] = { ...found[outer], ...(result == null || result === "" ? {} : { [inner]: result }) };
  }
  return found;
}

/**
 * `submit(values, post)` writes by way of `post(path, content)`. Its key lasts until the server has answered,
 * so sending again after a lost answer does nothing twice. `refused(error)` is told of a failure.
 */
export function form({ id, label, submit, refused, more }, ...children) {
  let key = newKey();
  const outcome = el("div", { class: "outcome", role: "alert" });
  const sender = el("button", { class: "primary" }, label);
  const post = async (path, content) => {
    try {
      const answer = await send("POST", path, { ...content, key });
      key = newKey();
      return answer;
    } catch (error) {
      if (error.status < 500) key = newKey();
      throw error;
    }
  };
  const onsubmit = async (event) => {
    event.preventDefault();
    sender.disabled = true;
    fill(outcome);
    node.querySelectorAll("[aria-invalid]").forEach((control) => control.removeAttribute("aria-invalid"));
    try {
      await submit(values(node), post);
    } catch (error) {
      const parameter = error.body?.parameter;
      const control = parameter && node.querySelector(`[name="${CSS.escape(parameter)}"]`);
      control?.setAttribute("aria-invalid", "true");
      control?.closest("details")?.setAttribute("open", "");
      fill(outcome, refusal(error.message));
      outcome.scrollIntoView({ block: "nearest" });
      await refused?.(error);
    } finally {
      sender.disabled = false;
    }
  };
  const node = el(
    "form",
    { id, class: "stack", onsubmit },
    children,
    outcome,
    el("div", { class: "inline" }, sender, more),
  );
  return node;
}

/** For an account that may act for several agencies: whose the entry is. */
export function agencyChoice(agencies, own) {
  const listed = agencies.map(({ code, name }) => [
    code,
    code === own || !own ? name : say(`${name} (on its behalf)`, `${name}（代行入力）`),
  ]);
  return pick("agency", say("Agency", "報告機関"), listed, own);
}
