import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy import ndimage

from tsunami import heights
from tsunami.heights import NEVER, NODATA
from tsunami.terrain.onset import onset, onset_blocks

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


def by_flood_fills(ground):
    """The definition: one fill of the whole grid for each level, from the highest down."""
    sea = ground <= 0
    sea[1:-1, 1:-1] = False
    expected = np.full(ground.shape, NEVER)
    for level in np.unique(ground)[::-1]:
        labels, _ = ndimage.label(ground <= level, np.ones((3, 3)))
        expected[np.isin(labels, labels[sea & (labels > 0)])] = level
    return expected


@given(grounds, st.integers(1, 15))
def test_onset_in_blocks_of_any_size_agrees_with_one_flood_fill_for_each_level(ground, size):
    assert (onset(ground, size) == by_flood_fills(ground)).all()


@pytest.mark.parametrize("seed", range(24))
def test_water_from_one_inlet_winds_through_many_ragged_blocks(seed):
    random = np.random.default_rng(seed)
    ground = random.integers(-5, 60, random.integers(20, 60, 2), np.int32)
    ground[random.random(ground.shape) < 0.05] = NODATA
    ground = np.pad(ground, 1, constant_values=70)
    ground[0, random.integers(1, 20)] = 0
    ground = np.rot90(ground, seed)
    assert (onset(ground, int(random.integers(3, 18))) == by_flood_fills(ground)).all()


@pytest.mark.parametrize("turns", range(4))
def test_water_crosses_the_corner_where_four_blocks_meet(turns):
    ground = np.full((6, 6), 900, np.int32)
    np.fill_diagonal(ground, [0, 100, 200, 300, 100, 400])
    levels = np.rot90(onset(np.rot90(ground, turns), size=3), -turns)
    assert levels.diagonal().tolist() == [0, 100, 200, 300, 300, 400]


def test_no_more_than_a_block_is_asked_for_at_once():
    asked = []

    def ground(window):
        asked.append((window.height, window.width))
        return np.zeros(asked[-1], np.int32)

    assert sum(levels.size for _, levels in onset_blocks((9, 10), ground, 4)) == 90
    assert np.max(asked) == 4


@given(st.integers(-500, 5000))
def test_ground_exactly_at_a_level_is_not_below_it(centimetres):
    [[ground]] = terrain([centimetres / 100])
    assert not ground < heights.level_cm(centimetres / 100)
    assert ground < heights.level_cm(centimetres / 100 + 0.001)
