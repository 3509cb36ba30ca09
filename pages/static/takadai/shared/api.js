import { lang, say } from "./text.js";

const PATIENCE_MS = 30_000;

export const NO_ANSWER = say("The server did not answer.", "サーバーから応答がありません。");
export const SIGNED_OUT = say(
  "You are signed out. Sign in again from the bar at the top.",
  "ログアウトしています。画面上部の「ログインする」からログインし直してください。",
);
export const OUT_OF_DATE = say(
  "What is shown may be out of date.",
  "表示中の情報は最新でないおそれがあります。",
);

/** One key for each thing to be done, so that a retry does nothing more. randomUUID needs HTTPS, which an office may lack. */
export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

export function address(path, parameters = {}) {
  const given = Object.entries({ ...parameters, lang }).filter(([, value]) => value != null);
  return `/api/v1/${path}/?${new URLSearchParams(given)}`;
}

/** A successful response, or an Error whose message can be shown to the reader. It holds the answer's `body`. */
export async function request(url, options = { signal: AbortSignal.timeout(PATIENCE_MS) }) {
  const response = await fetch(url, options).catch((cause) => {
    throw new Error(NO_ANSWER, { cause });
  });
  if (response.ok) return response;
  const body = await response.json().catch(() => ({}));
  // A parameter's name means nothing to someone who has filled in a form.
  const detail = response.status === 401 ? SIGNED_OUT : body.detail?.replace(`${body.parameter}: `, "");
  const message =
    detail ?? say(`Server error ${response.status}.`, `サーバーエラー（${response.status}）です。`);
  throw Object.assign(new Error(message), { body, status: response.status });
}

/** Writes a form, or JSON. It never gives up waiting: the server would go on to write all the same. */
export async function send(method, path, content, parameters) {
  const headers = { "X-CSRFToken": document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] };
  const form = content instanceof FormData;
  if (!form) headers["Content-Type"] = "application/json";
  const response = await request(address(path, parameters), {
    method,
    headers,
    body: form ? content : JSON.stringify(content),
  });
  return response.status === 204 ? null : response.json();
}

export const get = async (path, parameters) => (await request(address(path, parameters))).json();

/** Every feature of a list, however many pages it takes. */
export async function records(path, parameters) {
  let page = await get(path, { page_size: 5000, ...parameters });
  const features = page.features;
  while (page.next) {
    // Behind a proxy, the server may not know the host that the browser reaches it by.
    const { pathname, search } = new URL(page.next, location.href);
    page = await (await request(pathname + search)).json();
    features.push(...page.features);
  }
  return features;
}

/**
 * A question that is asked again and again, with one request in flight and the last asking always answered.
 *
 * Listeners get {value, error, busy}. While busy, the value is the previous answer about the same subject,
 * so that a list follows a slider without flickering. A new subject or a failure leaves no value.
 */
export class Question {
  #answer;
  #listeners = [];
  #wanted = null;
  #running = false;
  state = { busy: true };

  constructor(answer) {
    this.#answer = answer;
  }

  listen(listener) {
    this.#listeners.push(listener);
    listener(this.state);
  }

  ask(parameters, subject = JSON.stringify(parameters)) {
    const same = subject === this.#wanted?.subject;
    this.#wanted = { parameters, subject };
    this.#tell({ value: same ? this.state.value : undefined, busy: true });
    if (!this.#running) this.#run();
  }

  retry = () => this.ask(this.#wanted.parameters, this.#wanted.subject);

  async #run() {
    const asked = this.#wanted;
    this.#running = true;
    const outcome = await this.#answer(asked.parameters).then(
      (value) => ({ value }),
      (error) => ({ error }),
    );
    const busy = asked !== this.#wanted;
    this.#running = false;
    if (busy) this.#run();
    if (asked.subject === this.#wanted.subject) this.#tell({ ...outcome, busy });
  }

  #tell(state) {
    this.state = state;
    for (const listener of this.#listeners) listener(state);
  }
}
