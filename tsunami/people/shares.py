"""Stores the share of each town's residents that any level, official map or zone reaches."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from django.contrib.gis.geos import GEOSGeometry
from django.db.models import QuerySet

from geo.geometry import shapes
from geo.homes.points import Homes
from geo.homes.surface import homes_of
from geo.models import Town
from tsunami.heights import HIGHEST_LEVEL_M, Heights, level_cm
from tsunami.models import FloodedTown, PeopleProfile, Scenario, Zone, ZoneTown
from tsunami.terrain import lookup

BATCH_TOWNS = 500


class PeopleCurve(NamedTuple):
    """`share[i]` of a town's residents live at or below `height_cm[i]`."""

    height_cm: Sequence[int]
    share: Sequence[float]

    @classmethod
    def of(cls, heights: Heights, weights: np.ndarray) -> "PeopleCurve":
        steps, step = np.unique(heights, return_inverse=True)
        running = np.cumsum(np.bincount(step, weights))
        reachable = steps < level_cm(HIGHEST_LEVEL_M)
        return cls(steps[reachable].tolist(), np.round(running / running[-1], 7)[reachable].tolist())

    def share_below(self, level_m: float) -> float:
        steps = bisect_left(self.height_cm, level_cm(level_m))
        return self.share[steps - 1] if steps else 0.0


def survey(towns: QuerySet[Town]) -> None:
    """Measure the heights of these towns' homes afresh."""
    PeopleProfile.objects.filter(town__in=towns).delete()
    for homes in _in_batches(towns.filter(homes__isnull=False).values_list("code", flat=True)):
        PeopleProfile.objects.bulk_create(_profiles(homes))


def _in_batches(codes: Collection[str]) -> Iterator[dict[str, Homes]]:
    listed = sorted(codes)
    for start in range(0, len(listed), BATCH_TOWNS):
        if homes := homes_of(listed[start : start + BATCH_TOWNS]):
            yield homes


def _profiles(homes: dict[str, Homes]) -> Iterator[PeopleProfile]:
    """A home with no height is not dry: the town's other homes stand for it."""
    lon, lat, share = map(np.concatenate, zip(*homes.values(), strict=True))
    found = lookup.surface(lon, lat)
    stop = 0
    for code, own in homes.items():
        start, stop = stop, stop + len(own.lon)
        known = start + np.flatnonzero(found.terrain[start:stop] >= 0)
        if len(known):
            ground, onset = (
                PeopleCurve.of(each[known], share[known]) for each in (found.ground, found.onset)
            )
            yield PeopleProfile(
                town_id=code,
                ground_steps_cm=list(ground.height_cm),
                ground_share=list(ground.share),
                onset_steps_cm=list(onset.height_cm),
                onset_share=list(onset.share),
            )


def count_inside(links: QuerySet[FloodedTown] | QuerySet[ZoneTown], area: GEOSGeometry | None) -> None:
    """Give each of an area's towns the share of its residents who live in that area."""
    partly = {link.town_id: link for link in links.filter(share__lt=1)}
    if not (partly and area):
        return
    outline = shapes.to_shape(area)
    shapely.prepare(outline)
    for link in partly.values():
        link.people_share = None
    for homes in _in_batches(partly):
        for code, (lon, lat, share) in homes.items():
            partly[code].people_share = round(float(share[shapely.intersects_xy(outline, lon, lat)].sum()), 7)
    links.bulk_update(partly.values(), ["people_share"], 500)  # type: ignore[arg-type]


def people_share(link: FloodedTown | ZoneTown) -> float:
    """A town that is wholly inside, or has no homes placed, goes by its share of area."""
    return link.share if link.people_share is None else link.people_share


def recount(codes: Collection[str]) -> None:
    """All that follows from where these towns' residents live."""
    survey(Town.objects.filter(code__in=codes))
    partly = {"town__in": codes, "share__lt": 1}
    for scenario in Scenario.objects.filter(pk__in=FloodedTown.objects.filter(**partly).values("scenario")):
        count_inside(scenario.towns.filter(town__in=codes), scenario.geom)
    for zone in Zone.objects.filter(pk__in=ZoneTown.objects.filter(**partly).values("zone")):
        count_inside(zone.towns.filter(town__in=codes), zone.geom)
