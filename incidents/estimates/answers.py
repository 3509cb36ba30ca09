"""Builds each estimate's response: its working, its sources and what could not be judged."""

from typing import TypedDict

from geo.models import Jurisdiction
from geo.provenance import Provenance
from geo.text import say
from incidents.estimates import formulas, methods, records
from incidents.estimates.methods import (
    COLLAPSES,
    GRADE,
    GRADES,
    HOUSING,
    IGNITION,
    IGNITIONS,
    REINFORCEMENT,
    UNITS,
    Area,
    Gap,
    Line,
    Method,
    Table,
    written,
)

NOTHING = records.Counted([], [], set())


class Estimate(Provenance):
    results: list[Line]
    unknown: list[Gap]


class GradeSummary(TypedDict):
    grade: str
    name: str


class DamageGrade(Estimate):
    summary: GradeSummary


def damage_grade(percents: dict[str, float]) -> DamageGrade:
    grade = formulas.grade_of(GRADES, percents)
    note = say(
        "Not entered. It could give a heavier grade.",
        "未入力です。入力すると、より重い区分になることがあります。",
    )
    either = say(
        "Either ratio is enough for a grade, so the heavier of the two is given.",
        "どちらかの割合を満たせばその区分になるため、重いほうを示しています。",
    )
    return {
        "summary": {"grade": grade.key, "name": str(grade.name)},
        "results": [_ratio_line(ratio, percent) for ratio, percent in percents.items()],
        "unknown": [
            GRADE.gap(ratio, note) for ratio in methods.RATIOS if ratio not in percents and grade != GRADES[0]
        ],
        **GRADE.provenance(caveats=[either] if len(percents) > 1 else []),
    }


def _ratio_line(ratio: str, percent: float) -> Line:
    grade = formulas.grade_of(GRADES, {ratio: percent})
    heavier = GRADES[: GRADES.index(grade)]
    band = f"{written(grade.from_percent[ratio])}% ≤ {written(percent)}%"
    band += f" < {written(heavier[-1].from_percent[ratio])}%" if heavier else ""
    starts = [(each.name, written(each.from_percent[ratio])) for each in GRADES[:-1]]
    scale = say(", ", "、").join(
        say(f"{name} from {start}%", f"{name} {start}%以上") for name, start in starts
    )
    return GRADE.line(ratio, percent, band=band, grade=str(grade.name), scale=scale)


def _areas(
    method: Method, line: str, given: int | None, place: Jurisdiction | None
) -> tuple[list[Area], Table | None]:
    """What was entered, as one area; else the rows of the place's plan."""
    if given is not None:
        return [Area(line, "", given)], None
    table = method.table(place)
    return (table.areas if table else []), table


def _heading(method: Method, line: str, area: Area) -> tuple[str, str] | None:
    name = method.name(line)
    return (area.code, say(f"{name}, {area.name}", f"{area.name}の{name}")) if area.name else None


class HousingSummary(TypedDict):
    damaged: int | None
    need: int | None
    room: int | None
    all_room_known: bool
    shortfall: int | None
    verdict: formulas.Verdict


class Housing(Estimate):
    summary: HousingSummary


def housing(
    place: Jurisdiction | None, damaged: int | None, share_percent: float, room: int | None
) -> Housing:
    areas, table = _areas(HOUSING, "need", damaged, place)
    needs = [formulas.homes_needed(area.amount, share_percent) for area in areas]
    need = sum(needs) if needs else None
    lines = [
        HOUSING.line("need", homes, _heading(HOUSING, "need", area), damaged=area.amount, share=share_percent)
        for area, homes in zip(areas, needs, strict=True)
    ]
    sites = records.housing_room(place) if place and room is None else NOTHING
    gaps = list(sites.gaps)
    if need is None:
        note = say("Enter the houses destroyed or half destroyed.", "全壊・半壊棟数を入力してください。")
        gaps.append(HOUSING.gap("need", note))

    if room is not None:
        lines.append(HOUSING.line("given_room", room, ("room", HOUSING.name("given_room"))))
    elif (room := sites.total) is not None:
        lines.append(HOUSING.line("room", room, terms=" + ".join(map(written, sites.counts))))
    else:
        note = say(
            "No site with a number of homes is on record. Enter the room.",
            "想定戸数のわかる候補地が登録されていません。戸数を入力してください。",
        )
        gaps.append(HOUSING.gap("room", note))

    all_room_known = room is not None and not sites.gaps
    verdict = formulas.verdict(need, room, all_room_known)
    shortfall = None
    if need is not None and room is not None and verdict != "unknown":
        shortfall = max(need - room, 0)
        lines.append(HOUSING.line("shortfall", shortfall, need=need, room=room))
    return {
        "summary": {
            "damaged": sum(area.amount for area in areas) if areas else None,
            "need": need,
            "room": room,
            "all_room_known": all_room_known,
            "shortfall": shortfall,
            "verdict": verdict,
        },
        "results": lines,
        "unknown": gaps,
        **HOUSING.provenance(place, table, sites.source_ids),
    }


