// The area on the map: the recommended one, until the officer chooses another or adds or drops towns.

import { get, Question } from "../shared/api.js";

export class Selection {
  #asked;
  #duty;
  #choice = null;
  #add = new Set();
  #drop = new Set();
  #preview = new Question((parameters) => get("orders/preview", parameters));

  /** `asked` gives the parameters that say whose desk it is. */
  constructor(asked) {
    this.#asked = asked;
  }

  /** Whether it differs from what is recommended. */
  get isOwn() {
    return Boolean(this.#choice) || this.isEdited;
  }

  get isEdited() {
    return this.#add.size + this.#drop.size > 0;
  }

  get choice() {
    return this.#choice ?? this.#duty?.next_step.choice ?? (this.#duty?.order ? "order" : null);
  }

  /** {value, error, busy}, as a Question gives it. */
  get state() {
    return this.#preview.state;
  }

  listen(listener) {
    this.#preview.listen(listener);
  }

  retry = () => this.#ask();

  /** Under a new warning, only the towns that were added stay. After a step, nothing does. */
  follow(duty) {
    const before = this.#duty;
    const grounds = (each) => each && [each.situation, each.draft?.summary.level_m].join();
    this.#duty = duty;
    if (before?.follows !== duty.follows) return this.reset();
    if (grounds(before) !== grounds(duty)) {
      this.#choice = null;
      this.#drop.clear();
      this.#ask();
    } else if (before.next_step.choice !== duty.next_step.choice) this.#ask();
  }

  reset = () => this.choose(null);

  choose(choice) {
    this.#choice = choice;
    this.#add.clear();
    this.#drop.clear();
    this.#ask();
  }

  holds(code) {
    if (this.#add.has(code) || this.#drop.has(code)) return this.#add.has(code);
    return Boolean(this.state.value?.touched.includes(code));
  }

  toggle(code) {
    const [from, to] = this.holds(code) ? [this.#add, this.#drop] : [this.#drop, this.#add];
    if (!from.delete(code)) to.add(code);
    this.#ask();
  }

  #ask() {
    const [add, drop] = [this.#add, this.#drop].map((codes) => [...codes].join());
    this.#preview.ask({ ...this.#asked(), choice: this.choice, add, drop }, "area");
  }
}
