// The form for a new entry, and for correcting one.

import { send } from "../shared/api.js";
import { button, el, field, fill, note, notice } from "../shared/dom.js";
import { precisionName, say } from "../shared/text.js";
import { agencyChoice, blank, form, pairsOf, pick, tick, values } from "./forms.js";
import { verdict } from "./national.js";

const FIRST_FACTS = 6;
export const LABELS = {
  title: say("Title", "件名"),
  text: say("What is known", "情報内容"),
  importance: say("Importance", "重要度"),
  category: say("Category", "区分"),
  progress: say("Status", "状況"),
  private: say("Private: hidden from other agencies", "非公開（他機関には見せない）"),
  address: say("Address", "住所"),
  lon: say("Longitude", "経度"),
  lat: say("Latitude", "緯度"),
  in_special_area: say("Inside a special area", "特別防災区域内"),
  special_area: say("Special area", "特別防災区域名"),
  noticed_at: say("Learnt of at", "覚知日時"),
  reported_at: say("First national report sent at", "即報第1報の日時"),
};

export const fileChooser = (forms) =>
  field(
    say("Attachments", "添付ファイル"),
    el("input", { type: "file", name: "file", multiple: true }),
    say(
      `Up to ${forms.attachment_bytes / 2 ** 20} MB each.`,
      `1ファイル ${forms.attachment_bytes / 2 ** 20} MB まで`,
    ),
  );

/** The files chosen in a form. It throws for one that would be refused, before anything is written. */
export function chosenFiles(node, forms) {
  const files = [...(node.elements.file?.files ?? [])];
  const wrong = files.find(({ size }) => !size || size > forms.attachment_bytes);
  if (wrong)
    throw new Error(say(`${wrong.name} is empty or too large.`, `${wrong.name} は空か、大きすぎます。`));
  return files;
}

export async function attach(id, files) {
  for (const file of files) {
    const content = new FormData();
    content.append("file", file);
    await send("POST", `entries/${id}/attachments`, content);
  }
}

