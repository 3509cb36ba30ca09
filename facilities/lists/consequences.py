"""What an import changes for those who rely on the list, in a sentence and on a map."""

from collections import Counter
from collections.abc import Collection
from typing import Any

from facilities.kinds import KINDS
from facilities.lists.row_parser import ParsedRow
from facilities.models import Facility, Listing
from geo.imports.engine import Job, some
from geo.text import Text, say

MOST_POINTS = 3000
# Fewer than this share of a list's rows is worth saying.
FEW = 0.2
OUTCOMES = {
    "become_refuges": Text("{:,} become tsunami refuges", "{:,} か所が新たに津波の避難先になります"),
    "stay_refuges": Text("{:,} are tsunami refuges already", "{:,} か所はすでに津波の避難先です"),
    "stop_being_refuges": Text("{:,} stop being one", "{:,} か所が津波の避難先でなくなります"),
    "conditional": Text(
        "{:,} are for tsunami only on conditions, so no route ends there",
        "{:,} か所は条件付きのため、避難経路の行き先にはなりません",
    ),
    "not_refuges": Text("{:,} are not for tsunami", "{:,} か所は津波の避難先になりません"),
    "no_height": Text(
        "{:,} of the tsunami buildings have no height", "津波避難ビルのうち {:,} か所は高さが不明です"
    ),
    "no_capacity": Text("{:,} of the refuges have no capacity", "避難先のうち {:,} か所は収容人数が不明です"),
}


def refuges_of(governments: Collection[str]) -> dict[int, Any]:
    refuges = Facility.objects.filter(jurisdiction__in=governments, kind="shelter", details__tsunami="yes")
    return {each["id"]: each for each in refuges.values("id", "name", "geom")}


def of_shelters(job: Job, rows: int, listed: list[Listing], before: dict[int, Any]) -> None:
    """`listed` are the file's rows as stored, and `before` the refuges of their governments until now."""
    own = Facility.objects.filter(pk__in=[each.facility_id for each in listed])
    counts = Counter[str]()
    for facility in own.values("id", "name", "geom", "details"):
        details, was = facility["details"], facility["id"] in before
        if details.get("tsunami") == "yes":
            outcome = "stay_refuges" if was else "become_refuges"
            has_height = details.keys() & {"floors", "refuge_height_m", "refuge_level_m"}
            counts["no_height"] += bool(details.get("tsunami_building") and not has_height)
            counts["no_capacity"] += "capacity" not in details
        elif was:
            continue
        else:
            outcome = "conditional" if details.get("tsunami") == "conditional" else "not_refuges"
        counts[outcome] += 1
        _show(job, facility, outcome)
    still = Facility.objects.filter(pk__in=before, details__tsunami="yes").values_list("id", flat=True)
    lost = [before[key] for key in sorted(before.keys() - set(still))]
    counts["stop_being_refuges"] = len(lost)
    for facility in lost:
        _show(job, facility, "stop_being_refuges")
    if lost:
        names = some([each["name"] for each in lost])
        job.warn(f"These stop being tsunami refuges: {names}", f"津波の避難先でなくなる場所: {names}")
    _sum_up(
        job, rows, counts, [str(text).format(counts[key]) for key, text in OUTCOMES.items() if counts[key]]
    )


def of_facilities(job: Job, entries: list[ParsedRow]) -> None:
    counts = Counter(each.kind for each in entries)
    for each in entries:
        if each.lon is not None and len(job.report.points) < MOST_POINTS:
            job.report.points.append(
                {"name": each.name, "lon": each.lon, "lat": each.lat, "outcome": each.kind}
            )
    _sum_up(
        job, len(entries), counts, [f"{KINDS[key].label} {count:,}" for key, count in counts.most_common()]
    )


def warn_of_few_refuges(job: Job, entries: list[ParsedRow]) -> None:
    """Before every other warning."""
    count = sum(each.details.get("tsunami") == "yes" for each in entries)
    if count >= FEW * len(entries):
        return
    total = f"{len(entries):,}"
    found = (
        say(
            f"Only {count:,} of its {total} rows are tsunami refuges.",
            f"{total} 行のうち、津波の避難先は {count:,} 行だけです。",
        )
        if count
        else say("None of its rows is a tsunami refuge.", "津波の避難先になる行が1つもありません。")
    )
    advice = say(
        " If that is wrong, match its tsunami column, or say what the whole list is (--role).",
        "実際と違う場合は、津波の列を対応づけるか、「一覧の種別」（--role）を指定してください。",
    )
    job.report.warnings.insert(0, f"{job.path.name}: {found}{advice}")


def _show(job: Job, facility: Any, outcome: str) -> None:
    if facility["geom"] and len(job.report.points) < MOST_POINTS:
        lon, lat = facility["geom"].coords
        job.report.points.append({"name": facility["name"], "lon": lon, "lat": lat, "outcome": outcome})


def _sum_up(job: Job, rows: int, counts: Counter[str], phrases: list[str]) -> None:
    job.report.outcomes = dict(Counter(job.report.outcomes) + counts)
    job.report.consequences.append(
        say(f"{rows:,} rows: {', '.join(phrases)}.", f"{rows:,} 行: {'。'.join(phrases)}。")
    )
