"""The facilities nearest to a point, in a straight line on the ellipsoid."""

from collections.abc import Sequence
from typing import Any, TypedDict

from django.db.models import BooleanField, FloatField, Q
from django.db.models.expressions import RawSQL

from facilities.models import Facilities
from facilities.questions import rows
from facilities.questions.below_or_in_zone import NONE_LOADED, of_kinds
from facilities.questions.rows import FacilityRow, UnknownFacility
from geo.boundaries import town_at_point
from geo.codes import is_fictional
from geo.installation.home import without_sample
from geo.models import Jurisdiction
from geo.provenance import Provenance, provenance
from geo.text import Text

STRAIGHT = Text(
    "Distances are straight lines to the facilities that are loaded. The way may cross a river or the water.",
    "登録済みの施設までの直線距離です。経路が川や浸水域を横切ることがあります。",
)
# The index ranks on a sphere, whose distances differ from the ellipsoid's by under 0.6%.
SPHERE_SLACK = 1.012
THERE = "facilities_facility.geom::geography(GEOMETRY,4326)"
HERE = "ST_SetSRID(ST_Point(%s, %s), 4326)::geography"


class NearFacility(FacilityRow):
    distance_m: float


class DoubtfulFacility(UnknownFacility):
    distance_m: float | None


class NearestSummary(TypedDict):
    lon: float
    lat: float
    hazard: str | None
    facilities: int


class Nearest(Provenance):
    summary: NearestSummary
    results: list[NearFacility]
    unknown: list[DoubtfulFacility]


def closest(
    facilities: Facilities, lon: float, lat: float, limit: int, within_m: float | None = None
) -> list[Any]:
    """Each comes with its `distance_m`."""
    facilities = facilities.exclude(geom=None)
    if within_m is None:
        on_sphere = RawSQL(f"{THERE} <-> {HERE}", [lon, lat], FloatField())
        reach = (
            facilities.annotate(rough_m=on_sphere)
            .order_by("rough_m")
            .values_list("rough_m", flat=True)[:limit]
        )
        within_m = max(reach, default=0) * SPHERE_SLACK + 0.01
    near = RawSQL(f"ST_DWithin({THERE}, {HERE}, %s)", [lon, lat, within_m], BooleanField())
    distance = RawSQL(f"ST_Distance({THERE}, {HERE})", [lon, lat], FloatField())
    return list(
        facilities.filter(near).annotate(distance_m=distance).order_by("distance_m", "name", "id")[:limit]
    )


def nearest(
    lon: float, lat: float, kinds: Sequence[str] = (), hazard: str | None = None, limit: int = 5
) -> Nearest:
    """With a hazard, only shelters that every source calls fit. Nearer doubtful ones are listed as unknown."""
    candidates = of_kinds(kinds or (["shelter"] if hazard else []))
    here = town_at_point.whereabouts([(lon, lat)])[0].jurisdiction
    if not is_fictional(here or ""):
        candidates = without_sample(candidates)
    flag = f"details__{hazard}"
    found = closest(candidates.filter(**{flag: "yes"}) if hazard else candidates, lon, lat, limit)
    unknown: list[tuple[Any, rows.Reason]] = []
    if hazard:
        doubtful = candidates.filter(Q(**{flag: "conditional"}) | ~Q(details__has_key=hazard))
        nearer = closest(doubtful, lon, lat, limit, found[-1].distance_m if len(found) == limit else None)
        unknown = [(each, "conditional" if hazard in each.details else "fitness_unknown") for each in nearer]
        candidates = candidates.filter(Q(**{flag: "yes"}) | ~Q(details__has_key=hazard))
    caveats = [STRAIGHT if found else NONE_LOADED]
    if here:
        place = Jurisdiction.objects.find(here)
        unknown += [
            (each, "no_position")
            for each in candidates.filter(jurisdiction__in=place.lineage[:-1], geom=None)
        ]
        if (
            found
            and all(each.stands_in_id != here for each in found)
            and not of_kinds(kinds).of(place).exists()
        ):
            caveats.append(NONE_LOADED)
    return {
        "summary": {"lon": lon, "lat": lat, "hazard": hazard, "facilities": len(found)},
        "results": [{**rows.row(each), "distance_m": round(each.distance_m, 1)} for each in found],
        "unknown": [
            {**rows.unknown(each, reason), "distance_m": each.geom and round(each.distance_m, 1)}
            for each, reason in unknown
        ],
        **provenance(rows.source_ids([*found, *(each for each, _ in unknown)]), caveats),
    }
