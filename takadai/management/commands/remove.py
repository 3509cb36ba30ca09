"""`takadai remove`: deletes the sample city or any other place, after a backup."""

from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from geo.models import Jurisdiction
from geo.text import say
from takadai import removal
from takadai.backups import create as backups
from takadai.management import base


class Command(base.Command):
    help = "Delete a place and all that is loaded for it, after a backup. The sample city is 99201."
    spellings = {"jurisdiction": "CODE"}

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("code", metavar="CODE", help="A municipality, a prefecture, or a group's slug.")

    def handle(self, code: str, **options: Any) -> None:
        place = Jurisdiction.objects.find(code)
        removal.refuse_if_busy(place)
        path = backups.fresh_path(f"before-removing-{place.code}")
        backups.make(path)
        kept = removal.remove(place)
        self.stdout.write(say(f"Removed {place}.", f"{place}を削除しました。"))
        if names := ", ".join(each.name for each in kept):
            self.stdout.write(
                say(
                    f"The name of {names} stays, because accounts, orders or records refer to it.",
                    f"アカウントや発令の記録が残っているため、{names}の名称だけは残しています。",
                )
            )
        self.stdout.write(
            say("To undo it: ", "元に戻すには: ") + f"{settings.COMMAND} restore {path} --replace"
        )
