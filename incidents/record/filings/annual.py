"""The annual report (災害年報): the sum of a year's final reports."""

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import combinations
from typing import Any, TypedDict

from django.utils import timezone

from geo.provenance import Provenance
from geo.text import say, speaking
from incidents.national import annual_form, damage_form
from incidents.record import damage, rows, totals
from incidents.record.agencies import Agency, Role
from incidents.record.models import Disaster

# Two records that were opened as near as this, and that share a municipality, may be of one disaster.
SAME_DISASTER = timedelta(days=3)


class DisasterSum(TypedDict):
    id: int
    name: str
    opened_on: str
    figures: dict[str, Any]
    partial: list[str]
    # The municipalities that were asked, and whose final report is not in.
    awaited: list[str]


class AnnualSummary(TypedDict):
    year: int
    agency: str
    name: str
    due: str
    figures: dict[str, Any]
    partial: list[str]


class Annual(Provenance):
    summary: AnnualSummary
    results: list[DisasterSum]


def annual(role: Role, agency: Agency, year: int) -> Annual:
    """Of the real disasters that were opened in that calendar year, and that any of its municipalities had to report."""
    concerned = role.disasters().filter(
        drill=False, opened_at__year=year, reporters__agency__in=agency.municipalities
    )
    disasters = list(concerned.distinct().order_by("opened_at", "id"))
    results = [_final_sum(role, agency, each) for each in disasters]
    added = [key for key, item in damage_form.items_of("final").items() if item.type != "text"]
    total = totals.add_up([each["figures"] for each in results], added)
    partial = total.partial | {key for each in results for key in each["partial"]}
    about = rows.about(role, None)
    about["caveats"] += [
        say(
            f"{each['name']}: no final report yet from {', '.join(each['awaited'])}. Their figures are left out.",
            f"「{each['name']}」は、{'、'.join(each['awaited'])}の確定報告がなく、その分を含みません。",
        )
        for each in results
        if each["awaited"]
    ]
    about["caveats"] += _doubles(agency, disasters)
    if not disasters:
        about["caveats"].append(
            say(f"No disaster of {year} is on record.", f"{year} 年の災害は登録されていません。")
        )
    return {
        "summary": {
            "year": year,
            "agency": agency.code,
            "name": agency.name,
            "due": date(year + 1, 4, 30).isoformat(),
            "figures": total.figures,
            "partial": sorted(partial),
        },
        "results": results,
        **about,
    }


def _final_sum(role: Role, agency: Agency, disaster: Disaster) -> DisasterSum:
    """A municipality that nobody asked had no part in the disaster."""
    standings = damage.roll_up(role, disaster)["results"]
    asked = [
        each for each in standings if each["code"] in agency.municipalities and each["state"] != "not_asked"
    ]
    finals = [each for each in asked if each["state"] == "final"]
    awaited = [each["name"] for each in asked if each["state"] != "final"]
    summed = damage.sum_of(agency, finals)
    items = damage_form.items_of("final")
    figures = {key: value for key, value in summed["figures"].items() if key in items}
    numbers = [key for key in figures if items[key].type != "text"]
    return {
        "id": disaster.pk,
        "name": disaster.name,
        "opened_on": timezone.localdate(disaster.opened_at).isoformat(),
        "figures": figures,
        "partial": [key for key in numbers if awaited or key in summed["partial"]],
        "awaited": awaited,
    }


def _doubles(agency: Agency, disasters: Sequence[Disaster]) -> list[str]:
    """A city and its prefecture may each have opened a record."""
    reporters = {
        each.pk: set(
            each.reporters.filter(agency__in=agency.municipalities, locked=True).values_list("agency")
        )
        for each in disasters
    }
    return [
        say(
            f"If {one.name} and {other.name} are one disaster, it is counted twice.",
            f"「{one.name}」と「{other.name}」が同じ災害であれば、二重に数えています。",
        )
        for one, other in combinations(disasters, 2)
        if one.host_id != other.host_id
        and other.opened_at - one.opened_at <= SAME_DISASTER
        and reporters[one.pk] & reporters[other.pk]
    ]


@speaking("ja")
def to_xlsx(role: Role, agency: Agency, year: int) -> bytes:
    found = annual(role, agency, year)
    columns = [
        damage_form.Column(
            each["name"], each["figures"] or None, each["opened_on"], frozenset(each["partial"])
        )
        for each in found["results"]
    ]
    total = damage_form.Column("計", found["summary"]["figures"], "", frozenset(found["summary"]["partial"]))
    return annual_form.to_xlsx(
        f"第3号様式　{year}年 災害年報　{agency.name}", found["caveats"], [*columns, total]
    )
