// The table of a government's shelters, in which their floors, heights and capacities are entered.

import { present } from "../shared/answers.js";
import { get, Question, records, send } from "../shared/api.js";
import { byId, choices, el, failure, field, fill, note } from "../shared/dom.js";
import { config } from "../shared/page.js";
import { count, lang, listed, metres, roughness, say, UNKNOWN } from "../shared/text.js";
import { feature, numberIn, numberInput } from "./forms.js";
import { showWhose } from "./whose.js";

const FITNESS = [
  ["", UNKNOWN],
  ["yes", say("Fit", "使える")],
  ["conditional", say("On conditions", "条件付き")],
  ["no", say("Not fit", "使えない")],
];
const number = (step) => (name, value) => numberInput(name, { value, step, min: step });
const COLUMNS = {
  tsunami: [
    say("Designated for tsunami", "津波の指定"),
    (name, value) => el("select", { name }, choices(FITNESS, value ?? "")),
  ],
  floors: [say("Floors", "階数"), number(1)],
  refuge_height_m: [say("Refuge floor above ground (m)", "避難できる床の高さ（地面から m）"), number(0.01)],
  capacity: [say("Capacity", "収容人数"), number(1)],
};
const isRefuge = ({ tsunami }) => tsunami === "yes" || tsunami === "conditional";
const USES = {
  certain: ["saved", say("✓ High enough", "✓ 高さが足りる")],
  doubtful: ["", say("△ Not known to be high enough", "△ 高さが足りるか未確認")],
  unused: ["lacking", say("× Nobody is sent here", "× 案内しない")],
};

const verdicts = new Question(() => get("evacuation/refuges", { jurisdiction: config.start }));

/** In place, so that the cell being typed in keeps the focus. */
function showVerdicts() {
  const { value, error } = verdicts.state;
  const found = new Map(value?.results.map((one) => [String(one.id), one]));
  for (const cell of document.querySelectorAll("[data-verdict]")) {
    const one = found.get(cell.dataset.verdict);
    const [look, words] = USES[one?.use] ?? [];
    fill(cell, one && [el("b", { class: look }, words), el("small", {}, one.note)]);
  }
  const water = value?.summary.water;
  fill(
    byId("judged-by"),
    error
      ? failure(error.message, verdicts.retry)
      : water &&
          note(say(`The verdicts are for ${water}.`, `判定は、最大の想定（${water}）に対するものです。`)),
  );
}

function row({ id, geometry, properties: shelter }) {
  const state = el("small", { role: "status" });
  const save = async ({ target }) => {
    const value = target.type === "number" ? numberIn(target) : target.value || null;
    try {
      if (!target.validity.valid) throw new Error(target.validationMessage);
      await send("PATCH", `shelters/${id}`, feature({ [target.name]: value }));
      shelter[target.name] = value;
      verdicts.retry();
      target.removeAttribute("aria-invalid");
      fill(state, el("b", { class: "saved" }, say("Saved", "保存しました")));
    } catch ({ message }) {
      target.setAttribute("aria-invalid", true);
      fill(state, el("b", { class: "lacking" }, say("Not saved. ", "保存できませんでした。"), message));
    }
  };
  const cell = ([name, [title, control]]) => {
    const input = control(name, shelter[name]);
    input.setAttribute("aria-label", `${shelter.name} ${title}`);
    input.addEventListener("change", save);
    return el("td", {}, input);
  };
  const position = geometry ? roughness(shelter.precision) : say("Position unknown", "位置不明");
  return el(
    "tr",
    {},
    el(
      "th",
      { scope: "row" },
      shelter.name,
      el("small", {}, listed([shelter.address, position].filter(Boolean))),
      state,
    ),
    el("td", {}, metres(shelter.ground_m)),
    Object.entries(COLUMNS).map(cell),
    el("td", { "data-verdict": id, class: "judged" }),
  );
}

function table(shelters, words, all) {
  const wanted = ({ properties }) =>
    (all || isRefuge(properties)) && properties.name.normalize("NFKC").includes(words);
  const shown = shelters.filter(wanted);
  if (!shown.length) {
    const upload = `/staff/upload/?${new URLSearchParams({ kind: "shelters", jurisdiction: config.start, lang })}`;
    return el(
      "p",
      { class: "empty" },
      say("There is no such refuge. ", "該当する避難場所はありません。"),
      el("a", { href: upload }, say("Import a list", "一覧を取り込む")),
    );
  }
  const titles = [
    say(`Name (${count(shown.length)})`, `名称（${count(shown.length)} か所）`),
    say("Ground", "標高"),
    ...Object.values(COLUMNS).map(([title]) => title),
    say("Verdict", "判定"),
  ];
  return el(
    "table",
    { class: "plain entry" },
    el(
      "thead",
      {},
      el(
        "tr",
        {},
        titles.map((title) => el("th", { scope: "col" }, title)),
      ),
    ),
    el("tbody", {}, shown.map(row)),
  );
}

if (showWhose()) {
  const own = new Set(config.jurisdictions.map(({ code }) => code));
  const shelters = new Question(async () =>
    (await records("shelters", { jurisdiction: config.start })).filter(({ properties }) =>
      own.has(properties.jurisdiction),
    ),
  );
  const words = el("input", { type: "search", oninput: () => filter() });
  const all = el("input", { type: "checkbox", onchange: () => filter() });
  fill(
    byId("filters"),
    field(say("Find by name", "名称で絞り込む"), words),
    el(
      "label",
      { class: "check" },
      all,
      say("Show those not for tsunami too", "津波に使えない・不明の避難所も表示"),
    ),
  );
  const redraw = present(
    shelters,
    byId("refuges"),
    (found) => table(found, words.value.normalize("NFKC").trim(), all.checked),
    ({ message }) => failure(message, shelters.retry),
  );
  const filter = () => {
    redraw();
    showVerdicts();
  };
  shelters.listen(showVerdicts);
  verdicts.listen(showVerdicts);
  shelters.ask();
  verdicts.ask();
}
