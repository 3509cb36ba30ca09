"""The estimates that look up dated rates: relief ceilings, rebuilding grants, the supply of homes, and staff."""

from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple, TypedDict

from geo.models import Jurisdiction
from geo.text import Text, say
from incidents.estimates import records
from incidents.estimates.answers import NOTHING, Estimate
from incidents.estimates.methods import Gap, Line, Method, written
from incidents.estimates.rates import GRANT, RELIEF, STAFF, SUPPLY


class Dated(TypedDict):
    # The day from which the edition that was used holds.
    rates_from: str


def _dated(method: Method) -> Dated:
    return {"rates_from": method.data["from"].isoformat()}


def _word(method: Method, table: str, key: str) -> str:
    return str(Text(*method.data[table][key]))


class Households(NamedTuple):
    """Alike in their damage and their size."""

    damage: str
    persons: int
    number: int


class ReliefSummary(Dated):
    season: str
    ceiling_yen: int


class Relief(Estimate):
    summary: ReliefSummary


def relief(
    day: date, season: str | None, quantities: Mapping[str, int], households: Households | None
) -> Relief:
    method = RELIEF.on(day)
    season = season or ("summer" if day.month in method.data["summer_months"] else "winter")
    lines = [_item_line(method, key, quantity) for key, quantity in quantities.items()]
    if households:
        lines.insert(0, _goods_line(method, season, households))
    ceiling_yen = int(sum(line["value"] for line in lines))
    return {
        "summary": {**_dated(method), "season": season, "ceiling_yen": ceiling_yen},
        "results": lines,
        "unknown": [],
        **method.provenance(),
    }


def _item_line(method: Method, key: str, quantity: int) -> Line:
    item, yen = method.data["items"][key], method.data["yen"][key]
    within = say(", ", "、") + str(Text(*item["within"])) if "within" in item else ""
    heading = key, str(Text(*item["name"]))
    return method.line(
        "item",
        yen * quantity,
        heading,
        yen=yen,
        quantity=quantity,
        per=str(Text(*item["per"])),
        within=within,
    )


def _goods_line(method: Method, season: str, households: Households) -> Line:
    damage, persons, number = households
    *by_size, each_further = method.data["goods"][damage][season]
    further = max(persons - len(by_size), 0)
    yen = by_size[persons - further - 1] + further * each_further
    words = {"damage": _word(method, "damages", damage), "season": _word(method, "seasons", season)}
    return method.line("goods", yen * number, None, yen=yen, households=number, persons=persons, **words)


class Household(NamedTuple):
    damage: str
    rebuilding: str | None
    single: bool


class GrantSummary(Dated):
    grant_yen: int | None
    # The way of rebuilding is not given, so the additional grant is not in it.
    at_least: bool
    qualifies: bool | None


class Grant(Estimate):
    summary: GrantSummary


def grant(
    day: date, household: Household | None, place: Jurisdiction | None, facts: Mapping[str, int]
) -> Grant:
    """`facts` are what is known of the municipality's damage. With none, it is not judged."""
    method = GRANT.on(day)
    paid = _grant_lines(method, household) if household else []
    gaps: list[Gap] = []
    if household and not household.rebuilding:
        note = say("Say how the home is rebuilt.", "再建方法を選ぶと計算できます。")
        gaps.append(method.gap("additional", note))
    at_least = bool(gaps)

    residents = records.population(place) if facts and place and "population" not in facts else NOTHING
    caveats = []
    # A part of the population proves nothing against a limit.
    if residents.total is not None and not residents.gaps:
        facts = {**facts, "population": residents.total}
        caveats.append(
            say(
                f"The population on record is {residents.total:,}.",
                f"人口は、登録済みの {residents.total:,} 人としています。",
            )
        )
    verdicts = [(each, _is_met(each, facts)) for each in method.data["conditions"]] if facts else []
    found = {met for _, met in verdicts}
    qualifies = True if True in found else False if found == {False} else None
    if qualifies is None:
        gaps += [_open_condition(method, each, facts) for each, met in verdicts if met is None]
    return {
        "summary": {
            **_dated(method),
            "grant_yen": int(sum(line["value"] for line in paid)) if paid else None,
            "at_least": at_least,
            "qualifies": qualifies,
        },
        "results": paid + [_condition_line(method, each, met) for each, met in verdicts if met is not None],
        "unknown": gaps,
        **method.provenance(place, None, residents.source_ids, caveats),
    }


