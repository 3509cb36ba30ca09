// A sortable table. Columns are {key, label, value(row), show(row)}; the first names the row.

import { button, el } from "./dom.js";
import { count, lang, say } from "./text.js";

// More rows than this cannot be redrawn as fast as a slider moves.
const FIRST_ROWS = 100;
const names = new Intl.Collator(lang, { numeric: true });

export class Table {
  #expanded = false;
  #view;
  #name;
  #redraw;

  /** The order is the view's value `name`: a column's key, with "-" before it for descending. */
  constructor(view, name, redraw) {
    this.#view = view;
    this.#name = name;
    this.#redraw = redraw;
  }

  draw(caption, columns, rows) {
    const order = this.#view.state[this.#name];
    const sign = order.startsWith("-") ? -1 : 1;
    const by = columns.find(({ key }) => key === order.replace("-", "")) ?? columns[0];
    const sorted = rows.toSorted((a, b) => compare(by.value(a), by.value(b), sign));
    const shown = this.#expanded ? sorted : sorted.slice(0, FIRST_ROWS);
    const cell = (row) => (column, index) =>
      el(index ? "td" : "th", { scope: !index && "row" }, column.show(row));
    return [
      el(
        "table",
        { "aria-label": caption },
        el(
          "thead",
          {},
          el(
            "tr",
            {},
            columns.map((column) => this.#header(column, column === by && sign)),
          ),
        ),
        el(
          "tbody",
          {},
          shown.map((row) => el("tr", {}, columns.map(cell(row)))),
        ),
      ),
      shown.length < rows.length &&
        button(say(`Show all ${count(rows.length)}`, `${count(rows.length)} 件すべてを表示`), this.#expand, {
          class: "more",
        }),
    ];
  }

  #expand = () => {
    this.#expanded = true;
    this.#redraw();
  };

  #header({ key, label, largestFirst }, sign) {
    const descending = sign ? sign > 0 : largestFirst;
    const sort = () => this.#view.set({ [this.#name]: descending ? `-${key}` : key });
    const attributes = { scope: "col", "aria-sort": sign && (sign > 0 ? "ascending" : "descending") };
    return el("th", attributes, button(label, sort, { "data-key": key }));
  }
}

/** Missing values come last in either direction. */
function compare(a, b, sign) {
  if (a == null || b == null) return (a == null) - (b == null);
  return sign * (typeof a === "string" ? names.compare(a, b) : a - b);
}

/** A named group of rows that opens on request, and stays as the reader left it when redrawn. */
export class Fold {
  #open = false;

  constructor(name) {
    this.name = name;
  }

  draw(title, rows, drawRow) {
    if (!rows.length) return null;
    const list = el("ul", { class: "rows" });
    const drawRows = () => list.replaceChildren(...rows.map((row) => el("li", {}, drawRow(row))));
    const ontoggle = ({ target }) => {
      this.#open = target.open;
      if (target.open && !list.firstChild) drawRows();
    };
    if (this.#open) drawRows();
    const summary = el("summary", { "data-key": this.name }, title, " ", el("b", {}, count(rows.length)));
    return el("details", { id: this.name, class: "fold", open: this.#open, ontoggle }, summary, list);
  }
}
