"""`takadai backup`: writes the database and the stored files to one archive."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from geo.errors import BadFile, TakadaiError
from geo.text import say
from takadai.backups import create as backups
from takadai.backups import upgrade
from takadai.management import base


class Command(base.Command):
    help = "Write the database and the stored files to one archive, even while serving."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file",
            metavar="FILE",
            nargs="?",
            type=Path,
            help="A new file, or a folder. Default: TAKADAI_HOME/backups.",
        )

    def handle(self, file: Path | None, **options: Any) -> None:
        # A newer release may keep files that this one does not know of.
        upgrade.refuse_newer()
        if file is None or file.is_dir():
            file = backups.fresh_path("takadai", file)
        elif file.exists():
            raise BadFile(
                say(
                    f"{file} exists. Choose a new name.", f"{file} はすでにあります。別の名前にしてください。"
                )
            )
        elif not file.parent.is_dir():
            raise BadFile(
                say(f"There is no folder {file.parent}.", f"フォルダー {file.parent} がありません。")
            )
        manifest = backups.make(file)
        self.stdout.write(say(f"Backed up to {file}", f"バックアップしました: {file}"))
        if manifest.missing:
            raise TakadaiError(backups.lacking(manifest))
