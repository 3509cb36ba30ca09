// Follows an office's warnings, and remembers which of them have been seen.

import { get, send } from "../shared/api.js";
import { poll } from "../shared/live.js";

const gravity = (warning) => [warning.area_code, warning.class, warning.wave_m, warning.lower_bound].join();

export class Watch {
  alarms = [];
  requests = [];
  /** "loading", "live", "unknown", "signed-out" or "no-answer". */
  contact = "loading";
  note = null;
  heardAt = null;
  #asked;
  #office;
  #changed;
  // Seen on this page, even if the server could not be told.
  #seen = new Set();

  /** `asked` names a drill, or is empty for what is real. */
  constructor(asked, office, changed) {
    [this.#asked, this.#office, this.#changed] = [asked, office, changed];
    this.refresh = poll(
      () => this.#ask(),
      (answer) => this.#hear(answer),
    );
    this.refresh();
  }

  get sounding() {
    return this.alarms.filter(({ alarm }) => !this.#seen.has(alarm));
  }

  acknowledge() {
    const sounding = this.sounding;
    if (!sounding.length) return;
    for (const each of sounding) this.#remember(each);
    this.#changed();
    const alarms = sounding.map(({ alarm }) => alarm);
    return send("POST", "alarms", { ...this.#asked, alarms }).then(this.refresh, this.refresh);
  }

  #remember({ alarm, warning }) {
    this.#seen.add(alarm).add(gravity(warning));
  }

  async #ask() {
    const answer = await get("alarms", this.#asked).then(
      (found) => ({ ...found, contact: found.known ? "live" : "unknown" }),
      (error) => this.#askAsThePublic(error),
    );
    this.heardAt = Date.now();
    return answer;
  }

  /** Signed out, or with the database down, the public answer still tells of real warnings. */
  async #askAsThePublic(error) {
    if (this.#asked.drill) throw error;
    const { results, unknown } = await get("warnings", { jurisdiction: this.#office });
    return {
      alarms: results.map((warning) => ({ alarm: gravity(warning), warning })),
      urgent_requests: [],
      note: unknown[0]?.note,
      contact: error.status === 401 ? "signed-out" : unknown.length ? "unknown" : "live",
    };
  }

  #hear(answer) {
    this.contact = answer?.contact ?? "no-answer";
    if (answer) {
      [this.alarms, this.requests, this.note] = [answer.alarms, answer.urgent_requests, answer.note];
      const seen = this.alarms.filter((each) => each.acknowledged_by || this.#seen.has(each.alarm));
      this.#seen.clear();
      for (const each of seen) this.#remember(each);
    }
    this.#changed();
  }
}
