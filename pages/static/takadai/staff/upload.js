// The import page. What is imported is always what was last previewed: any change asks for a new preview.

import { get, send } from "../shared/api.js";
import { byId, choices, el, failure, field, fill, loading, notice } from "../shared/dom.js";
import { config } from "../shared/page.js";
import { lang, say } from "../shared/text.js";
import { done } from "./forms.js";
import { label } from "./labels.js";
import { findings, matching, questions, showRows } from "./preview.js";
import { zoneFields } from "./zone-fields.js";

const DRAFT = "takadai-upload";
const PLANE_ZONES = 19;
const FIRST_PLANE_EPSG = 6669;
const PASTED = ["zone", "special-areas"];

const form = byId("upload");
const { kind, jurisdiction, file, text, crs } = form.elements;
const choice = (title, name, blank, pairs) =>
  field(title, el("select", { name }, choices([["", blank], ...pairs])));
const tick = (name, words) =>
  el("label", { class: "check" }, el("input", { type: "checkbox", name, value: "true" }), words);
const figure = (title, name) => field(title, el("input", { name, type: "number", min: 0, step: "any" }));
const byRow = say("As each row says", "各行の記載による");

// What an import of each kind asks, besides the file.
const PARTICULARS = {
  zone: zoneFields,
  "special-areas": () =>
    field(say("Name of the area (optional)", "区域の名称（任意）"), el("input", { name: "name" })),
  inundation: () =>
    el(
      "div",
      { class: "fields wide" },
      field(say("Name of the map", "浸水想定の名称"), el("input", { name: "name", required: true })),
      choice(say("The file holds", "ファイルの内容"), "layer", say("Depths", "浸水深"), [
        ["arrival", say("Arrival times", "到達時間")],
        ["reference", say("基準水位 (depth with run-up on walls)", "基準水位")],
      ]),
      figure(say("Coastal height that it was drawn for (T.P. m)", "想定の津波高（T.P. m、任意）"), "level_m"),
      tick("seconds", say("Its arrival times are in seconds", "ファイルの到達時間は秒単位")),
      figure(say("Arrival of the first wave (minutes)", "第1波の到達時間（分、任意）"), "arrival_min"),
    ),
  terrain: () =>
    figure(
      say(
        "Error of the heights (m): 0.3 for a laser survey, 5 for DEM10B",
        "標高の誤差（m）　レーザー測量は 0.3、DEM10B は 5",
      ),
      "error_m",
    ),
  shelters: () => [
    el(
      "div",
      { class: "fields wide" },
      choice(
        say("Every shelter in it is", "一覧の種別"),
        "role",
        byRow,
        ["tsunami_building", "tsunami_refuge", "emergency_site", "designated_shelter"].map((key) => [
          key,
          label(key),
        ]),
      ),
      choice(
        say("Its heights are above", "高さの基準"),
        "heights",
        say("As the list says", "一覧の記載による"),
        [
          ["ground", say("The ground", "地面から")],
          ["sea", say("The sea (T.P.)", "海抜・標高")],
        ],
      ),
    ),
    tick("blanks_fit", say("A blank in the tsunami column means fit", "津波の列の空欄を「使える」とみなす")),
  ],
  facilities: () =>
    choice(
      say("Every facility in it is", "施設の種類"),
      "facility_kind",
      byRow,
      Object.entries(config.kinds).filter(([key]) => !["shelter", "radio_station"].includes(key)),
    ),
};

let columns = {};
// What the officer has answered to the preview's own questions.
let answers = {};
// Counts changes to the form, so that an answer about an earlier state of it is dropped.
let edition = 0;
let limitBytes = Infinity;

function arrange() {
  byId("ways").hidden = byId("ways").disabled = !PASTED.includes(kind.value);
  const pasting = PASTED.includes(kind.value) && form.elements.way.value === "text";
  for (const control of [file, text])
    control.parentNode.hidden = control.disabled = pasting !== (control === text);
}

/** The fields are kept for this tab, through a reload, a change of language or signing in again. */
function keepDraft() {
  const typed = [...new FormData(form)].filter(([, value]) => typeof value === "string");
  sessionStorage.setItem(DRAFT, JSON.stringify([...typed, ["text", text.value]]));
}

function restoreDraft() {
  const draft = new URLSearchParams(JSON.parse(sessionStorage.getItem(DRAFT)) ?? []);
  // A task's button names the kind and the government.
  const linked = new URLSearchParams(location.search);
  if (linked.has("kind") && linked.get("kind") !== draft.get("kind"))
    [...draft.keys()].forEach((key) => draft.delete(key));
  for (const name of ["kind", "jurisdiction"]) if (linked.has(name)) draft.set(name, linked.get(name));
  kind.value = draft.get("kind") ?? "";
  fill(byId("particulars"), PARTICULARS[kind.value]?.());
  for (const control of form.elements) {
    if (!draft.has(control.name)) continue;
    if (["checkbox", "radio"].includes(control.type))
      control.checked = draft.getAll(control.name).includes(control.value);
    else control.value = draft.get(control.name);
  }
}

