"""The municipalities in and around a place, and which points lie on their land."""

import numpy as np
import shapely
from django.contrib.gis.geos import Polygon

from geo.db import revisions
from geo.geometry import shapes
from geo.models import Jurisdiction

# Walks cross borders, and reach this far past them.
MARGIN_DEG = 0.04
LOCAL = (Jurisdiction.Kind.MUNICIPALITY, Jurisdiction.Kind.WARD)


@revisions.remembered("geo_jurisdiction", size=256)
def outline_of(code: str) -> shapely.Geometry:
    geom = Jurisdiction.objects.values_list("geom", flat=True).get(code=code)
    return shapes.prepared(shapes.to_shape(geom) if geom else shapely.Polygon())


@revisions.remembered("geo_jurisdiction", size=256)
def neighbours_of(code: str) -> list[Jurisdiction]:
    """The municipalities and wards that a walk from this one can reach. A city of wards counts as its wards."""
    outline = outline_of(code)
    if outline.is_empty:
        return []
    box = Polygon.from_bbox(outline.envelope.buffer(MARGIN_DEG, join_style="mitre").bounds)
    near = Jurisdiction.objects.filter(kind__in=LOCAL, geom__bboverlaps=box).defer("geom", "boundary")
    found = list(near.select_related("parent").defer("parent__geom", "parent__boundary"))
    divided = {each.parent_id for each in found}
    return [each for each in found if each.code != code and each.code not in divided]


def on_land(code: str, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Whether each point lies in this municipality or a neighbour."""
    found = np.zeros(len(lon), bool)
    for each in (code, *(neighbour.code for neighbour in neighbours_of(code))):
        left = np.flatnonzero(~found)
        found[left] = shapely.contains_xy(outline_of(each), lon[left], lat[left])
    return found
