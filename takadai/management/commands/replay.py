"""`takadai replay`: starts a drill that plays back JMA telegrams."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from geo.api.fields import JurisdictionField, Number, Query
from geo.text import say
from incidents.importers import content_of
from incidents.jma import bulletins
from takadai.management import base


class Replay(Query):
    speed = Number(0.01, 100_000, default=1, help_text="How many times faster than it happened.")
    jurisdiction = JurisdictionField(default=None, help_text="Whose drill it is. Default: everyone's.")


class Command(base.Command):
    help = "Start a new drill that plays JMA telegrams in their order, at any speed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        base.add_flags(parser, Replay)

    def handle(self, files: list[Path], **options: Any) -> None:
        asked = Replay.check(base.given(options, Replay))
        bulletins.replay(
            [content_of(path) for path in files], asked["speed"], "replay", asked["jurisdiction"]
        )
        self.stdout.write(
            say(
                "The drill has begun. Open /duty/?drill=1.",
                "訓練を開始しました。/duty/?drill=1 を開いてください。",
            )
        )
