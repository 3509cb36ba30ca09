"""Shelters' reports, and whether each may be called a tsunami refuge."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, TypedDict, cast

import numpy as np
from django.db import transaction

from evacuation.flooded_area import TABLES
from evacuation.refuges import refuges_among
from facilities.derived_fields import positions
from facilities.models import Facility
from facilities.questions import rows
from facilities.questions.rows import FacilityRow
from geo.api.timestamps import stamp
from geo.db import revisions
from geo.db.locks import Lock
from geo.installation.home import without_sample
from geo.models import Jurisdiction
from geo.provenance import Provenance
from geo.text import Text, speaking
from incidents import webhooks
from incidents.for_residents import in_force_for
from incidents.in_force import Listed, Silence, about
from incidents.models import Drill, ShelterReport
from tsunami.hazards.two_waters import TwoWaters, in_force_waters
from tsunami.heights import State
from tsunami.terrain import lookup


class Fitness(NamedTuple):
    tsunami_refuge: bool
    caution: Text | None = None


FIT = Fitness(True)
HEIGHT_UNKNOWN = Fitness(
    True,
    Text(
        "Whether it is above the water is unknown. Go as high as you can.",
        "津波に対して高さが足りるかは不明です。できるだけ高い所へ上がってください。",
    ),
)
UPSTAIRS = Fitness(
    True,
    Text("It stands in the water: use its upper floors.", "浸水する場所にあります。上の階を使ってください。"),
)
UNDER_WATER = Fitness(
    False,
    Text("Not a tsunami refuge: the water may reach it.", "浸水のおそれがあり、津波の避難先にはできません。"),
)
NOT_DESIGNATED = Fitness(
    False,
    Text("Not a tsunami refuge: it is not designated as one.", "津波の避難場所には指定されていません。"),
)


class ShelterRow(FacilityRow):
    shelter_status: Literal["open", "full", "closed", "standby"]
    evacuees: int | None
    capacity: int | None
    reported_at: str | None
    tsunami_refuge: bool
    caution: str | None


class StaffShelterRow(ShelterRow):
    needs: str


class Shelters(Provenance):
    summary: Listed
    results: list[ShelterRow]
    unknown: list[Silence]


class StaffShelters(TypedDict):
    results: list[StaffShelterRow]


def fitness_of(shelters: Sequence[Facility], drill: Drill | None) -> dict[int, Fitness]:
    """Against the worst known water, by the rules that routes follow."""
    by_place: dict[str, list[int]] = {}
    for each in shelters:
        by_place.setdefault(each.stands_in_id or each.jurisdiction_id, []).append(each.pk)
    found: dict[int, Fitness] = {}
    for code, keys in by_place.items():
        place = Jurisdiction.objects.find(code)
        found |= _fitness(tuple(keys), in_force_waters(place, in_force_for(place, drill)))
    return found


@revisions.remembered(*TABLES, size=256)
def _fitness(keys: tuple[int, ...], waters: TwoWaters) -> dict[int, Fitness]:
    shelters = list(Facility.objects.filter(pk__in=keys).select_related("terrain"))
    designated = {each.pk for each in shelters if each.details.get("tsunami") == "yes"}
    placed = [each for each in shelters if each.is_placed]
    lon, lat = np.reshape(positions(placed), (-1, 2)).T
    states = waters.states(lon, lat, lookup.surface(lon, lat))
    reached = np.isin(states, (State.WET, State.DOUBTFUL))
    wet = {placed[index].pk for index in np.flatnonzero(reached)}
    refuges = refuges_among([each for each in placed if each.pk in designated], waters)
    by_standing = {"dry": FIT, "high_enough": UPSTAIRS, "height_unknown": HEIGHT_UNKNOWN}
    counted = {refuge.facility.pk: by_standing[refuge.standing] for refuge in refuges}

    def fitness(key: int) -> Fitness:
        if key in counted:
            return counted[key]
        if key in wet:
            return UNDER_WATER
        return HEIGHT_UNKNOWN if key in designated else NOT_DESIGNATED

    return {key: fitness(key) for key in keys}


def latest_reports(place: Jurisdiction | None, drill: Drill | None) -> dict[int, ShelterReport]:
    reports = ShelterReport.objects.filter(drill=drill).select_related("facility")
    facilities = Facility.objects.of(place) if place else without_sample(Facility.objects.all())
    within = reports.filter(facility__in=facilities)
    return {
        report.facility_id: report for report in within.order_by("facility_id", "-id").distinct("facility_id")
    }


def shelter_row(
    facility: Facility, report: ShelterReport | None, fitness: Fitness | None = None
) -> ShelterRow:
    fitness = fitness or fitness_of([facility], report.drill if report else None)[facility.pk]
    return {
        **rows.row(facility),
        "shelter_status": cast(Any, report.status if report else "standby"),
        "evacuees": report.evacuees if report else None,
        "capacity": facility.details.get("capacity"),
        "reported_at": stamp(report.at) if report else None,
        "tsunami_refuge": fitness.tsunami_refuge,
        "caution": str(fitness.caution) if fitness.caution else None,
    }


def shelters(place: Jurisdiction | None, drill: Drill | None) -> Shelters:
    """Those reported open, full or closed. What they need is for staff alone."""
    reports = [each for each in latest_reports(place, drill).values() if each.status != "standby"]
    fitness = fitness_of([each.facility for each in reports], drill)
    found = [shelter_row(each.facility, each, fitness[each.facility_id]) for each in reports]
    return {"summary": {"drill": bool(drill)}, "results": found, "unknown": [], **about(place, drill)}


def run_by(place: Jurisdiction) -> list[Facility]:
    """The shelters that it lists. A ward also runs those of its city's that stand in it."""
    own = Facility.objects.of(place).filter(kind="shelter")
    return list(own.filter(jurisdiction__in=[*place.codes, *place.lineage[:-1]]))


def for_staff(listed: Sequence[Facility], place: Jurisdiction, drill: Drill | None) -> list[StaffShelterRow]:
    reports = latest_reports(place, drill)
    fitness = fitness_of(listed, drill)
    return [
        {
            **shelter_row(each, reports.get(each.pk), fitness[each.pk]),
            "needs": reports[each.pk].needs if each.pk in reports else "",
        }
        for each in listed
    ]


@transaction.atomic
def report_shelter(facility: Facility, drill: Drill | None, who: str, **facts: Any) -> ShelterReport:
    # Another report may have come in since the shelter was read.
    Lock.SHELTER.take(str(facility.pk))
    facility.refresh_from_db(fields=["status"])
    fitness = fitness_of([facility], drill)[facility.pk]
    report = ShelterReport.objects.create(
        facility=facility, drill=drill, who=who, tsunami_refuge=fitness.tsunami_refuge, **facts
    )
    if drill is None and facility.status != report.status:
        # On the facility too, where routes see it.
        Facility.objects.filter(pk=facility.pk).update(status=report.status)
        with speaking("ja"):
            said = {**shelter_row(facility, report, fitness), "jurisdiction": facility.jurisdiction_id}
        webhooks.publish(
            "shelter", str(facility.pk), said, report.status == "standby", facility.jurisdiction_id
        )
    return report
