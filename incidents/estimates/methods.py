"""Loads the estimates' coefficients, wording, sources and tables from data/incidents/estimates.toml."""

import csv
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, TypedDict

from django.conf import settings

from geo.models import Jurisdiction
from geo.provenance import Provenance, SourceRow, provenance
from geo.text import Text
from incidents import form_fields
from incidents.estimates.formulas import Era, Grade, Hours, Ignition, Reinforcement


class Line(TypedDict):
    """One figure, with its formula in words and its working in numbers."""

    key: str
    name: str
    value: float
    unit: str
    formula: str
    working: str


class Gap(TypedDict):
    key: str
    name: str
    note: str


class Area(NamedTuple):
    code: str
    name: str
    amount: int


class Table(NamedTuple):
    areas: list[Area]
    source: SourceRow
    caveat: Text


def written(number: float) -> str:
    return f"{number:,.15g}"


def _source(table: Mapping[str, str]) -> SourceRow:
    return {
        "title": table["title"],
        "credit": table["credit"],
        "date": table.get("date"),
        "accuracy": table.get("accuracy"),
        "note": table.get("note"),
    }


@dataclass(frozen=True)
class Method:
    data: Mapping[str, Any]

    def name(self, line: str) -> str:
        return str(Text(*self.data["lines"][line]["name"]))

    def line(self, key: str, value: float, area: tuple[str, str] | None = None, **terms: float | str) -> Line:
        """`area` is the key and name of a line that is one of several alike."""
        wording = self.data["lines"][key]
        filled = {
            name: term if isinstance(term, str) else written(term)
            for name, term in {**terms, "value": value}.items()
        }
        row_key, name = area or (key, self.name(key))
        return {
            "key": row_key,
            "name": name,
            "value": value,
            "unit": str(Text(*wording["unit"])),
            "formula": str(Text(*wording["formula"])).format(**filled),
            "working": wording["working"].format(**filled),
        }

    def gap(self, line: str, note: str) -> Gap:
        return {"key": line, "name": self.name(line), "note": note}

    def table(self, place: Jurisdiction | None) -> Table | None:
        """A plan's figures for the place. A table of only a part of it is no answer for the whole."""
        for table in self.data.get("tables", []) if place else []:
            with (settings.BUNDLED_DATA / table["file"]).open(encoding="utf-8") as file:
                areas = [
                    Area(row["code"], row["name"], int(row["count"]))
                    for row in csv.DictReader(file)
                    if place and place.code in (table["jurisdiction"], row["code"])
                ]
            if areas:
                return Table(areas, _source(table["source"]), Text(*table["caveat"]))
        return None

    def provenance(
        self,
        place: Jurisdiction | None = None,
        table: Table | None = None,
        source_ids: Iterable[int | None] = (),
        caveats: Iterable[Text | str] = (),
    ) -> Provenance:
        own = [Text(*caveat) for caveat in self.data["caveats"]]
        about = provenance(source_ids, [*caveats, *([table.caveat] if table else []), *own], place)
        about["sources"][:0] = [_source(self.data["source"]), *([table.source] if table else [])]
        return about


_DATA = form_fields.read("estimates")
GRADE, HOUSING, COLLAPSES, IGNITIONS, UNITS = (
    Method(_DATA[key]) for key in ("grade", "housing", "collapses", "ignitions", "units")
)

RATIOS = list(GRADE.data["lines"])
GRADES = [
    Grade(each["key"], Text(*each["name"]), {ratio: each[ratio] for ratio in RATIOS})
    for each in GRADE.data["grades"]
]
SHARE_PERCENT: float = HOUSING.data["share_percent"]
ERAS = [Era(each["key"], Text(*each["name"]), each.get("rate")) for each in COLLAPSES.data["eras"]]
SEASONS = {each["key"]: Text(*each["name"]) for each in IGNITIONS.data["seasons"]}
IGNITION = Ignition(
    per_collapse=IGNITIONS.data["per_collapse"],
    per_area=IGNITIONS.data["per_area"],
    varying_share=IGNITIONS.data["varying_share"],
    base_season=IGNITIONS.data["base_season"],
    base_hour=IGNITIONS.data["base_hour"],
    seasons={each["key"]: each["factor"] for each in IGNITIONS.data["seasons"]},
    hours=[Hours(**each) for each in IGNITIONS.data["hours"]],
)
REINFORCEMENT = Reinforcement(**{field.name: UNITS.data[field.name] for field in fields(Reinforcement)})
