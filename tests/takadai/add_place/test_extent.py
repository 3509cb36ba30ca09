import numpy as np
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from takadai.add_place import extent


def test_the_way_to_the_sea_follows_the_valley_and_not_the_shorter_way_over_the_hill():
    ground = np.full((9, 9), 80.0)
    ground[4, 1:8] = ground[4:, 7] = 1
    inside, sea = np.zeros((2, 9, 9), bool)
    inside[4, 1], sea[:, 0], sea[8] = True, False, True
    assert (extent.ways_to_the_sea(ground, inside, sea) == (ground == 1) & ~sea).all()


def test_a_lake_is_not_the_open_sea():
    ground = np.ones((80, 40))
    ground[5:30, 5:35] = ground[50:] = np.nan
    sea = extent.open_sea(ground)
    assert (sea[:50].any(), sea[60:].all()) == (False, True)


@given(st.integers(0, 10**6))
def test_every_low_cell_inside_is_joined_to_the_sea_by_the_ways_found(seed):
    random = np.random.default_rng(seed)
    ground, inside = random.uniform(-2, 60, (12, 12)), random.random((12, 12)) < 0.1
    sea = np.zeros_like(inside)
    sea[-1] = True
    parts, _ = ndimage.label(extent.ways_to_the_sea(ground, inside, sea) | sea)
    assert (parts[inside & (ground < extent.LOW_M)] == parts[-1, 0]).all()


def test_far_islands_get_a_terrain_each():
    outline = shapely.MultiPolygon(
        [shapely.box(x, 27, x + size, 27.02) for x, size in [(142, 0.02), (142.05, 0.02), (153.9, 0.01)]]
    )
    assert [len(part.geoms) for part in extent.islands(outline)] == [2, 1]
