// The map's main question, asked once for every panel that shows a part of the answer.

import { address, get, Question } from "./api.js";
import { el, fill, loading, note } from "./dom.js";
import { exactMetres, say } from "./text.js";

async function atLevel(query) {
  const [towns, facilities] = await Promise.all([get("towns/below", query), get("facilities/below", query)]);
  return { query, towns, facilities };
}

/** `below` answers with a list of {query, towns, facilities}: one, or two when levels are compared. */
export function answers({ view }) {
  const below = new Question((queries) => Promise.all(queries.map(atLevel)));
  view.watch(["jurisdiction", "level", "compare", "basis"], ({ jurisdiction, level, compare, basis }) => {
    const levels = compare == null ? [level] : [level, compare];
    below.ask(levels.map((level_m) => ({ jurisdiction, level_m, basis })), `${jurisdiction} ${basis}`);
  });
  return { below };
}

/** Keeps a node showing a question's answer. Returns a function that draws it again. */
export function present(question, node, draw, drawError = unavailable) {
  let shown = null;
  const redraw = () => {
    const { value, error } = question.state;
    fill(node, value ? draw(value) : error ? drawError(error) : loading());
  };
  question.listen(({ value, error, busy }) => {
    node.setAttribute("aria-busy", busy);
    if (shown !== (value ?? error)) redraw();
    shown = value ?? error;
  });
  return redraw;
}

const unavailable = () => note(say("Not available until the request succeeds.", "取得に失敗したため、表示できません。"));

export function downloads(path, answers) {
  const link = (query, format, label) => el("a", { href: address(path, { ...query, format }), download: true }, label);
  const row = ({ query }) => {
    const level = exactMetres(query.level_m);
    const label = say(`Download the list at ${level}`, `水位 ${level} の一覧を保存`);
    return el("p", {}, label, link(query, "csv", "CSV"), link(query, "xlsx", "Excel"));
  };
  return el("div", { class: "downloads" }, answers.map(row));
}
