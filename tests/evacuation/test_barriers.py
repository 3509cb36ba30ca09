"""Roads are drawn in metres east and north of a gate at (0, 0)."""

import json
import math
from pathlib import Path

import numpy as np
import osmium
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from evacuation.models import Road
from evacuation.network import access, barriers, builder, dijkstra
from geo.geometry import shapes
from tests.real import DATA, needs_data

PLANE = "+proj=tmerc +lon_0=134.175 +lat_0=34.3195 +ellps=GRS80"
GATE = (0, 0)


def walk_m(lines, start, end):
    """Over lines in degrees."""
    network = builder.build(shapes.project(np.array(lines), shapes.LONLAT, PLANE), np.zeros(len(lines), int))
    graph = dijkstra.graph(len(network.xy), network.ends, network.length_m, network.length_m)
    first, last = (np.hypot(*(network.xy - point).T).argmin() for point in (start, end))
    return dijkstra.spread(graph, [first], [0]).effort_m[last]


def cut(*lines, gates=(GATE,)):
    to_degrees = shapes.transformer(PLANE, shapes.LONLAT).transform
    roads = [shapely.LineString([to_degrees(*point) for point in line]) for line in lines]
    left = barriers.cut(roads, {to_degrees(*gate) for gate in gates})
    return [piece for pieces in left for piece in pieces]


def towards(degrees, metres):
    return metres * math.cos(math.radians(degrees)), metres * math.sin(math.radians(degrees))


def tags(text):
    return dict(pair.split("=") for pair in text.split())


@pytest.mark.parametrize(
    "node",
    ["barrier=wall", "barrier=fence", "barrier=yes", "barrier=debris", "barrier=gate locked=yes",
     "barrier=gate access=private", "barrier=gate access=no", "barrier=gate access=yes foot=no",
     "barrier=gate access=yes locked=yes", "barrier=bollard foot=no", "entrance=yes access=private", "foot=no"],
)  # fmt: skip
def test_walls_and_closed_gates_stop_a_walker(node):
    assert access.stops_walkers(tags(node))


@pytest.mark.parametrize(
    "node",
    ["barrier=gate", "barrier=gate locked=no", "barrier=kerb", "barrier=stile", "barrier=cycle_barrier",
     "barrier=bollard access=private", "barrier=lift_gate locked=yes", "barrier=gate access=no foot=yes",
     "barrier=gate motor_vehicle=private", "barrier=fence access=yes", "highway=crossing foot=no",
     "access=customers"],
)  # fmt: skip
def test_open_gates_and_what_stops_only_vehicles_do_not(node):
    assert not access.stops_walkers(tags(node))


@pytest.mark.parametrize(
    ("way", "walkable"),
    [("highway=abandoned", False), ("highway=razed", False), ("highway=track abandoned=yes", False),
     ("highway=steps disused=yes", False), ("highway=path disused:highway=path", False),
     ("highway=path abandoned:highway=primary", True), ("highway=path abandoned:railway=rail", True),
     ("highway=path disused=no", True), ("highway=service access=private", True)],
)  # fmt: skip
def test_an_abandoned_way_is_not_walkable_but_a_path_along_a_former_road_is(way, walkable):
    assert access.is_walkable(tags(way)) == walkable


@pytest.mark.parametrize(
    "lines",
    [
        [[(-100, 0), GATE, (100, 0)]],
        [[(-100, 0), GATE], [GATE, (100, 0)]],
        [[(-100, 0), (-1, 0)], [(-1, 0), GATE, (1, 0)], [(100, 0), (1, 0)]],
        [[(-100, 0), GATE, GATE, (100, 0)]],
    ],
)
def test_a_gate_closes_a_road_however_its_ways_are_split_and_takes_little_of_it(lines):
    left = cut(*lines)
    assert walk_m(left, (-100, 0), (100, 0)) == np.inf
    assert 190 < shapes.project(shapely.MultiLineString(left), shapes.LONLAT, PLANE).length < 197


