import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy import ndimage

from tsunami import heights
from tsunami.flood import onset
from tsunami.heights import NEVER, NODATA

SEA = np.nan
grounds = arrays(
    np.int32,
    array_shapes(min_dims=2, max_dims=2, max_side=14),
    elements=st.sampled_from([NODATA, *range(-2, 9)]),
    fill=st.nothing(),
)


def terrain(*rows):
    return heights.ground_cm(np.array(rows, "float32"))


def test_land_behind_a_levee_is_low_but_not_connected():
    assert onset(terrain([SEA, 3.0, 1.0, 9.0]))[0].tolist()[1:] == [300, 300, 900]


def test_water_passes_a_diagonal_gap():
    assert onset(terrain([SEA, 9, 9], [9, 1, 9], [9, 9, 2]))[2, 2] == 200


def test_an_inland_lake_is_no_sea_but_lets_water_through():
    ground = terrain([9] * 6, [SEA, 4, SEA, SEA, 1, 9], [9] * 6)
    assert onset(ground)[1, 4] == 400


def test_a_terrain_with_no_sea_on_its_edge_has_no_onset():
    assert (onset(terrain([1, 1, 1], [1, -1, 1], [1, 1, 1])) == NEVER).all()


@given(grounds, st.integers(-2, 9))
def test_onset_agrees_with_one_flood_fill_for_each_level(ground, level):
    labels, _ = ndimage.label(ground < level, np.ones((3, 3)))
    edge = np.pad(np.zeros(np.maximum(np.array(ground.shape) - 2, 0), bool), 1, constant_values=True)
    seeds = edge[: ground.shape[0], : ground.shape[1]] & (ground <= 0) & (labels > 0)
    assert ((onset(ground) < level) == np.isin(labels, labels[seeds])).all()


@given(st.integers(-500, 5000))
def test_ground_exactly_at_a_level_is_not_below_it(centimetres):
    [[ground]] = terrain([centimetres / 100])
    assert not ground < heights.level_cm(centimetres / 100)
    assert ground < heights.level_cm(centimetres / 100 + 0.001)
