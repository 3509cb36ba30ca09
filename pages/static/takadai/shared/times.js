// Times as Japan's clocks show them, whatever the browser's own zone.
import { lang } from "./text.js";

const inJapan =
  (options, locale = lang) =>
  (stamp) =>
    new Date(stamp).toLocaleString(locale, { ...options, timeZone: "Asia/Tokyo" });

export const clockTime = inJapan({ timeStyle: "short" });
export const when = inJapan({
  month: "numeric",
  day: "numeric",
  hour: "2-digit",
  minute: "2-digit",
  hourCycle: "h23",
});
export const dateAndTime = inJapan({ dateStyle: "medium", timeStyle: "short" });

/** The value of a datetime-local input. Swedish writes a date in that order. */
export const inputTime = (stamp) => inJapan({}, "sv")(stamp).slice(0, 16).replace(" ", "T");

/** Minutes and seconds from `now`, in milliseconds, until a time; null once it has come. */
export function timeLeft(stamp, now) {
  const seconds = Math.floor((Date.parse(stamp) - now) / 1000);
  return seconds > 0 ? `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}` : null;
}
