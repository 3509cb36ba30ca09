import json

import networkx as nx
import numpy as np
import osmium
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from evacuation.models import Road
from evacuation.network import builder, dijkstra
from geo.errors import BadFile
from tests.real import DATA, needs_data


def walk_m(lines, start, end, levels=None):
    joined = builder.build(
        np.array([shapely.LineString(line) for line in lines]), np.array(levels or [0] * len(lines))
    )
    graph = dijkstra.graph(len(joined.xy), joined.ends, joined.length_m, joined.length_m)
    first, last = (np.hypot(*(joined.xy - point).T).argmin() for point in (start, end))
    return dijkstra.spread(graph, [first], [0]).effort_m[last]


EAST, NORTH = [(-100, 0), (0, 0), (100, 0)], [(0, -100), (0, 0), (0, 100)]


def test_roads_that_cross_on_the_ground_are_joined():
    assert walk_m([[(-100, 0), (110, 0)], [(7, -90), (7, 100)]], (-100, 0), (7, 100)) == pytest.approx(207)


@pytest.mark.parametrize("level", [1, -1])
def test_an_overpass_or_a_tunnel_does_not_meet_the_road_it_crosses(level):
    assert walk_m([EAST, NORTH], (-100, 0), (0, 100), [0, level]) == np.inf
    round_about = [(100, 0), (100, -100), (0, -100)]
    assert walk_m([EAST, NORTH, round_about], (-100, 0), (0, 100), [0, level, 0]) == pytest.approx(600)


@pytest.mark.parametrize(("gap_m", "joined"), [(0, True), (2.5, True), (4, False)])
def test_an_end_that_only_touches_is_a_junction(gap_m, joined):
    found = walk_m([EAST, [(30, gap_m), (30, 100)]], (-100, 0), (30, 100))
    assert found == (pytest.approx(230, abs=3) if joined else np.inf)


def test_a_road_that_ends_under_a_bridge_does_not_climb_it():
    assert walk_m([NORTH, [(-100, 10), (-1, 10)]], (-100, 10), (0, 100), [1, 0]) == np.inf


def test_a_climb_of_one_in_ten_takes_toblers_time_and_going_down_saves_none():
    assert dijkstra.slowing(np.array([10, 0, -5]), np.full(3, 100.0)) == pytest.approx(
        [1.419, 1, 1], abs=0.001
    )


@given(
    st.lists(
        st.tuples(st.integers(0, 11), st.integers(0, 11), st.integers(1, 50), st.integers(1, 50)), min_size=1
    ),
    st.integers(0, 99),
)
def test_the_search_agrees_with_networkx(edges, limit):
    table, peer = np.array(edges), nx.MultiDiGraph()
    peer.add_nodes_from(range(12))
    peer.add_weighted_edges_from(
        [*((a, b, there) for a, b, there, _ in edges), *((b, a, back) for a, b, _, back in edges)]
    )
    tree = dijkstra.spread(dijkstra.graph(12, table[:, :2], table[:, 2], table[:, 3]), [0, 5], [0, 0], limit)
    reached = {node: effort for node, effort in enumerate(tree.effort_m) if np.isfinite(effort)}
    assert reached == nx.multi_source_dijkstra_path_length(peer, {0, 5}, limit)


NODES = {1: (139.3, 35.3), 2: (139.301, 35.3), 3: (139.302, 35.3)}
WAYS = [
    ([1, 2], {"highway": "steps", "name": "男坂"}),
    ([2, 3], {"highway": "trunk", "bridge": "yes", "foot": "no"}),
    ([1, 3], {"waterway": "river"}),
]


@pytest.mark.parametrize("name", ["roads.osm.pbf", "roads.osm", "roads.json"])
def test_openstreetmap_is_read_in_each_of_its_formats(load, tmp_path, name):
    path = tmp_path / name
    if name.endswith("json"):
        nodes = [{"type": "node", "id": n, "lon": lon, "lat": lat} for n, (lon, lat) in NODES.items()]
        path.write_text(
            json.dumps(
                {"elements": nodes + [{"type": "way", "nodes": refs, "tags": tags} for refs, tags in WAYS]}
            )
        )
    else:
        with osmium.SimpleWriter(str(path)) as writer:
            for number, location in NODES.items():
                writer.add_node(osmium.osm.mutable.Node(id=number, location=location))
            for number, (refs, tags) in enumerate(WAYS, 1):
                writer.add_way(osmium.osm.mutable.Way(id=number, nodes=refs, tags=tags))
    load.file("roads", path)
    assert list(Road.objects.order_by("id").values_list("highway", "name", "bridge", "walkable")) == [
        ("steps", "男坂", False, True),
        ("trunk", "", True, False),
    ]
    assert "OpenStreetMap" in Road.objects.first().source.credit


@pytest.mark.parametrize(
    "content",
    [
        '{"elements": [], "remark": "runtime error: Query timed out"}',
        '{"elements": [{"type": "way"',
        '<osm version="0.6"><node id="1" lat="35.3" lon="139.3"/><way id="1"><nd re',
        '<osm version="0.6"><remark>Query timed out</remark></osm>',
    ],
)
def test_a_reply_that_was_cut_short_is_refused(load, tmp_path, content):
    (tmp_path / "cut").write_text(content)
    with pytest.raises(BadFile, match="short"):
        load.file("roads", tmp_path / "cut")


@needs_data
def test_a_real_overpass_reply_gives_its_footways(load):
    path = DATA / "formats" / "overpass_kochi.json"
    ways = [
        each
        for each in json.loads(path.read_bytes())["elements"]
        if "highway" in each.get("tags", {}) and each["type"] == "way"
    ]
    assert load.file("roads", path).read == len(ways)
    footways = sum(way["tags"]["highway"] == "footway" for way in ways)
    # Each of its six closed gates may cut a footway in two, or take all of a short one.
    assert Road.objects.filter(highway="footway").count() == pytest.approx(footways, abs=6)
