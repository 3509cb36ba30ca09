"""Computes the buffer strip of land along a coast, which plans call 海岸付近."""

from collections.abc import Sequence

import numpy as np
import shapely

from geo.geometry import shapes

# Two outlines of one border lie this close; a simplified boundary may stray much further.
SHARED_M = 15.0
STRAY_M = 1000.0
STEP_M = 25.0


def strip(
    land: shapely.MultiPolygon,
    width_m: float,
    neighbours: Sequence[shapely.Geometry] = (),
    boundaries: Sequence[shapely.Geometry] = (),
) -> shapely.MultiPolygon:
    """The coast is the edge that no neighbour shares. Where none is known, a land border counts as coast.

    `neighbours` are outlines as exact as `land`. `boundaries` are those of it and its neighbours from
    one map of any scale: an edge nearer to a border there than to that map's coast is a border.
    """
    centre = land.centroid
    local = f"+proj=aeqd +lon_0={centre.x:.2f} +lat_0={centre.y:.2f} +ellps=GRS80"

    def flat(shape: shapely.Geometry) -> shapely.Geometry:
        return shapely.make_valid(shapes.project(shape, shapes.LONLAT, local))

    area = shapes.polygons(flat(land))
    rings = [shapely.get_coordinates(part.exterior.segmentize(STEP_M)) for part in area.geoms]
    steps = shapely.linestrings(np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings]))
    middles = shapely.centroid(steps)
    coast = _distance_m(middles, [flat(each).boundary for each in neighbours], SHARED_M) > SHARED_M
    if boundaries:
        mapped = [flat(each) for each in boundaries]
        sea_edge = shapely.union_all(shapely.buffer(mapped, SHARED_M)).buffer(-SHARED_M).boundary
        borders = shapely.union_all(shapely.boundary(mapped)).difference(sea_edge.buffer(SHARED_M))
        inland = shapely.union_all(mapped).buffer(SHARED_M)
        to_border = _distance_m(middles, [borders], STRAY_M)
        coast &= ~(
            (to_border < _distance_m(middles, [sea_edge], STRAY_M)) & shapely.intersects(inland, middles)
        )
    band = shapely.line_merge(shapely.multilinestrings(steps[coast])).buffer(width_m, quad_segs=4)
    return shapes.polygons(shapely.make_valid(shapes.project(band.intersection(area), local, shapes.LONLAT)))


def _distance_m(points: np.ndarray, lines: Sequence[shapely.Geometry], most_m: float) -> np.ndarray:
    """Infinite beyond `most_m`."""
    paths = [shapely.get_coordinates(part) for line in lines if line for part in shapely.get_parts(line)]
    distances = np.full(len(points), np.inf)
    if segments := [np.stack([path[:-1], path[1:]], axis=1) for path in paths if len(path) > 1]:
        tree = shapely.STRtree(shapely.linestrings(np.concatenate(segments)))
        (near, _), found = tree.query_nearest(points, most_m, return_distance=True, all_matches=False)
        distances[near] = found
    return distances
