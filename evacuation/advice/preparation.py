"""Prepares a municipality's answers before its residents ask, whenever the data or a warning changes."""

from evacuation.advice.destinations import landmarks_of
from evacuation.flooded_area import scene_of
from evacuation.network.study_area import LANDS_KEPT
from evacuation.walks import Closures, walks_in
from geo.boundaries.surroundings import LOCAL
from geo.installation.home import home_code
from geo.models import Jurisdiction
from tsunami.hazards.in_force import in_force_at
from tsunami.hazards.two_waters import in_force_waters, with_neighbours

# The municipalities that this process was last asked about, the latest first.
_recent: list[str] = []


def keep_ready(code: str) -> None:
    _recent[:] = [code, *(each for each in _recent if each != code)][:LANDS_KEPT]


def places_to_prepare() -> list[Jurisdiction]:
    """Those asked about lately, and then the installation's own: as many as a process keeps."""
    local = Jurisdiction.objects.filter(kind__in=LOCAL, children=None).exclude(geom=None)
    home = home_code()
    own = Jurisdiction.objects.find(home).codes if home else []
    loaded = set(local.filter(code__in=[*_recent, *own]).values_list("code", flat=True))
    codes = [code for code in dict.fromkeys([*_recent, *own]) if code in loaded]
    return [Jurisdiction.objects.find(code) for code in codes[:LANDS_KEPT]]


def prepare(place: Jurisdiction) -> None:
    in_force = in_force_at(place)
    scene = scene_of(place.code, with_neighbours(in_force_waters(place, in_force), place, in_force))
    walks_in(scene, Closures()).prepare()
    landmarks_of(scene)
    scene.about()
