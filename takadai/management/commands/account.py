"""`takadai account`: manages staff accounts and their API tokens."""

import getpass
import sys
from argparse import ArgumentParser
from typing import Any

from django.db import transaction
from django.utils import translation

from geo.accounts import manage_accounts
from geo.accounts.change_log import COMMAND_LINE
from geo.accounts.models import Account
from geo.errors import BadValue, TakadaiError
from geo.imports.engine import Options
from geo.text import language, say
from takadai.management import base

ACTIONS = {
    "add": "Make an account.",
    "password": "Set a new password, and enable the account.",
    "token": "Print a new API token. It is shown only once.",
    "revoke": "Revoke the account's tokens.",
    "disable": "Shut the account out, and revoke its tokens.",
}


class Command(base.Command):
    help = "Make staff accounts and their API tokens."

    def add_arguments(self, parser: ArgumentParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True, metavar="ACTION")
        named = {action: actions.add_parser(action, help=text) for action, text in ACTIONS.items()}
        actions.add_parser("list", help="List the accounts and their tokens.")
        for sub in named.values():
            sub.add_argument("name", metavar="NAME")
        role = named["add"].add_mutually_exclusive_group(required=True)
        role.add_argument("--jurisdiction", metavar="CODE", help="The government whose data it may change.")
        role.add_argument("--admin", action="store_true", help="It may change everything.")
        for action in ("add", "password"):
            named[action].add_argument("--password-stdin", action="store_true", help="Read it, not prompt.")
        named["token"].add_argument("--label", default="", help="What the token is for.")
        named["revoke"].add_argument("--token", type=int, metavar="NUMBER", help="Only this one.")

    def handle(self, action: str, **options: Any) -> None:
        with translation.override(language.get()):
            getattr(self, f"do_{action}")(**options)

    def do_add(
        self, name: str, jurisdiction: str | None, admin: bool, password_stdin: bool, **_: Any
    ) -> None:
        password = read_password(password_stdin)
        with transaction.atomic():
            government = Options.check({"jurisdiction": jurisdiction}).get("jurisdiction")
            manage_accounts.save(
                COMMAND_LINE, Account(username=name, jurisdiction=government, admin=admin), password
            )
        self.stdout.write(
            say(
                f"{name} can sign in at /accounts/login/.",
                f"{name} は /accounts/login/ からログインできます。",
            )
        )

    def do_password(self, name: str, password_stdin: bool, **_: Any) -> None:
        account = find(name)
        account.is_active = True
        manage_accounts.save(COMMAND_LINE, account, read_password(password_stdin))
        self.stdout.write(say("The password is set.", "パスワードを設定しました。"))

    def do_token(self, name: str, label: str, **_: Any) -> None:
        account = find(name)
        if not account.is_active:
            raise TakadaiError(say(f"{name} is disabled.", f"{name} は無効です。"))
        self.stdout.write(manage_accounts.issue_token(COMMAND_LINE, account, label))

    def do_revoke(self, name: str, token: int | None = None, **_: Any) -> None:
        tokens = [each for each in find(name).tokens.all() if token in (None, each.pk)]
        if token is not None and not tokens:
            raise TakadaiError(
                say(f"{name} has no token {token}.", f"{name} にトークン {token} はありません。")
            )
        for each in tokens:
            manage_accounts.revoke(COMMAND_LINE, each)
        self.stdout.write(
            say(f"Tokens revoked: {len(tokens)}.", f"トークンを {len(tokens)} 件失効させました。")
        )

    def do_disable(self, name: str, **_: Any) -> None:
        account = find(name)
        account.is_active = False
        manage_accounts.save(COMMAND_LINE, account)
        self.do_revoke(name)

    def do_list(self, **_: Any) -> None:
        self.print_table(
            say("name jurisdiction state tokens", "ユーザー名 団体 状態 トークン").split(),
            (
                [
                    account.username,
                    account.jurisdiction_id or say("(administrator)", "（管理者）"),
                    say("active", "有効") if account.is_active else say("disabled", "無効"),
                    ", ".join(f"{token.pk} {token.label}".strip() for token in account.tokens.all()),
                ]
                for account in Account.objects.prefetch_related("tokens")
            ),
        )


def find(name: str) -> Account:
    if account := Account.objects.filter(username=Account.normalize_username(name)).first():
        return account
    raise TakadaiError(say(f"There is no account {name}.", f"アカウント {name} はありません。"))


def read_password(from_stdin: bool) -> str:
    if from_stdin:
        return sys.stdin.readline().rstrip("\r\n")
    if not sys.stdin.isatty():
        raise BadValue(
            say(
                "With no terminal, pass --password-stdin.",
                "端末がないときは --password-stdin を指定してください。",
            )
        )
    try:
        password = getpass.getpass(say("Password: ", "パスワード: "))
        again = getpass.getpass(say("Again: ", "もう一度: "))
    except EOFError:
        raise KeyboardInterrupt from None
    if password != again:
        raise BadValue(say("The passwords differ.", "パスワードが一致しません。"))
    return password
