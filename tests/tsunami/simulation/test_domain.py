"""From terrain to a grid, and a wave over it. The sea is to the west, and a cell of terrain is 10 m square."""

import numpy as np
import pytest
import shapely
from affine import Affine

from geo.errors import BadParameter
from geo.geometry import shapes
from geo.models import Jurisdiction
from tests import build
from tsunami.simulation import domain
from tsunami.simulation.coarsening import WATER, coarsened
from tsunami.simulation.run import read_coast, simulate
from tsunami.simulation.waves import Wall, Wave
from tsunami.terrain.grid import apply

PLANE = "EPSG:6677"
TERRAIN = Affine(10, 0, -45000, 0, -10, -77000)
ROWS, COLUMNS = np.indices((100, 240))
SHORE = 60
TIDE_M = 1.0
WAVE = Wave(30, 1)


def lonlat(shape):
    """From columns and rows of the terrain."""
    return shapes.project(
        shapely.affinity.affine_transform(shape, TERRAIN.to_shapely()), PLANE, shapes.LONLAT
    )


def plain(height_m=2.0):
    return np.where(COLUMNS < SHORE, build.SEA, height_m)


@pytest.fixture
def city(load):
    """Loads a terrain, and a city that owns it from a column on."""

    def city(heights_m, first_column=SHORE):
        path = build.geotiff(load.folder / "ground.tif", heights_m, crs=PLANE, transform=TERRAIN)
        load.file("terrain", path, error_m=0.3)
        rows, columns = heights_m.shape
        load.towns(build.town(1, "浜", lonlat(shapely.box(first_column, 0, columns, rows))))
        return Jurisdiction.objects.find(build.CITY)

    return city


class Result:
    def __init__(self, place, level_m, cell_m=40, walls=(), wave=WAVE):
        self.extent = domain.plan(place, level_m, cell_m)
        self.outcome = simulate(self.extent, level_m, TIDE_M, [wave], walls, lambda _: None)
        [self.run] = self.outcome.runs

    def cell(self, column, row=50):
        return cell_of(self.extent, column, row)

    def depth_m(self, column, row=50):
        assert self.outcome.land[self.cell(column, row)]
        return self.run.depth_m[self.cell(column, row)]


def cell_of(extent, column, row):
    x, y = shapes.transformer(PLANE, extent.crs).transform(*TERRAIN @ (column, row))
    column, row = apply(~extent.transform, x, y)
    return int(row), int(column)


def test_a_slow_wave_reaches_the_height_asked_for_at_the_coast(city):
    found = Result(city(np.where(COLUMNS < 80, plain(), 30)), 6.0)
    assert found.depth_m(70) == pytest.approx(4.0, abs=0.2)
    assert found.depth_m(100) == 0
    assert np.isnan(found.run.arrival_s[found.cell(100)])
    # The sea passes the ground's 2 m when the sine is a fifth, after 58 s, and has 250 m to come.
    assert 58 < found.run.arrival_s[found.cell(63)] < 130
    assert (found.outcome.sea_bed, found.outcome.roughness) == ("nominal", "uniform")
    assert [terrain.name for terrain in found.outcome.terrains] == ["ground"]


def test_frames_show_depth_on_land_and_height_above_the_tide_at_sea(city):
    found = Result(city(np.where(COLUMNS < 80, plain(), 30)), 6.0)
    frames_cm = np.array(found.run.frames_cm)
    assert frames_cm.dtype == np.int16 and len(frames_cm) == len(found.run.frame_s) >= 30
    assert not frames_cm[0].any()
    assert frames_cm[:, *found.cell(10)].max() == pytest.approx(500, abs=10)
    assert frames_cm[:, *found.cell(70)].max() == pytest.approx(400, abs=20)


