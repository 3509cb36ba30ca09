// The chronology: a live list with its filters. An entry, or the form for a new one, takes its place.

import { address, get } from "../shared/api.js";
import { button, choices, el, field, fill, note, refusal } from "../shared/dom.js";
import { count, listed, say } from "../shared/text.js";
import { when } from "../shared/times.js";
import { attach, entryForm } from "./entry-form.js";
import { marks, showEntry } from "./entry.js";
import { onBehalf, pairsOf, tick } from "./forms.js";
import { tickCountdowns } from "./national.js";

const PAGE = 100;
const ANY = ["", say("All", "すべて")];

export function chronology(record) {
  const { id, forms, map, view, tabs } = record;
  const panel = tabs.add(
    "chronology",
    id ? say("Chronology", "クロノロジー") : say("Stockpiles, documents, notices", "備蓄・文書・掲示板"),
  );
  const kinds = forms.kinds.filter(({ kept }) => id || kept !== "with_disaster");
  const [list, single] = [
    el("div", { id: "entries", class: "stack" }),
    el("div", { id: "entry", class: "stack" }),
  ];
  let [limit, latest, stop] = [PAGE, null, null];

  const narrow = () => {
    limit = PAGE;
    refresh();
  };
  const filters = el(
    "form",
    { role: "search", class: "stack", oninput: narrow, onsubmit: (event) => event.preventDefault() },
    el(
      "div",
      { class: "fields filters" },
      field(say("Search", "検索"), el("input", { name: "q", type: "search", maxlength: 200 })),
      field(say("Kind", "種類"), el("select", { name: "kind" }, choices([ANY, ...pairsOf(kinds)]))),
      field(
        say("Importance", "重要度"),
        el("select", { name: "importance" }, choices([ANY, ...forms.importances])),
      ),
    ),
    el(
      "div",
      { class: "inline" },
      id && tick("due", say("National report due", "要即報のみ")),
      tick("changed_first", say("Last updated first", "更新の新しい順")),
    ),
  );
  const asked = () => ({ disaster: id, ...Object.fromEntries(new FormData(filters)) });
  const adders = kinds
    .filter(({ draws_on, automatic }) => !draws_on && !automatic)
    .map((kind) => button(`＋ ${kind.label}`, () => add(kind)));
  const overview = el("div", { class: "stack" }, el("div", { class: "chips" }, adders), filters, list);

  const leave = () => {
    stop?.();
    [stop, map.onPick] = [null, null];
    map.point();
    fill(single);
  };
  const choose = (entry) => {
    view.set({ entry: null });
    view.set({ entry });
  };
  const back = () => {
    view.set({ entry: null });
    view.announce("entry");
    refresh();
  };
  function add(kind, { title, ...fixed } = {}) {
    let saved;
    const save = async (given, post, files) => {
      saved ??= await post("entries", {
        disaster: id,
        kind: kind.key,
        ...fixed,
        ...given,
        private: given.private || fixed.private,
      });
      // Only the files can be sent again. Anything typed from here on would go nowhere.
      shown.querySelectorAll("[data-type]").forEach((control) => (control.disabled = true));
      map.onPick = null;
      await attach(saved.id, files).catch((error) => {
        throw new Error(
          say(
            `The entry is saved, but not its files: ${error.message}`,
            `記録は登録しましたが、添付に失敗しました: ${error.message}`,
          ),
        );
      });
      choose(saved.id);
      refresh();
    };
    leave();
    overview.hidden = true;
    const shown = entryForm(record, { kind, agency: fixed.agency, save, close: back });
    fill(single, shown);
    shown.elements.title.value = title ?? "";
    shown.elements.title.focus();
  }

  const row = (each) => {
    const added = [
      each.updates > 0 && say(`${each.updates} added`, `追記 ${each.updates} 件`),
      each.attachments > 0 && say(`${each.attachments} files`, `添付 ${each.attachments} 件`),
    ];
    return el(
      "li",
      { class: each.importance },
      button(each.title, () => choose(each.id), { class: "link", "data-key": each.id }),
      marks(forms, each),
      note(
        listed(
          [
            `${when(each.at)} ${each.agency_name}`,
            onBehalf(each.on_behalf),
            each.address,
            ...each.details.slice(0, 3),
            ...added,
          ].filter(Boolean),
        ),
      ),
    );
  };
  const drawMap = () => {
    if (!latest || view.state.tab === "damage") return;
    const { summary, results } = latest;
    const unplaced =
      summary.unplaced > 0 &&
      say(`${count(summary.unplaced)} have no position.`, `位置のない記録: ${count(summary.unplaced)} 件`);
    const cut =
      results.length < summary.entries &&
      say(
        `Only the ${results.length} listed are drawn.`,
        `一覧の ${results.length} 件だけを表示しています。`,
      );
    const open = (entry) => view.set({ tab: "chronology", entry });
    map.entries(results, forms.importances, open, listed([unplaced, cut].filter(Boolean)));
  };
  const more = () => {
    limit += 2 * PAGE;
    refresh();
  };
  const refresh = record.follow(
    () => get("entries", { ...asked(), limit }),
    (found) => {
      const { summary, results } = (latest = found);
      const download = (format, label) =>
        el("a", { href: address("entries", { ...asked(), limit: 100_000, format }) }, label);
      fill(
        list,
        summary.due > 0 &&
          refusal(
            say(
              `${summary.due} await their first national report.`,
              `即報の第1報が未報告の記録が ${summary.due} 件あります。`,
            ),
          ),
        results.length
          ? el("ul", { class: "rows entries" }, results.map(row))
          : el("p", { class: "empty" }, say("No entry is listed.", "該当する記録はありません。")),
        results.length < summary.entries && button(say("Show more", "さらに表示"), more, { class: "more" }),
        results.length > 0 &&
          el(
            "p",
            { class: "inline note" },
            say(`${count(summary.entries)} entries`, `${count(summary.entries)} 件`),
            download("xlsx", "Excel"),
            download("gpkg", "GeoPackage"),
          ),
      );
      drawMap();
    },
  );

  fill(panel, overview, single);
  view.declare("entry", null, (text) => Number(text) || undefined);
  view.watch(["entry"], ({ entry }) => {
    leave();
    overview.hidden = Boolean(entry);
    if (entry) stop = showEntry(record, single, entry, { back, add });
  });
  view.watch(["tab"], drawMap);
  setInterval(() => tickCountdowns(record.now()), 250);
  refresh();
}
