"""`takadai set`: declares scenarios, zones, high tides, groups, forecast areas, staffing levels and deadlines."""

from argparse import ArgumentParser
from typing import Any

from geo.imports import declarations
from geo.text import say
from takadai.management import base


class Command(base.Command):
    help = (
        "Declare a scenario, its zone, a high tide, a group, forecast areas, a staffing level or a deadline."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        kinds = parser.add_subparsers(dest="kind", required=True, metavar="KIND")
        for kind, declaration in declarations.declarations().items():
            base.add_flags(kinds.add_parser(kind, help=declaration.apply.__doc__), declaration.facts)

    def handle(self, kind: str, **options: Any) -> None:
        record = declarations.declare(kind, base.given(options, declarations.declarations()[kind].facts))
        self.stdout.write(say(f"Saved: {record}", f"保存しました: {record}"))