/** `save(values, post, files)` writes it. `start` holds the values of an entry being corrected. */
export function entryForm({ id, forms, agencies, map }, { kind, start, agency, save, refused, close }) {
  const was = start ?? { facts: {}, category: "other" };
  const text = (key, type = "text", more = {}) => blank({ key, label: LABELS[key], type, ...more }, was[key]);
  const [facts, placed, national] = [
    el("div", { class: "stack" }),
    note(),
    el("div", { "aria-live": "polite" }),
  ];
  // A point outranks the address, so correcting the address does not take it away.
  let point = start?.precision === "surveyed" ? [was.lon, was.lat] : null;
  // Facts typed under one category are there again on coming back to it.
  const typed = { ...was.facts };
  let [moved, asking] = [!start, 0];

  const drawFacts = (category, known) => {
    const blanks = [...kind.blanks, ...(forms.categories.find(({ key }) => key === category)?.blanks ?? [])];
    const controls = blanks.map((each) =>
      blank(each, known[each.key] === "" ? null : known[each.key], `facts.${each.key}`),
    );
    const further = controls.slice(FIRST_FACTS);
    fill(
      facts,
      el("div", { class: "fields" }, controls.slice(0, FIRST_FACTS)),
      further.length > 0 &&
        el(
          "details",
          {},
          el("summary", {}, say("Further facts", "そのほかの項目")),
          el("div", { class: "fields" }, further),
        ),
    );
  };
  const position = () =>
    point ? { lon: point[0], lat: point[1] } : moved ? {} : { lon: was.lon, lat: was.lat };

  /** Asks where it lies and whether a report is due. A new place brings its own special area. */
  const check = async (newPlace) => {
    const {
      category,
      facts: known,
      address,
      in_special_area,
      special_area,
      noticed_at,
      agency: chosen,
    } = values(node);
    const area = newPlace
      ? {}
      : { in_special_area, special_area: in_special_area === false ? "" : special_area };
    const mine = ++asking;
    const asked = kind.categorised ? { disaster: id, category, facts: known, noticed_at, ...area } : {};
    const found = await send("POST", "entries/check", {
      agency: agency ?? chosen,
      address,
      ...position(),
      ...asked,
    }).catch((error) => ({ error }));
    if (mine !== asking) return;
    if (found.error) return fill(national, notice(found.error.message));
    map.point(found.lon, found.lat);
    const lost = say(
      "The address was not found. It is kept; click the map to place it.",
      "住所を特定できません。住所はそのまま記録します。地図をクリックすると位置を指定できます。",
    );
    const unpin =
      point &&
      button(say("Place it by its address instead", "住所から位置を決める"), () => move(null), {
        class: "link",
      });
    const precision = moved ? found.precision : was.precision;
    fill(
      placed,
      found.lon != null
        ? precisionName(precision)
        : address
          ? lost
          : say("Or click the map.", "地図をクリックしても位置を指定できます。"),
      " ",
      unpin,
    );
    fill(national, kind.categorised && found.national.verdict !== "not_met" && verdict(found.national));
    // An answer never replaces what the officer has given while it was on its way.
    if (
      !kind.categorised ||
      (values(node).in_special_area ?? null) !== (in_special_area ?? null) ||
      node.elements.special_area.value !== special_area
    )
      return;
    node.elements.in_special_area.value = found.in_special_area ?? "";
    node.elements.special_area.value = found.special_area;
  };
  const onchange = ({ target: { name, value } }) => {
    if (name.startsWith("facts.")) typed[name.slice("facts.".length)] = value;
    if (name === "category") drawFacts(value, typed);
    // What the old place implied must not be sent for the new one, even before the answer comes.
    if (name === "address" && point) moved = true;
    else if (name === "address") move(null);
    else if (/^(agency|category|facts|in_special_area|special_area|noticed_at)/.test(name))
      check(moved && !node.elements.in_special_area?.value && !node.elements.special_area?.value);
  };
  const move = (to) => {
    [point, moved] = [to, true];
    if (kind.categorised) node.elements.in_special_area.value = node.elements.special_area.value = "";
    check(true);
  };

  const submit = (given, post) =>
    save(
      { facts: {}, ...given, ...(moved && (point ? position() : start && { lon: null, lat: null })) },
      post,
      chosenFiles(node, forms),
    );
  const node = form(
    {
      id: "entry-form",
      label: say("Save", "登録"),
      submit,
      refused,
      more: button(say("Cancel", "やめる"), close),
    },
    el("h2", {}, kind.label),
    kind.hint && notice(kind.hint),
    !agency && (agencies.length > 1 || !forms.agency) && agencyChoice(agencies, forms.agency),
    text("title", "text", { required: true }),
    el(
      "div",
      { class: "fields" },
      kind.categorised && pick("category", LABELS.category, pairsOf(forms.categories), was.category),
      pick("importance", LABELS.importance, forms.importances, was.importance),
      kind.statuses.length > 0 && pick("progress", LABELS.progress, kind.statuses, was.progress),
    ),
    text("text", "prose"),
    el("div", {}, text("address"), placed),
    facts,
    kind.categorised &&
      el(
        "div",
        { class: "fields wide" },
        text("in_special_area", "flag"),
        text("special_area"),
        text("noticed_at", "time", { hint: say("Leave empty for now.", "空欄なら現在時刻") }),
      ),
    was.reported_at &&
      text("reported_at", "time", {
        hint: say("Empty it if the report has not gone.", "未報告なら空欄にします。"),
      }),
    national,
    !start && fileChooser(forms),
    tick("private", LABELS.private, was.private),
  );
  drawFacts(kind.categorised && was.category, was.facts);
  node.addEventListener("change", onchange);
  map.onPick = move;
  check(!start);
  return node;
}
