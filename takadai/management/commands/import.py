"""`takadai import`: imports towns, terrain, zones, shelters or other files."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import orjson

from geo.errors import BadParameter, TakadaiError
from geo.imports import engine
from geo.text import say
from takadai.management import base, wording

PREVIEW_COLUMNS = 8
FIRST = ("name", "tsunami", "tsunami_building", "capacity", "floors", "refuge_height_m", "refuge_level_m")


class Command(base.Command):
    help = "Import towns, terrain, zones, shelters or other files: all of them, or nothing."
    spellings = {"columns": "--column"}

    def add_arguments(self, parser: ArgumentParser) -> None:
        kinds = parser.add_subparsers(dest="kind", required=True, metavar="KIND")
        for kind, importer in sorted(engine.importers().items()):
            sub = kinds.add_parser(kind, help=importer.run.__doc__)
            sub.add_argument("files", nargs="+", type=Path, metavar="FILE")
            sub.add_argument("--dry-run", action="store_true", help="Show what would be imported.")
            sub.add_argument("--format", choices=["text", "json"], default="text")
            sub.add_argument(
                "--column", action="append", default=[], metavar="KEY=HEADER", help="Match a column."
            )
            base.add_flags(sub, importer.options, leave_out=["columns"])

    def handle(self, kind: str, files: list[Path], dry_run: bool, column: list[str], **options: Any) -> None:
        if not all("=" in pair for pair in column):
            raise BadParameter(
                "columns", say("Write it as KEY=HEADER: name=施設名.", "name=施設名 の形で指定します。")
            )
        told = base.given(options, engine.importers()[kind].options)
        told["columns"] = dict(pair.split("=", 1) for pair in column)
        report = engine.import_files(kind, files, told, dry_run)
        refused = report.rejected and not told["skip_bad_rows"]
        if options["format"] == "json":
            self.stdout.write(orjson.dumps(report, option=orjson.OPT_INDENT_2).decode())
        elif not refused:
            self.describe(report, dry_run)
        if refused:
            raise TakadaiError(report.refusal("--skip-bad-rows"))

    def describe(self, report: engine.Report, dry_run: bool) -> None:
        for line in [*report.consequences, *report.warnings, *map(str, report.rejected)]:
            self.stdout.write(line)
        if dry_run and report.preview:
            self.show_rows(report)
        if report.unused_columns:
            self.stdout.write(
                say("Columns not read: ", "読み取らない列: ") + ", ".join(report.unused_columns)
            )
        if dry_run and report.removals:
            self.stdout.write(say("To be removed: ", "削除される行: ") + ", ".join(report.removals))
        self.stdout.write(report.counts())
        if dry_run:
            self.stdout.write(
                say("This was a dry run: nothing was imported.", "確認のみで、何も取り込んでいません。")
            )

    def show_rows(self, report: engine.Report) -> None:
        filled = dict.fromkeys(key for row in report.preview for key, value in row.items() if value)
        keys = [*(key for key in FIRST if key in filled), *(key for key in filled if key not in FIRST)]
        keys = keys[:PREVIEW_COLUMNS]
        rows = ([wording.value(key, row.get(key)) for key in keys] for row in report.preview)
        self.print_table([wording.label(key) for key in keys], rows)
        if matched := [f"{key}={header}" for key, header in report.columns.items() if header]:
            self.stdout.write(say("Columns: ", "列の対応: ") + ", ".join(matched))
