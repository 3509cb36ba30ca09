// The accounts page: anyone's own password, and for an administrator everyone's accounts.

import { present } from "../shared/answers.js";
import { get, Question, send } from "../shared/api.js";
import { button, byId, choices, el, failure, field, fill, tag } from "../shared/dom.js";
import { config } from "../shared/page.js";
import { say } from "../shared/text.js";
import { dateAndTime } from "../shared/times.js";
import { Outcome, saveButton } from "./forms.js";

const ADMINISTRATOR = say("Administrator (may change everything)", "管理者（すべて変更できます）");
const RULE = say(
  "Eight characters or more, and not only digits.",
  "8文字以上にしてください。数字だけのものは使えません。",
);

const password = (name, autocomplete = "new-password") =>
  el("input", { name, type: "password", autocomplete, required: true });

/** `write` is given the form's values, and returns what to tell the user. */
function form(outcome, fields, label, write) {
  const onsubmit = outcome.saving(async () => {
    const told = await write(Object.fromEntries(new FormData(node)));
    node.reset();
    return told;
  });
  const node = el(
    "form",
    { class: "stack", onsubmit },
    el("div", { class: "fields wide" }, fields),
    el("p", {}, saveButton(label)),
  );
  return node;
}

function ownPassword(node) {
  const outcome = new Outcome();
  const fields = [
    field(say("Current password", "現在のパスワード"), password("current", "current-password")),
    field(say("New password", "新しいパスワード"), password("password"), RULE),
    field(say("Once more", "もう一度入力"), password("again")),
  ];
  const write = async ({ again, ...given }) => {
    if (again !== given.password)
      throw new Error(say("The passwords differ.", "2つのパスワードが一致しません。"));
    await send("POST", "me/password", given);
    return say("Your password is changed.", "パスワードを変更しました。");
  };
  node.append(form(outcome, fields, say("Change the password", "パスワードを変更"), write), outcome.node);
}

function newAccount(node, accounts) {
  const outcome = new Outcome(accounts.retry);
  const roles = [...config.assignable, ["", ADMINISTRATOR]];
  const fields = [
    field(
      say("Account name", "ユーザー名"),
      el("input", { name: "username", autocomplete: "off", required: true }),
      say(
        "Letters of any script, digits and @ . + - _. No spaces.",
        "漢字・かな・英数字と @ . + - _ が使えます。空白は使えません。",
      ),
    ),
    field(say("First password", "最初のパスワード"), password("password"), RULE),
    field(
      say("May change the data of", "担当する団体"),
      el("select", { name: "jurisdiction" }, choices(roles, roles[0][0])),
    ),
  ];
  const write = async (given) => {
    await send("POST", "accounts", { ...given, admin: !given.jurisdiction });
    return say(
      `${given.username} can now sign in.`,
      `${given.username} を追加しました。「職員用」からログインできます。`,
    );
  };
  node.append(form(outcome, fields, say("Add the account", "アカウントを追加"), write), outcome.node);
}

function accountRow(outcome, me, { username, jurisdiction_name, is_active, last_login }) {
  const change = (facts) => send("POST", `accounts/${encodeURIComponent(username)}`, facts);
  const resetting = el("div");
  const reset = async (given) => {
    await change(given);
    return say(`The password of ${username} is set.`, `${username} のパスワードを設定しました。`);
  };
  const toggle = outcome.saving(async () => {
    await change({ is_active: !is_active });
    return is_active
      ? say(`${username} is disabled.`, `${username} を無効にしました。`)
      : say(`${username} is enabled.`, `${username} を有効にしました。`);
  });
  const openReset = () =>
    fill(
      resetting,
      form(
        outcome,
        field(say("New password", "新しいパスワード"), password("password"), RULE),
        say("Set it", "設定する"),
        reset,
      ),
    );
  const seen = last_login
    ? say("last in ", "最終ログイン ") + dateAndTime(last_login)
    : say("never signed in", "未ログイン");
  return el(
    "li",
    { class: "stack" },
    el(
      "div",
      { class: "inline" },
      el(
        "span",
        {},
        el("b", {}, username),
        !is_active && tag(say("Disabled", "無効")),
        el("small", {}, `${jurisdiction_name ?? ADMINISTRATOR} · ${seen}`),
      ),
      username !== me &&
        el(
          "span",
          { class: "inline" },
          button(say("Set a password", "パスワードを再設定"), openReset),
          button(is_active ? say("Disable", "無効にする") : say("Enable", "有効にする"), toggle),
        ),
    ),
    resetting,
  );
}

ownPassword(byId("own-password"));
if (config.admin) {
  const accounts = new Question(() => Promise.all([get("accounts"), get("me")]));
  const outcome = new Outcome(accounts.retry);
  const list = el("div");
  const draw = ([{ results }, me]) =>
    el(
      "ul",
      { class: "rows" },
      results.map((each) => accountRow(outcome, me.username, each)),
    );
  present(accounts, list, draw, ({ message }) => failure(message, accounts.retry));
  byId("accounts").append(list, outcome.node);
  newAccount(byId("new-account"), accounts);
  accounts.ask();
}
