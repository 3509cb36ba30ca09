"""`takadai below`: lists the towns that lie below a water level."""

from argparse import ArgumentParser
from typing import Any

import orjson
from rich.console import Console

from geo.api.questions import columns_of
from geo.exports import answer_tables, spreadsheets
from geo.models import Town
from geo.provenance import notice
from geo.text import say
from takadai import regions
from takadai.management import base
from tsunami.towns_below import TownBelow, TownsBelow, towns_below
from tsunami.views import BelowQuery
from tsunami.water import area_and_water


class Command(base.Command):
    help = "List the towns that lie below a level."
    spellings = {"level_m": "LEVEL"}

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("level_m", nargs="?", metavar="LEVEL", help="Metres above Tokyo Peil.")
        parser.add_argument("--format", choices=["table", "csv", "json"], default="table")
        base.add_flags(parser, BelowQuery, leave_out=["level_m"])

    def handle(self, **options: Any) -> None:
        if not Town.objects.exists():
            regions.load_defaults(Console(stderr=True, markup=False, highlight=False))
        jurisdiction, water = area_and_water(BelowQuery.check(base.given(options, BelowQuery)))
        answer = towns_below(jurisdiction, water)
        if options["format"] == "json":
            self.stdout.write(orjson.dumps(answer, option=orjson.OPT_INDENT_2).decode())
        elif options["format"] == "csv":
            self.stdout.write(
                spreadsheets.to_csv(answer_tables.table(answer, columns_of(TownsBelow))).decode(), ending=""
            )
        else:
            self.stdout.write(f"{jurisdiction}, {water.name} ({answer['summary']['basis']})")
            self.describe(answer)

    def describe(self, answer: TownsBelow) -> None:
        summary = answer["summary"]
        count = _figure(summary["towns_below"])
        people = _figure(summary["population_below"])
        towns = summary["towns"]
        self.stdout.write(
            say(
                f"Towns below: {count} of {towns:,}. People below (estimate): {people}.",
                f"水位より低い町丁・字: {count}（全 {towns:,}）。その土地の人口（推計）: {people}。",
            )
        )
        self.list_towns(say("Below", "水位より低い町丁・字"), answer["results"])
        self.list_towns(
            say(
                "Possibly below, within the terrain's error",
                "標高の誤差を考えると、水位より低い可能性のある町丁・字",
            ),
            answer["possibly_below"],
        )
        if unknown := answer["unknown"]:
            self.stdout.write(say(f"\nUnknown ({len(unknown):,})", f"\n不明（{len(unknown):,}）"))
            header = say("code town population why", "コード 町丁 人口 理由").split()
            self.print_table(
                header, ([t["code"], t["name"], _figure(t["population"]), t["note"]] for t in unknown)
            )
        self.stdout.write("\n".join(["", *notice(answer)]))

    def list_towns(self, title: str, towns: list[TownBelow]) -> None:
        if towns:
            self.stdout.write(f"\n{title} ({len(towns):,})")
            header = say(
                "code town lowest_m onset_m below people note", "コード 町丁 最低標高 接続水位 割合 人口 注記"
            )
            self.print_table(header.split(), map(_cells, towns))


def _cells(town: TownBelow) -> list[Any]:
    notes = []
    if town["uncertain"]:
        notes.append(say("uncertain", "誤差の範囲内"))
    if town["partly_covered"]:
        notes.append(say("partly covered", "標高は一部のみ"))
    heights = [town["lowest_m"], town["onset_m"], f"{town['share_below']:.1%}"]
    return [town["code"], town["name"], *heights, _figure(town["population_below"]), ", ".join(notes)]


def _figure(count: int | None) -> str:
    return say("unknown", "不明") if count is None else f"{count:,}"
