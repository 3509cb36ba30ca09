import { button, byId, el } from "./dom.js";

export class Tabs {
  #view;
  #tabs = [];

  constructor(view) {
    this.#view = view;
  }

  /** Adds a tab to the side panel, and returns the element to fill. */
  add(name, label) {
    const tab = button(label, () => this.#view.set({ tab: name }), {
      id: `${name}-tab`,
      role: "tab",
      "aria-controls": name,
      onkeydown: (event) => this.#step(name, { ArrowLeft: -1, ArrowRight: 1 }[event.key]),
    });
    const panel = el("div", { id: name, role: "tabpanel", "aria-labelledby": tab.id, tabindex: 0 });
    byId("tabs").append(tab);
    byId("tab-panels").append(panel);
    this.#tabs.push({ name, tab, panel });
    return panel;
  }

  /** Tells the watcher whether a tab is open: when that changes, and while it is open, when the named values do. */
  watch(names, tab, watcher) {
    let was;
    const isOpen = () => this.#view.state.tab === tab;
    this.#view.watch(["tab"], () => isOpen() !== was && watcher((was = isOpen())));
    this.#view.watch(names, () => isOpen() && watcher(true));
  }

  /** Opens the tab that the address names, else `first`. */
  show(first = this.#tabs[0].name) {
    this.#view.declare("tab", first, (text) => this.#tabs.find(({ name }) => name === text)?.name);
    this.#view.watch(["tab"], (state) => {
      for (const { name, tab, panel } of this.#tabs) {
        panel.hidden = name !== state.tab;
        tab.tabIndex = panel.hidden ? -1 : 0;
        tab.setAttribute("aria-selected", !panel.hidden);
      }
    });
    this.#view.announce("tab");
  }

  #step(from, by) {
    if (!by) return;
    const index = this.#tabs.findIndex(({ name }) => name === from);
    const { name, tab } = this.#tabs.at((index + by) % this.#tabs.length);
    this.#view.set({ tab: name });
    tab.focus();
  }
}

/** Buttons that choose between a few values of the view: `options` are [value, label] pairs. */
export function switcher(view, name, options, label) {
  const buttons = options.map(([value, words]) => button(words, () => view.set({ [name]: value })));
  view.watch([name], (state) =>
    buttons.forEach((one, index) => one.setAttribute("aria-pressed", options[index][0] === state[name])),
  );
  return el("div", { class: "presets", role: "group", "aria-label": label }, buttons);
}
