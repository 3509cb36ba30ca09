// The bar at the top of every staff page. A warning sounds here until someone in the office acknowledges it.

import { button, byId, el, fill } from "../shared/dom.js";
import { warningWords } from "../shared/live.js";
import { CLASSES, lang, say } from "../shared/text.js";
import { clockTime } from "../shared/times.js";
import { Siren } from "./siren.js";
import { Watch } from "./watch.js";

const TEST_MS = 15_000;
const TITLE_MARK = /^‼ .*? ‼ /;

const bar = byId("warning-bar");
const dialog = el("dialog", { id: "alarm", role: "alertdialog", "aria-labelledby": "alarm-title" });
const { office, drillOf, page } = bar.dataset;
// The real duty screen is where a warning sends the officer, so nothing covers it.
const interrupts = page !== "duty" || Boolean(drillOf);
let [testTimer, notified] = [null, ""];

const siren = new Siren(draw);
const real = new Watch({}, office || null, draw);
const drill = drillOf && new Watch({ drill: true, jurisdiction: drillOf }, office || null, draw);
const watches = [real, drill].filter(Boolean);

function warningLine({ warning }, isDrill) {
  return el(
    "p",
    { class: `warned ${isDrill ? "practice" : warning.class}` },
    isDrill && el("b", {}, say("DRILL", "【訓練】")),
    !isDrill && drill && el("b", {}, say("REAL", "【実際の発表】")),
    el("b", {}, CLASSES[warning.class]),
    warningWords(warning),
  );
}

const acknowledgement = (watch) =>
  button(say("Seen. Stop the sound", "確認した（音を止める）"), () => watch.acknowledge(), {
    class: "acknowledge",
    "data-key": watch === real ? "real" : "drill",
  });

function warnings(watch) {
  return (
    watch.alarms.length > 0 &&
    el(
      "div",
      { class: watch.sounding.length ? "warnings sounding" : "warnings" },
      el(
        "div",
        {},
        watch.alarms.map((each) => warningLine(each, watch === drill)),
      ),
      watch.sounding.length > 0 && acknowledgement(watch),
    )
  );
}

function contact() {
  const doubt = (...words) => el("span", { class: "doubt" }, words);
  const back = new URLSearchParams({ next: location.pathname + location.search, lang });
  const seen = real.alarms.find((each) => each.acknowledged_by);
  if (real.contact === "loading") return say("Asking for warnings…", "警報を確認しています…");
  if (real.contact === "signed-out")
    return doubt(
      say("You are signed out, so nothing can be saved. ", "ログアウトしています。操作は保存できません。"),
      el("a", { href: `/accounts/login/?${back}` }, say("Sign in", "ログインする")),
      " ",
      real.note,
    );
  if (real.contact === "no-answer")
    return doubt(
      say(
        "The server does not answer, so warnings are not known.",
        "サーバーに接続できず、警報の状況は不明です。",
      ),
      real.heardAt &&
        say(` Last heard at ${clockTime(real.heardAt)}.`, `最終受信 ${clockTime(real.heardAt)}`),
    );
  if (real.contact === "unknown" && real.alarms.length)
    return doubt(
      say(
        "JMA's feed is not being received, so this warning may have changed.",
        "気象庁の情報を自動受信できていません。上の警報は変わっているおそれがあります。",
      ),
    );
  if (real.contact === "unknown") return doubt(real.note);
  if (seen) return say("Seen by ", "確認: ") + `${seen.acknowledged_by} ${clockTime(seen.acknowledged_at)}`;
  if (real.alarms.length) return null;
  return drill
    ? say("No real tsunami warning.", "実際の津波警報・注意報は出ていません。")
    : say("No tsunami warning. Receiving JMA's feed.", "津波警報・注意報なし（気象庁から受信中）");
}

const request = ({ text, from_name, at, url }, isDrill) =>
  el(
    "p",
    { class: "request" },
    el("b", {}, isDrill && say("DRILL ", "【訓練】"), say("Urgent request", "緊急の要請")),
    el("a", { href: `${url}&lang=${lang}` }, `${clockTime(at)} ${from_name} ${text}`),
  );

function notify(title, body) {
  if (window.Notification?.permission !== "granted") return;
  try {
    const shown = new Notification(title, { body, tag: "takadai", renotify: true, requireInteraction: true });
    shown.addEventListener("click", () => window.focus());
  } catch {
    // Phones allow notifications only from a service worker. The sound and the title remain.
  }
}

function endTest() {
  clearTimeout(testTimer);
  testTimer = null;
  draw();
}

async function test() {
  testTimer = setTimeout(endTest, TEST_MS);
  draw();
  await window.Notification?.requestPermission();
  notify(say("Takadai: a test", "Takadai の通知テスト"), say("This is no warning.", "警報ではありません。"));
}

function interrupt() {
  if (!interrupts || !real.sounding.length) return dialog.close();
  const toDuty = async () => {
    await real.acknowledge();
    location.assign(`/duty/?lang=${lang}`);
  };
  fill(
    dialog,
    el(
      "h2",
      { id: "alarm-title" },
      drill ? say("This is not the drill", "これは訓練ではありません") : say("From JMA", "気象庁の発表"),
    ),
    real.alarms.map((each) => warningLine(each, false)),
    el(
      "div",
      {},
      button(say("Go to the real duty screen", "本番の当直画面へ"), toDuty, {
        class: "go-on",
        "data-key": "duty",
      }),
      acknowledgement(real),
    ),
  );
  if (!dialog.open) dialog.showModal();
}

function announce() {
  const watch = watches.find((each) => each.sounding.length);
  const warning = watch?.sounding[0].warning;
  const name = warning && (watch === drill ? say("DRILL ", "【訓練】") : "") + CLASSES[warning.class];
  const mark = name ?? (testTimer && say("Test", "テスト"));
  document.title = (mark ? `‼ ${mark} ‼ ` : "") + document.title.replace(TITLE_MARK, "");
  siren.sound(Boolean(mark));
  const sounding = watch?.sounding.map(({ alarm }) => alarm).join() ?? "";
  if (sounding && sounding !== notified) notify(name, warningWords(warning));
  notified = sounding;
}

function draw() {
  fill(
    byId("bar-warnings"),
    watches.map(warnings),
    watches.map((watch) => watch.requests.map((each) => request(each, watch === drill))),
  );
  fill(byId("bar-contact"), contact());
  byId("bar-muted").hidden = siren.allowed;
  byId("alarm-test").textContent = testTimer
    ? say("Stop the test", "テストを止める")
    : say("Test the alarm", "警報音を試す");
  interrupt();
  announce();
}

bar.after(dialog);
dialog.addEventListener("cancel", (event) => event.preventDefault());
dialog.addEventListener("close", interrupt);
byId("alarm-test").addEventListener("click", () => (testTimer ? endTest() : test()));
// The duty screen says so when its officer acts on the warning.
document.addEventListener("warning-seen", () => (drill || real).acknowledge());
new Worker(new URL("ticker.js", import.meta.url)).addEventListener("message", () => {
  if (document.hidden) for (const watch of watches) watch.refresh();
});
draw();