async function content(more) {
  const [chosen] = file.disabled ? [] : file.files;
  if (chosen?.size > limitBytes) {
    const limit = `${Math.round(limitBytes / 2 ** 20)} MB`;
    throw new Error(say(`The file is larger than ${limit}.`, `ファイルが上限の ${limit} を超えています。`));
  }
  // A browser refuses to send a file that was saved again after it was chosen.
  await chosen
    ?.slice(0, 1)
    .arrayBuffer()
    .catch((cause) => {
      throw new Error(
        say("The file has changed. Choose it again.", "ファイルが変更されています。もう一度選んでください。"),
        { cause },
      );
    });
  const given = new FormData(form);
  given.delete("way");
  if (Object.keys(columns).length) given.set("columns", JSON.stringify(columns));
  for (const [name, value] of Object.entries({ ...answers, ...more })) given.set(name, value);
  return given;
}

/** The report, or the problem with its `message`. Refused rows come as an error that holds a report. */
const submit = (more) =>
  content(more)
    .then((given) => send("POST", "imports", given))
    .catch(({ body, message }) => (body?.rejected ? body : { ...body, message }))
    .then(withoutFlags);

/** A message names a control, and after it in brackets the command line's flag. */
function withoutFlags(report) {
  const plain = (text) => text?.replace(/（--[^）]*）/g, "");
  return {
    ...report,
    message: plain(report.message),
    warnings: report.warnings?.map(plain),
    consequences: report.consequences?.map(plain),
    rejected: report.rejected?.map((fault) => ({ ...fault, reason: plain(fault.reason) })),
  };
}

function show(report) {
  const reviewed = !report.message && !report.applied;
  fill(
    byId("verdict"),
    report.applied && imported(),
    report.message ? failure(report.message) : findings(report),
    reviewed && questions(report, answers, answer),
  );
  if (report.headers) fill(byId("columns"), !report.applied && matching(report, rematch));
  showRows(
    reviewed ? report.preview : [],
    report.points ?? [],
    config.jurisdictions.find(({ code }) => code === jurisdiction.value),
  );
  byId("decision").hidden = !reviewed;
  byId("skip").checked = false;
  byId("skip").parentNode.hidden = !report.rejected?.length;
  byId("apply").disabled = report.rejected?.length > 0;
}

function imported() {
  const place = new URLSearchParams({ jurisdiction: jurisdiction.value, lang });
  const view = kind.value === "zone" ? `${place}&tab=zone` : place;
  return done([
    [
      el("b", {}, say("Imported. ", "取り込みました。")),
      el("a", { href: `/?${view}` }, say("See it on the map", "地図で見る")),
      " ／ ",
      el("a", { href: `/readiness/?${place}` }, say("On to the next task", "準備の状況に戻る")),
    ],
  ]);
}

async function preview() {
  const asked = ++edition;
  byId("review").hidden = false;
  byId("decision").hidden = true;
  fill(byId("verdict"), loading());
  const report = await submit({ dry_run: true });
  if (asked === edition) show(report);
}

function rematch(key, header) {
  columns[key] = header;
  preview();
}

function answer(option, value) {
  answers[option] = value;
  preview();
}

async function apply() {
  form.inert = true;
  fill(
    byId("verdict"),
    notice(say("Importing. Keep this page open.", "取り込んでいます。このページを閉じないでください。")),
  );
  const report = await submit({ skip_bad_rows: byId("skip").checked });
  form.inert = false;
  show(report);
  if (report.applied) sessionStorage.removeItem(DRAFT);
  byId("review").scrollIntoView();
}

form.addEventListener("input", ({ target }) => {
  if (byId("review").contains(target)) return;
  if (target === kind) fill(byId("particulars"), PARTICULARS[kind.value]?.());
  if ([kind, file, form.elements.sheet].includes(target) || target.name === "way") columns = {};
  answers = {};
  edition++;
  byId("review").hidden = byId("preview").hidden = true;
  fill(byId("columns"));
  arrange();
  keepDraft();
});
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  await preview();
  byId("review").scrollIntoView();
});
byId("skip").addEventListener("change", ({ target }) => (byId("apply").disabled = !target.checked));
byId("apply").addEventListener("click", apply);

const plane = (_, index) => [
  `EPSG:${FIRST_PLANE_EPSG + index}`,
  say(`Plane zone ${index + 1}`, `平面直角座標 第${index + 1}系`),
];
fill(
  crs,
  choices([
    ["", say("As the file says", "自動")],
    ["EPSG:4301", say("Tokyo Datum", "旧日本測地系")],
    ...Array.from({ length: PLANE_ZONES }, plane),
  ]),
);

try {
  const me = await get("me");
  limitBytes = me.upload_limit_bytes;
  const places = config.jurisdictions.map(({ code, name }) => [code, name]);
  fill(
    kind,
    choices([["", say("Choose", "選んでください")], ...me.import_kinds.map((one) => [one.kind, one.label])]),
  );
  fill(
    jurisdiction,
    choices(
      me.admin ? [["", say("As the file says", "ファイルの記載による")], ...places] : places,
      config.start,
    ),
  );
  restoreDraft();
  arrange();
  if (new URLSearchParams(location.search).has("kind") && !kind.value)
    form.prepend(
      notice(
        say("Only an administrator can import that kind.", "この種類のデータは、管理者だけが取り込めます。"),
      ),
    );
} catch ({ message }) {
  form.prepend(failure(message, () => location.reload()));
}
