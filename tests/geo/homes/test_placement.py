"""Which evidence places a town's residents, and where."""

import numpy as np
import pytest
import shapely

from geo.homes import buildings, points, streets
from geo.homes.mesh import Mesh, cell_of
from geo.homes.placement import Area, Evidence
from geo.homes.points import Points

# Two 250 m cells, side by side.
CODES = ["5239725433", "5239725434"]
WEST, SOUTH, MIDDLE, NORTH = cell_of(CODES[0]).bounds
WIDTH = MIDDLE - WEST


def strip(left, right):
    """In cells from the west."""
    return shapely.box(WEST + left * WIDTH, SOUTH, WEST + right * WIDTH, NORTH)


def houses(*across, source=1):
    lon = WEST + np.array(across, float) * WIDTH
    return Points(lon, np.full(len(lon), SOUTH + 0.001), np.ones(len(lon)), np.full(len(lon), source))


def mesh(*people, source=2):
    return Mesh(CODES[: len(people)], list(people), [source] * len(people))


def street(left, right, north=0.001):
    return shapely.LineString([(WEST + each * WIDTH, SOUTH + north) for each in (left, right)])


def place(population, built=points.NONE, meshes=(), lines=(), outline=None, neighbours=()):
    along = streets.along(streets.Streets(np.array(lines, object), np.full(len(lines), 3)))
    town = Area(outline or strip(0, 2), population)
    return Evidence([town, *neighbours], built, meshes, lambda: along).place(0)


def west_of(placed, across=1):
    homes = points.unpack(points.pack(placed.points))
    return homes.share[homes.lon < WEST + across * WIDTH].sum()


def test_the_best_evidence_answers():
    built, cells, lines = houses(0.2, 0.4, 0.6, 1.5), [mesh(2, 18)], [street(0.1, 0.9)]
    found = [
        place(20, built, cells, lines),
        place(20, built, lines=lines),
        place(20, meshes=cells, lines=lines),
    ]
    found += [place(20, lines=lines)]
    assert [(each.basis, each.sources, round(west_of(each), 4)) for each in found] == [
        ("buildings_in_mesh", [1, 2], 0.1),
        ("buildings", [1], 0.75),
        ("mesh", [2], 0.1),
        ("streets", [3], 1),
    ]
    assert place(20).basis == "area"


@pytest.mark.parametrize(("population", "basis"), [(20, "buildings"), (21, "streets"), (5000, "area")])
def test_evidence_too_sparse_for_a_towns_residents_is_not_used(population, basis):
    placed = place(population, houses(0.2, 0.4), lines=[street(0.1, 1.9)])
    assert (placed.basis, placed.sparse_buildings) == (basis, basis != "buildings")


def test_a_cell_with_people_and_no_mapped_building_keeps_them():
    assert west_of(place(20, houses(0.2, 0.4, 0.6), [mesh(5, 15)])) == pytest.approx(0.25)


def test_a_mesh_that_stops_short_of_a_town_is_not_used_but_empty_land_is_no_gap():
    assert place(100, meshes=[mesh(30)]).basis == "area"
    assert place(100, meshes=[mesh(90)]).basis == "mesh"
    assert place(100, meshes=[mesh(30), mesh(30, 70, source=4)]).sources == [4]


def test_a_cell_that_is_half_sea_has_all_its_people_on_its_land():
    assert west_of(place(20, meshes=[mesh(10, 10)], outline=strip(0.5, 2))) == pytest.approx(0.5)


@pytest.mark.parametrize("built", [points.NONE, houses(0.7, 1.5)])
def test_a_neighbour_keeps_its_part_of_a_cell(built):
    placed = place(15, built, [mesh(10, 10)], outline=strip(0.5, 2), neighbours=[Area(strip(0, 0.5), 5)])
    assert west_of(placed) == pytest.approx(1 / 3)


def test_a_grid_of_lanes_holds_more_people_a_metre_than_a_lone_road():
    lanes = [street(0, 0.5, north) for north in (0.0004, 0.0007, 0.001, 0.0013)]
    placed = place(100, lines=[*lanes, street(2, 4)], outline=strip(-1, 5))
    # Each has half of the length.
    assert 0.6 < west_of(placed) < 0.8


def test_a_building_that_two_sources_hold_counts_once():
    merged = buildings.merged([houses(0.2, 0.4), houses(0.405, 0.8, source=2)])
    assert merged.source.tolist() == [1, 1, 2]
