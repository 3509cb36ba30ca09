// Above the list of tasks: the download of this place while it runs, or how it failed.

import { get } from "../shared/api.js";
import { byId, el, fill, note } from "../shared/dom.js";
import { poll } from "../shared/live.js";
import { config } from "../shared/page.js";
import { lang, say } from "../shared/text.js";

const details = el(
  "a",
  { href: `/staff/add/?${new URLSearchParams({ jurisdiction: config.start, lang })}` },
  say("Details", "くわしく見る"),
);
const RUNNING = say(
  "Public data is being downloaded. This page updates when it is done. ",
  "公開データをダウンロードしています。終わると、このページは自動で更新されます。",
);
const FAILED = say(
  "Some public data could not be downloaded. Try again, or import your own files. ",
  "ダウンロードできなかった公開データがあります。もう一度試すか、手元のファイルを取り込んでください。",
);
let wasRunning = false;

function show(found) {
  if (!found) return;
  const latest = found.results.find(({ jurisdiction }) => jurisdiction === config.start);
  const running = latest?.state === "running";
  if (wasRunning && !running) return location.reload();
  wasRunning = running;
  fill(
    byId("addition"),
    running && [
      el("p", { class: "notice" }, RUNNING, details),
      el("progress", { value: latest.share, "aria-label": say("Download", "ダウンロード") }),
      note(latest.doing),
    ],
    latest?.state === "failed" && el("p", { class: "notice refused" }, FAILED, details),
  );
}

poll(() => get("additions", { limit: 20 }), show)();