@pytest.mark.parametrize("slant", [0, 0.37, 1])
@pytest.mark.parametrize("cell_m", [25, 70])
def test_a_levee_one_cell_thick_is_kept_on_a_coarse_grid(city, slant, cell_m):
    place = city(np.where(np.rint(80 + slant * ROWS) == COLUMNS, 8.0, plain()))
    found = Result(place, 4.0, cell_m)
    assert found.depth_m(70) > 1
    assert not found.run.depth_m[:, found.cell(195)[1] :].any()
    assert Result(place, 11.0, cell_m).depth_m(210) > 0


@pytest.mark.parametrize("river_m", [build.SEA, 0.5])
@pytest.mark.parametrize("cell_m", [25, 70])
def test_a_river_one_cell_wide_is_not_dammed_on_a_coarse_grid(city, river_m, cell_m):
    heights_m = np.where(COLUMNS < 120, plain(12.0), 1.5)
    course = np.rint(50 + 9 * np.sin(COLUMNS / 11))
    river = (np.minimum(course, np.roll(course, 1, 1)) <= ROWS) & (
        np.maximum(course, np.roll(course, 1, 1)) >= ROWS
    )
    heights_m[river & (COLUMNS >= SHORE) & (COLUMNS < 120)] = river_m
    assert Result(city(heights_m), 6.0, cell_m).depth_m(135) > 0


def test_a_river_whose_cells_meet_only_at_corners_has_no_sill():
    fine_m = np.where(np.eye(8, dtype=bool), WATER, 9).astype(np.float32)
    cells = coarsened(fine_m, 4)
    assert max(cells.sill_west_m[0, 1], cells.sill_north_m[1, 1]) == -np.inf


def test_a_sill_is_the_lowest_pass_between_two_cells():
    fine_m = np.array([[1, 9, 4, 2, 2, 2], [2, 9, 3, 9, 9, 2], [2, 5, 3, 9, 0, 2]], np.float32)
    assert coarsened(fine_m, 3).sill_west_m[0, 1] == 5


def test_a_polder_is_dry_land_until_the_sea_tops_its_levee(city):
    place = city(np.where(COLUMNS < SHORE + 2, plain(4.0), -1.5))
    assert Result(place, 3.0).depth_m(100) == 0
    assert Result(place, 6.0).depth_m(100) > 0.5


def test_the_tide_alone_floods_nothing(city):
    assert not Result(city(plain(0.4)), TIDE_M).run.depth_m.any()


def test_a_drawn_wall_holds_the_sea_back_until_it_is_topped(city):
    place = city(plain())
    wall = Wall(lonlat(shapely.LineString([(70, -5), (95, 40), (80, 105)])), 7.0, True)
    assert Result(place, 4.0).depth_m(120) > 0
    assert Result(place, 4.0, walls=[wall]).depth_m(120) == 0
    assert Result(place, 4.0, walls=[wall._replace(standing=False)]).depth_m(120) > 0
    assert Result(place, 9.0, walls=[wall]).depth_m(120) > 0


@pytest.mark.parametrize("cell_m", [10, 40])
def test_a_failed_wall_takes_the_levee_under_it(city, cell_m):
    place = city(np.where(abs(COLUMNS - 80) <= 1, 8.0, plain()))
    breach = Wall(lonlat(shapely.LineString([(80.5, 40), (80.5, 60)])), 8.0, False)
    assert Result(place, 4.0, cell_m).depth_m(95) == 0
    assert Result(place, 4.0, cell_m, [breach]).depth_m(95) > 0.2


def test_a_wall_off_the_grid_changes_nothing(city):
    place = city(plain())
    line = lonlat(shapely.LineString([(900, 0), (900, 50)]))
    walls = [Wall(line, 7.0, True), Wall(line, 7.0, False)]
    assert np.array_equal(Result(place, 4.0, walls=walls).run.depth_m, Result(place, 4.0).run.depth_m)


def test_heights_below_the_sea_are_a_loaded_sea_bed_but_a_polder_is_not(city):
    heights_m = np.where(COLUMNS < SHORE, (COLUMNS - SHORE) * 0.5, np.where(COLUMNS < 80, 3.0, -1.0))
    place = city(heights_m)
    found = Result(place, 6.0)
    assert found.outcome.sea_bed == "loaded"
    assert not found.outcome.land[found.cell(40)]
    assert found.depth_m(120) > 0
    coast, _ = read_coast(found.extent, 6.0, TIDE_M, [], lambda _: None)
    assert coast.basin.bed_m[found.cell(45)] == pytest.approx(-7.5, abs=1.2)


