"""`takadai add`: downloads and loads the public data of a municipality or a prefecture."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from rich.progress import Progress

from geo.errors import TakadaiError
from geo.models import Town
from geo.text import say
from takadai import regions
from takadai.add_place import place_names
from takadai.management import base


class TerminalTeller:
    def __init__(self, bar: Progress) -> None:
        self.bar = bar
        self.title = ""

    def say(self, line: str) -> None:
        self.bar.console.print(line)

    def progress(self, title: str, done: int = 0, total: int | None = None) -> None:
        if title != self.title:
            for task in self.bar.task_ids:
                self.bar.remove_task(task)
            self.title = title
            self.task = self.bar.add_task(title, total=total)
        self.bar.update(self.task, completed=done, total=total)


class Command(base.Command):
    help = (
        "Download and load a municipality or a prefecture: towns, terrain, shelters, block points, roads, "
        "the official inundation map, the census mesh and buildings."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("place", metavar="PLACE", help="Its code or its name: 14203, or 平塚市.")
        parser.add_argument(
            "--save", type=Path, metavar="DIR", help="Load nothing, but write a region folder."
        )
        parser.add_argument(
            "--pbf",
            type=Path,
            metavar="FILE",
            help="An OpenStreetMap extract to read in place of Overpass. A prefecture needs one.",
        )

    def handle(self, place: str, save: Path | None, pbf: Path | None = None, **options: Any) -> None:
        from takadai.add_place.addition import Addition

        government = place_names.find(place)
        with regions.progress_bar(self.console) as bar:
            addition = Addition(government, TerminalTeller(bar), pbf=pbf)
            if save:
                addition.save(save)
            else:
                addition.load()
        if save:
            self.stdout.write(
                say("On the other machine, run: ", "持ち込み先で次を実行します: ") + f"takadai load {save}"
            )
        elif Town.objects.filter(code__startswith=government.code[: 3 if government.parent else 2]).exists():
            site = f"{settings.SITE_URL}/"
            self.stdout.write(
                say("Once Takadai is serving, its map is at ", "地図（起動中に開けます）: ")
                + f"{site}?jurisdiction={government.code}"
            )
            self.stdout.write(
                say("What it still needs: ", "次にすること: ")
                + f"{site}readiness/?jurisdiction={government.code}"
            )
        if addition.failed:
            raise TakadaiError(addition.failure())
