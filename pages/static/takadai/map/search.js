// One box for addresses and facilities. It lists what it found, and how exactly; it never picks for the reader.

import { present } from "../shared/answers.js";
import { get, Question } from "../shared/api.js";
import { button, byId, el, failure, note } from "../shared/dom.js";
import { listed, precisionName, say } from "../shared/text.js";

export function search({ config, view, map, showPlace }) {
  const [form, box, list] = ["search", "search-text", "found"].map(byId);
  const found = new Question((query) =>
    Promise.all([get("geocode", query), get("facilities/search", query)]),
  );
  const close = () => (list.hidden = true);

  const row = (name, at, ...remarks) => {
    const about = () => remarks.filter(Boolean).map((text) => note(text));
    const pick = () => {
      showPlace(at, [el("h3", {}, name), about()]);
      close();
    };
    return el("li", {}, at[0] == null ? name : button(name, pick, { class: "link" }), about());
  };
  const address = (one) =>
    row(one.name, [one.lon, one.lat], precisionName(one.lon == null ? null : one.precision), one.note);
  const facility = (one) =>
    row(
      one.name,
      [one.lon, one.lat],
      listed([config.kinds[one.kind], one.address].filter(Boolean)),
      precisionName(one.precision),
      one.position_note,
    );
  const group = (title, rows) => rows.length > 0 && [el("h3", {}, title), el("ul", { class: "rows" }, rows)];

  const draw = ([addresses, facilities]) => [
    group(
      addresses.summary.ambiguous
        ? say("Several addresses fit. Choose one.", "住所の候補が複数あります。選んでください。")
        : say("Address", "住所"),
      addresses.results.map(address),
    ),
    group(say("Facilities", "施設"), facilities.results.map(facility)),
    facilities.summary.more &&
      note(say("There are more. Type more of the name.", "ほかにもあります。名称を詳しく入力してください。")),
    addresses.results.length + facilities.results.length === 0 && [
      el("h3", {}, say("Nothing was found", "見つかりませんでした")),
      addresses.unknown.map((one) => note(one.note)),
    ],
  ];
  present(found, list, draw, ({ message }) => failure(message, found.retry));

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    list.hidden = !box.value.trim();
    if (!list.hidden) found.ask({ q: box.value.trim(), jurisdiction: view.state.jurisdiction });
  });
  form.addEventListener("keydown", ({ key }) => key === "Escape" && close());
  box.addEventListener("input", close);
  map.on("click", close);
  view.watch(["jurisdiction"], close);
}
