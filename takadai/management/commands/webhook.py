"""`takadai webhook`: adds, removes and lists webhook URLs."""

import re
import secrets
from argparse import ArgumentParser
from typing import Any

from geo.errors import TakadaiError
from geo.text import say
from incidents.models import Webhook
from takadai.management import base


class Command(base.Command):
    help = "Add, remove or list the addresses that are told of warnings, orders and shelters."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("action", choices=["add", "remove", "list"])
        parser.add_argument("url", nargs="?", default="", metavar="URL")

    def handle(self, action: str, url: str, **options: Any) -> None:
        if action == "list":
            self.print_table(["url", "last fault"], Webhook.objects.values_list("url", "last_fault"))
        elif not re.fullmatch(r"https?://[!-~]+", url):
            raise TakadaiError(
                say("Give an http or https address.", "http か https のアドレスを指定してください。")
            )
        elif action == "add":
            webhook, _ = Webhook.objects.update_or_create(
                url=url, defaults={"secret": secrets.token_urlsafe(32)}
            )
            self.stdout.write(say("Its signing secret: ", "署名の鍵: ") + webhook.secret)
        elif not Webhook.objects.filter(url=url).delete()[0]:
            raise TakadaiError(say(f"{url} is not a webhook.", f"{url} は登録されていません。"))