def _grant_lines(method: Method, household: Household) -> list[Line]:
    size = (
        say("one person", "単身世帯") if household.single else say("a household of two or more", "複数世帯")
    )
    parts = [("basic", "damages", household.damage), ("additional", "rebuildings", household.rebuilding)]
    return [
        method.line(
            part, method.data[part][case][household.single], case=_word(method, words, case), household=size
        )
        for part, words, case in parts
        if case
    ]


def _is_met(condition: Mapping[str, Any], facts: Mapping[str, int]) -> bool | None:
    """One part that fails decides it, whatever is unknown."""
    at_least, below = condition["at_least"], condition.get("below", {})
    if any(facts[key] < least for key, least in at_least.items() if key in facts):
        return False
    if any(facts[key] >= limit for key, limit in below.items() if key in facts):
        return False
    return True if facts.keys() >= {*at_least, *below} else None


def _condition_line(method: Method, condition: Mapping[str, Any], met: bool) -> Line:
    heading = f"condition_{condition['key']}", str(Text(*condition["name"]))
    return method.line(
        "condition", int(met), heading, met=say("Met", "該当") if met else say("Not met", "非該当")
    )


def _open_condition(method: Method, condition: Mapping[str, Any], facts: Mapping[str, int]) -> Gap:
    lacking = [key for key in (*condition["at_least"], *condition.get("below", {})) if key not in facts]
    names = say("; ", "、").join(str(Text(*method.data["facts"][key]["name"])) for key in lacking)
    note = say(f"Not given: {names}.", f"未入力: {names}")
    return {"key": f"condition_{condition['key']}", "name": str(Text(*condition["name"])), "note": note}


class MonthsSummary(Dated):
    need: int
    # None when the last month that the plan gives is not enough.
    months: int | None
    shortfall: int


class Months(Estimate):
    summary: MonthsSummary


def housing_months(day: date, place: Jurisdiction | None, need: int) -> Months:
    method = SUPPLY.on(day, place)
    homes = method.data["homes"]
    lines = [
        method.line(
            "supplied",
            sum(supplied),
            (f"month_{month}", say(f"By month {month}", f"{month} か月以内")),
            suppliers=say(", ", "、").join(homes),
            terms=" + ".join(map(written, supplied)),
        )
        for month, *supplied in zip(method.data["months"], *homes.values(), strict=True)
    ]
    enough = [
        month for month, line in zip(method.data["months"], lines, strict=True) if line["value"] >= need
    ]
    months = min(enough, default=None) if need else 0
    shortfall = max(need - int(lines[-1]["value"]), 0)
    last = method.data["months"][-1]
    note = say(
        f"After {last} months, {shortfall:,} homes are still lacking. Ask other prefectures for help.",
        f"{last} か月たっても {shortfall:,} 戸足りません。他県への協力要請を検討してください。",
    )
    return {
        "summary": {**_dated(method), "need": need, "months": months, "shortfall": shortfall},
        "results": lines,
        "unknown": [method.gap("supplied", note)] if shortfall else [],
        **method.provenance(place),
    }


class StaffSummary(Dated):
    hours: float
    working_hours: bool
    staff: int | None


class Staff(Estimate):
    summary: StaffSummary


def staff(day: date, place: Jurisdiction | None, hours: float, working_hours: bool) -> Staff:
    method = STAFF.on(day, place)
    steps = dict(
        zip(method.data["hours"], method.data["in_hours" if working_hours else "out_of_hours"], strict=True)
    )
    when = say("in working hours", "勤務時間内") if working_hours else say("out of hours", "勤務時間外")
    lines = [
        method.line(
            "staff",
            number,
            (f"hour_{hour}", say(f"By hour {hour}", f"{hour} 時間後まで")),
            total=method.data["total"],
            when=when,
        )
        for hour, number in steps.items()
    ]
    reached = [number for hour, number in steps.items() if hour <= hours]
    note = say(
        f"The plan gives no figure before hour {min(steps)}.",
        f"{min(steps)} 時間より前の人数は、計画にありません。",
    )
    return {
        "summary": {
            **_dated(method),
            "hours": hours,
            "working_hours": working_hours,
            "staff": reached[-1] if reached else None,
        },
        "results": lines,
        "unknown": [] if reached else [method.gap("staff", note)],
        **method.provenance(place),
    }
