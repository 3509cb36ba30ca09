"""Polygonises the land below a water level from the terrain grids."""

from collections.abc import Sequence

import shapely
import shapely.affinity
from affine import Affine
from rasterio import features

from geo.geometry import shapes
from tsunami.heights import NODATA, Basis, level_cm
from tsunami.terrain.grid import Grid, centres


def trace(
    area: shapely.MultiPolygon, grids: Sequence[Grid], level_m: float, basis: Basis
) -> shapely.MultiPolygon:
    """Whole cells, each from the most accurate of `grids` that has a height there."""
    outlines = []
    for grid in grids:
        pieces = []
        for patch in grid.patches(shapes.project(area, shapes.LONLAT, grid.crs)):
            height = patch.onset if basis == "connected" else patch.ground
            wet = patch.cells & (patch.ground != NODATA) & (height < level_cm(level_m))
            for other in grids:
                if other is not grid and other.ranks[0] < grid.ranks[-1]:
                    wet[wet] = other.sample(*centres(patch, wet), grid.crs).rank > patch.rank[wet]
            # Traced in whole cell numbers, so that the pieces of neighbouring blocks meet exactly.
            traced = features.shapes(
                wet.view("uint8"), wet, transform=Affine.translation(*patch.window.flatten()[:2])
            )
            pieces += [shapely.geometry.shape(piece) for piece, _ in traced]
        cells = shapely.affinity.affine_transform(shapes.union(pieces), grid.transform.to_shapely())
        outlines.append(shapes.polygons(shapely.make_valid(shapes.project(cells, grid.crs, shapes.LONLAT))))
    return shapes.union(outlines)
