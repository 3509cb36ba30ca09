// The link with which residents take part in a drill.

import { button, el, field, note } from "../shared/dom.js";
import { config } from "../shared/page.js";
import { say } from "../shared/text.js";

const address = `${location.origin}/go/?${new URLSearchParams({ practice: config.practice_token })}`;
const link = el("input", { id: "practice-link", readonly: true, value: address });
const outcome = el("span", { role: "status" });

async function copy() {
  link.select();
  try {
    await navigator.clipboard.writeText(address);
    outcome.textContent = say("Copied.", "コピーしました。");
  } catch {
    // The clipboard needs https, which an office may lack.
    outcome.textContent = say("Press Ctrl+C to copy it.", "Ctrl+C でコピーしてください。");
  }
}

export const practiceLink = () => [
  field(say("Practice link for residents", "住民向けの訓練用リンク"), link),
  el("p", { class: "inline" }, button(say("Copy the link", "リンクをコピー"), copy), outcome),
  note(
    say(
      "For 30 days, anyone with this link sees the latest drill's warnings, orders and shelters, marked as a drill. A real warning replaces them at once.",
      "このリンクを開いた人には、30 日間、最新の訓練の警報・避難情報・避難所が「訓練」と明示して表示されます。実際の警報が出ると、すぐ本番の表示に切り替わります。",
    ),
  ),
];
