"""Loads the dated rates of data/incidents/rates.toml, and picks the edition that holds on a date."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from geo.errors import BadParameter
from geo.models import Jurisdiction
from geo.text import say
from incidents import form_fields
from incidents.estimates.methods import Method


@dataclass(frozen=True)
class Rates:
    data: Mapping[str, Any]

    def on(self, day: date, place: Jurisdiction | None = None) -> Method:
        """With that edition's figures and source, and a first caveat that dates them."""
        editions = self.data["editions"]
        if place:
            editions = [each for each in editions if each.get("jurisdiction") in (None, *place.lineage)]
        if place and not editions:
            raise BadParameter(
                "jurisdiction",
                say(
                    f"No such figures are on record for {place.name}. Name no place to see another government's.",
                    f"{place.name}の数値は登録されていません。ほかの団体の例を見るには、対象地域を「指定しない」にしてください。",
                ),
            )
        in_force = [each for each in editions if each["from"] <= day]
        if not in_force:
            first = min(each["from"] for each in editions)
            raise BadParameter(
                "date",
                say(
                    f"The figures on record begin on {first}.",
                    f"登録されている数値は {first} 以降のものです。",
                ),
            )
        edition = max(in_force, key=lambda each: each["from"])
        year, credit = edition["from"].year, edition["source"]["credit"]
        dated = [
            f"These figures are of {year}, as {credit} gives them. They may have been revised: check the current ones.",
            f"{credit}の資料による {year} 年の数値です。改定されていることがあるため、最新の値を確認してください。",
        ]
        caveats = [dated, *edition.get("caveats", []), *self.data["caveats"]]
        return Method({**self.data, **edition, "caveats": caveats})


_DATA = form_fields.read("rates")
RELIEF, GRANT, SUPPLY, STAFF = (Rates(_DATA[key]) for key in ("relief", "grant", "supply", "staff"))