@given(st.lists(st.integers(0, 71), min_size=2, max_size=5, unique=True))
def test_a_gate_at_a_junction_parts_all_its_roads_at_any_angle(bearings):
    ends = [towards(5 * bearing, 100) for bearing in bearings]
    left = cut([ends[0], GATE, ends[1]], *([GATE, end] for end in ends[2:]))
    assert [walk_m(left, ends[0], end) for end in ends[1:]] == [np.inf] * len(ends[1:])


@given(st.floats(0.3, 10), st.integers(10, 170))
def test_a_gate_just_off_a_street_closes_the_drive_and_leaves_the_street_whole(setback_m, degrees):
    x, y = mouth = towards(degrees, -setback_m)
    west, east, house = (x - 100, y), (x + 100, y), towards(degrees, 100)
    left = cut([west, mouth], [mouth, east], [mouth, GATE, house])
    assert walk_m(left, west, east) == pytest.approx(200, abs=0.1)
    assert walk_m(left, west, house) == np.inf


def test_a_cut_end_does_not_join_a_path_that_runs_outside_the_fence():
    left = cut([(-100, 0), GATE, (100, 0)], [(-100, 0), (-100, 2), (20, 2), (30, 50)])
    assert walk_m(left, (-100, 0), (100, 0)) == np.inf


def test_a_road_that_passes_over_a_gate_is_not_cut():
    left = cut([(-100, 0), GATE, (100, 0)], [(0, -100), (0, 100)])
    assert walk_m(left, (0, -100), (0, 100)) == pytest.approx(200, abs=0.1)


def test_two_gates_close_together_leave_the_road_beyond_each():
    left = cut([(-100, 0), GATE, (5, 0), (100, 0)], gates=[GATE, (5, 0)])
    assert [round(piece.length * 92_000, -1) for piece in left] == [100, 90]


def as_reply(source, path):
    elements = []
    for each in osmium.FileProcessor(source):
        shape = (
            {"lon": each.lon, "lat": each.lat} if each.is_node() else {"nodes": [n.ref for n in each.nodes]}
        )
        elements.append(
            {"type": "node" if each.is_node() else "way", "id": each.id, "tags": dict(each.tags), **shape}
        )
    path.write_text(json.dumps({"elements": elements}))


def stored_roads():
    return [shapes.to_shape(road.geom) for road in Road.objects.filter(walkable=True)]


@pytest.mark.parametrize("name", ["roads.osm", "roads.osm.pbf", "roads.json"])
def test_an_import_in_each_format_goes_round_a_locked_gate(load, tmp_path, name):
    source, path = Path(__file__).with_name("barrier-node.osm"), tmp_path / name
    if name.endswith("json"):
        as_reply(source, path)
    else:
        with osmium.SimpleWriter(str(path)) as writer:
            for each in osmium.FileProcessor(source):
                writer.add(each)
    load.file("roads", path)
    # The way round is 0.004° east, 0.005° south and 0.004° west. Through the gate it would be 555 m.
    assert walk_m(stored_roads(), (0, 166), (0, -388)) == pytest.approx(368 + 555 + 368, abs=2)
    assert load.file("roads", path).unchanged == 3


@needs_data
def test_real_closed_gates_get_a_gap_and_open_ones_do_not(load):
    path = DATA / "formats" / "overpass_kochi.json"
    elements = json.loads(path.read_bytes())["elements"]
    gates = [each for each in elements if each.get("tags", {}).get("barrier") == "gate"]
    load.file("roads", path)
    roads = shapely.MultiLineString([shapes.to_shape(road.geom) for road in Road.objects.all()])
    off_road = [gate for gate in gates if not roads.intersects(shapely.Point(gate["lon"], gate["lat"]))]
    assert off_road == [gate for gate in gates if gate["tags"].get("access") in ("no", "private")] != []
