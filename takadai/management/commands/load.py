"""`takadai load`: loads a region's TOML file, or the sample city."""

from argparse import ArgumentParser
from typing import Any

from geo.text import say
from takadai import regions
from takadai.management import base


class Command(base.Command):
    help = "Load a region: a TOML file that lists its sources, or `sample` for the fictional city."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("region", nargs="?", metavar="REGION", help="Default: what `serve` would load.")

    def handle(self, region: str | None, **options: Any) -> None:
        if region is None:
            regions.load_defaults(self.console)
            return
        with regions.named(region) as found:
            regions.bring_back(found)
            if not regions.load(found, self.console):
                self.stdout.write(
                    say(f"{found.name} is already loaded.", f"{found.name} は読み込み済みです。")
                )
