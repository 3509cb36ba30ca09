// What the phone keeps: the last answer, and what was last in force. Practice is kept apart, until its tab closes.

import { practiceToken } from "./practice.js";

const KEY = "takadai-last-answer";

/** Storage can be switched off, and the page must work all the same. */
function withStorage(use) {
  try {
    return practiceToken() ? use(sessionStorage, `${KEY}:${practiceToken()}`) : use(localStorage, KEY);
  } catch {
    return null;
  }
}

/** `seenAt` is when the reader was last taken to be at the result's spot. */
export function keep({ result, live, seenAt }) {
  withStorage((storage, key) => storage.setItem(key, JSON.stringify({ result, live, seenAt })));
}

/** An earlier release kept something else under the same key, which reads as nothing. */
export function recall() {
  const { result, live, seenAt } = withStorage((storage, key) => JSON.parse(storage.getItem(key))) ?? {};
  return { result: result ?? null, live: live ?? null, seenAt: seenAt ?? 0 };
}
