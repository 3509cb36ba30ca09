// The map's main question, asked once for every panel that shows a part of the answer.

import { address, get, Question } from "./api.js";
import { el, fill, loading, note } from "./dom.js";
import { exactMetres, say } from "./text.js";

/** The view's values that say which water a question is about, and the parameters that they come to. */
export const WATER = ["level", "basis", "scenario"];
export const waterOf = ({ level, basis, scenario }) => (scenario ? { scenario } : { level_m: level, basis });

export const waterName = ({ level_m }) =>
  level_m == null ? say("Official map", "公式の浸水想定") : say("Level ", "水位 ") + exactMetres(level_m);

async function atLevel(query) {
  const [towns, facilities] = await Promise.all([get("towns/below", query), get("facilities/below", query)]);
  return { query, towns, facilities };
}

/** `below` answers with a list of {query, towns, facilities}: one, or two when levels are compared. */
export function answers({ view }) {
  const below = new Question((queries) => Promise.all(queries.map(atLevel)));
  view.watch(["jurisdiction", "compare", "data", ...WATER], (state) => {
    const { jurisdiction, compare, basis, scenario } = state;
    const first = { jurisdiction, ...waterOf(state) };
    const queries = scenario || compare == null ? [first] : [first, { ...first, level_m: compare }];
    below.ask(queries, `${jurisdiction} ${scenario ?? basis}`);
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

const unavailable = () =>
  note(say("Not available until the request succeeds.", "取得に失敗したため、表示できません。"));

export function downloadRow(label, path, query) {
  const link = (format, name) => el("a", { href: address(path, { ...query, format }), download: true }, name);
  return el("p", {}, label, link("csv", "CSV"), link("xlsx", "Excel"));
}

export function downloads(path, answers) {
  const label = (query) => say(`Download the list (${waterName(query)})`, `${waterName(query)} の一覧を保存`);
  return el(
    "div",
    { class: "downloads" },
    answers.map(({ query }) => downloadRow(label(query), path, query)),
  );
}