class CollapseSummary(TypedDict):
    buildings: int
    collapsed: int | None
    at_least: bool


class Collapses(Estimate):
    summary: CollapseSummary


def collapses(buildings: dict[str, int]) -> Collapses:
    lines: list[Line] = []
    gaps: list[Gap] = []
    for era in methods.ERAS:
        count = buildings.get(era.key)
        if count is None:
            note = say("Not entered, so not counted.", "未入力のため数えていません。")
            gaps.append({"key": era.key, "name": str(era.name), "note": note})
        elif (lost := era.collapsed(count)) is None:
            note = say(
                f"The plan gives no loss rate for these years, so {count:,} buildings are not counted.",
                f"この年代の滅失率は計画にないため、{count:,} 棟は数えていません。",
            )
            gaps.append({"key": era.key, "name": str(era.name), "note": note})
        elif era.rate is not None:
            heading = (era.key, str(era.name))
            lines.append(COLLAPSES.line("collapsed", round(lost, 4), heading, buildings=count, rate=era.rate))
    collapsed = int(sum(line["value"] for line in lines) + 0.5) if lines else None
    return {
        "summary": {"buildings": sum(buildings.values()), "collapsed": collapsed, "at_least": bool(gaps)},
        "results": lines,
        "unknown": gaps,
        **COLLAPSES.provenance(),
    }


class IgnitionSummary(TypedDict):
    season: str
    from_hour: int
    to_hour: int
    collapsed: int | None
    ignitions: float | None


class Ignitions(Estimate):
    summary: IgnitionSummary


def ignitions(place: Jurisdiction | None, collapsed: int | None, season: str, hour: int) -> Ignitions:
    areas, table = _areas(IGNITIONS, "ignitions", collapsed, place)
    band = IGNITION.band(hour)
    terms = {
        "per_collapse": IGNITION.per_collapse,
        "per_area": IGNITION.per_area,
        "steady": 1 - IGNITION.varying_share,
        "varying": IGNITION.varying_share,
        "season": IGNITION.seasons[season],
        "base_season": IGNITION.seasons[IGNITION.base_season],
        "hour": band.factor,
        "base_hour": IGNITION.band(IGNITION.base_hour).factor,
    }
    lines = [
        IGNITIONS.line(
            "ignitions",
            round(IGNITION.fires(area.amount, season, hour), 1),
            _heading(IGNITIONS, "ignitions", area),
            collapsed=area.amount,
            **terms,
        )
        for area in areas
    ]
    note = say("Enter the buildings lost.", "倒壊（滅失）棟数を入力してください。")
    return {
        "summary": {
            "season": season,
            "from_hour": band.start,
            "to_hour": band.end,
            "collapsed": sum(area.amount for area in areas) if areas else None,
            "ignitions": round(sum(line["value"] for line in lines), 1) if lines else None,
        },
        "results": lines,
        "unknown": [] if lines else [IGNITIONS.gap("ignitions", note)],
        **IGNITIONS.provenance(place, table),
    }


class UnitSummary(TypedDict):
    population: int | None
    fire_units: int | None
    rescue_units: int | None
    rescue_at_least: bool
    ambulance_units: int | None


class Units(Estimate):
    summary: UnitSummary


def units(
    place: Jurisdiction | None, fires: int | None, population: int | None, ambulances: int | None
) -> Units:
    residents = records.population(place) if place and population is None else NOTHING
    caveats = []
    if place and residents.total is not None:
        population = residents.total
        caveats.append(
            say(
                f"All {population:,} residents on record for {place.name} are taken to be under intensity 7.",
                f"{place.name}の登録人口 {population:,} 人の全員が震度7の地域にいると仮定しています。",
            )
        )
    rule = REINFORCEMENT
    terms = {
        "fighting": rule.fighting_per_fire,
        "relay": rule.relay_per_fire,
        "trapped": rule.trapped_percent,
        "rescues": rule.rescues_per_unit,
        "helpers": rule.helpers_per_ambulance,
    }
    asked = [
        ("fire_units", fires, rule.fire_units, say("the spreading fires", "延焼火災の件数")),
        ("rescue_units", population, rule.rescue_units, say("the population", "震度7の地域の人口")),
        ("ambulance_units", ambulances, rule.ambulance_units, say("the ambulance units", "救急隊の数")),
    ]
    found: dict[str, int] = {}
    lines = []
    gaps = list(residents.gaps)
    for key, given, formula, wanted in asked:
        if given is None:
            gaps.append(UNITS.gap(key, say(f"Enter {wanted}.", f"{wanted}を入力してください。")))
        else:
            found[key] = formula(given)
            lines.append(UNITS.line(key, found[key], None, given=given, **terms))
    return {
        "summary": {
            "population": population,
            "fire_units": found.get("fire_units"),
            "rescue_units": found.get("rescue_units"),
            "rescue_at_least": bool(residents.gaps),
            "ambulance_units": found.get("ambulance_units"),
        },
        "results": lines,
        "unknown": gaps,
        **UNITS.provenance(place, None, residents.source_ids, caveats),
    }