def test_a_lake_is_not_driven_and_does_not_spill(city):
    heights_m = np.where(COLUMNS < 80, plain(15.0), 0.2)
    heights_m[15:85, 120:190] = build.SEA
    assert not Result(city(heights_m), 6.0).run.depth_m[:, 22:].any()


def test_a_gap_in_the_survey_on_high_ground_is_not_sea(city):
    heights_m = np.where(COLUMNS < 80, plain(), 60.0)
    heights_m[:, 170:] = build.SEA
    found = Result(city(heights_m), 6.0)
    assert found.depth_m(70) > 0
    assert not np.array(found.run.frames_cm)[..., found.cell(100)[1] :].any()


def test_water_crosses_a_neighbour_to_reach_an_inland_place(city):
    found = Result(city(plain(), first_column=200), 8.0)
    assert found.depth_m(220) > 0


def test_the_grid_leaves_out_hills_far_from_the_low_land(city):
    extent = domain.plan(city(np.where(COLUMNS < 80, plain(), 60.0)), 6.0, None)
    assert extent.outline.contains(lonlat(shapely.box(20, 2, 100, 98)))
    assert not extent.outline.intersects(lonlat(shapely.Point(220, 50)))


def test_buildings_slow_the_water(city, load):
    place = city(plain())
    open_s = Result(place, 6.0).run.arrival_s
    houses = shapely.multipoints(np.mgrid[SHORE:240:1.5, 0:100:1.5].reshape(2, -1).T)
    load.file("buildings", build.geojson(load.folder / "houses.geojson", [(lonlat(houses), {})]))
    built = Result(place, 6.0)
    assert built.outcome.roughness == "buildings"
    assert built.run.arrival_s[built.cell(150)] > 1.1 * open_s[built.cell(150)]


def test_progress_rises_to_one_and_can_cancel(city):
    extent = domain.plan(city(plain()), 4.0, 50)
    shares = []
    simulate(extent, 4.0, TIDE_M, [Wave(10, 1), WAVE], [], shares.append)
    assert shares == sorted(shares) and shares[0] >= 0 and shares[-1] == pytest.approx(1)

    def cancel(share):
        if share > 0.5:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        simulate(extent, 4.0, TIDE_M, [WAVE], [], cancel)


def test_a_place_with_no_terrain_is_refused(load):
    load.towns(build.town(1, "浜", build.box(0, 9)))
    with pytest.raises(BadParameter, match="No terrain"):
        domain.plan(Jurisdiction.objects.find(build.CITY), 5.0, None)


@pytest.mark.parametrize("river", [False, True])
def test_a_place_with_no_sea_is_refused(city, river):
    with pytest.raises(BadParameter, match="no sea"):
        domain.plan(city(np.where(river & (abs(ROWS - 50) < 3), build.SEA, 4.0)), 5.0, None)


def test_a_grid_past_the_limit_is_refused_with_a_size_that_fits(city, monkeypatch):
    place = city(plain())
    monkeypatch.setattr(domain, "MOST_CELLS", 10_000)
    # 2.4 km² in 10,000 cells makes them 15.5 m.
    with pytest.raises(BadParameter, match="16 m or more") as refused:
        domain.plan(place, 5.0, 10)
    assert refused.value.parameter == "cell_m"
    assert np.prod(domain.plan(place, 5.0, 16).shape) <= 10_000
    assert domain.plan(place, 5.0, None).cell_m == 20


@pytest.mark.parametrize("cell_m", [0, 5000])
def test_cells_that_cannot_show_a_coast_are_refused(city, cell_m):
    with pytest.raises(BadParameter, match="up to 500 m"):
        domain.plan(city(plain()), 5.0, cell_m)
