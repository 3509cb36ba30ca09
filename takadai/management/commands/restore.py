"""`takadai restore`: restores a backup archive."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from geo.text import say
from takadai.backups import create as backups
from takadai.backups import restore
from takadai.management import base


class Command(base.Command):
    help = "Restore a backup: all of it, or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)
        parser.add_argument(
            "--replace", action="store_true", help="Back up the data that is here, then replace it."
        )

    def handle(self, file: Path, replace: bool, **options: Any) -> None:
        manifest = restore.restore(file, replace, self.stdout.write)
        self.stdout.write(
            say(
                f"Restored the data of {manifest.made_at}.",
                f"{manifest.made_at} 時点のデータを復元しました。",
            )
        )
        if manifest.missing:
            self.stderr.write(backups.lacking(manifest))
