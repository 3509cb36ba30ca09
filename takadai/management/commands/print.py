"""`takadai print`: writes a hazard map PDF, or the table of towns below a level as xlsx."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings

from geo.errors import BadParameter
from geo.text import LANGUAGES, say, speaking
from layers.printing.appendix import appendix
from layers.printing.atlas import book
from layers.printing.hazard_map import hazard_map
from layers.printing.subject import MapQuery, subject_of
from takadai.management import base
from tsunami.views import BelowQuery
from tsunami.water import area_and_water


class Command(base.Command):
    help = "Write a hazard map or an atlas (.pdf), or the plan's table of towns below a level (.xlsx)."
    spellings = {"file": "FILE"}

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="Its ending chooses: .pdf or .xlsx.")
        parser.add_argument(
            "--lang", choices=LANGUAGES, default="ja", help="Of what is printed. Default: ja."
        )
        parser.add_argument("--atlas", action="store_true", help="An overview and district sheets, as PDF.")
        base.add_flags(parser, MapQuery)

    def handle(self, file: Path, lang: str, atlas: bool = False, **options: Any) -> None:
        given = base.given(options, MapQuery)
        if file.suffix.lower() == ".pdf":
            subject = subject_of(asked := MapQuery.check(given))
            with speaking(lang):
                if atlas:
                    content = book.atlas(subject, asked["paper"], settings.SITE_URL)
                else:
                    content = hazard_map(subject, asked["paper"], asked.get("orientation"))
        elif file.suffix.lower() == ".xlsx":
            BelowQuery.refuse_strangers(given | {"atlas": atlas or None}, ".xlsx")
            place, water = area_and_water(BelowQuery.check(given))
            with speaking(lang):
                content = appendix(place, water)
        else:
            raise BadParameter(
                "file", say("Its name must end in .pdf or .xlsx.", "拡張子は .pdf か .xlsx にしてください。")
            )
        try:
            file.write_bytes(content)
        except OSError as error:
            raise BadParameter(
                "file",
                say(
                    f"{file} cannot be written: {error.strerror}.",
                    f"{file} に書き込めません: {error.strerror}",
                ),
            ) from None
        self.stdout.write(say(f"Wrote {file}.", f"{file} に書き出しました。"))
