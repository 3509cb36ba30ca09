import json

import osmium
import pytest
import shapely
from osmium.osm import mutable

from facilities.models import Facility
from geo.errors import BadFile
from tests.build import CITY, at, box, town

# A beach shaped like a U, whose middle is sea. It lies just south of the towns.
SAND = [(1, 10), (1, 12), (9, 12), (9, 10), (8, 10), (8, 11), (2, 11), (2, 10)]
GROUNDS = [(1, 1), (3, 1), (3, 3), (1, 3)]
NODES = [
    *((cell, {}) for cell in [*SAND, *GROUNDS]),
    ((5, 5), {"railway": "station", "name": "浜"}),
    ((6, 5), {"railway": "station", "name": "浜駅"}),
    ((15, 5), {"railway": "halt", "name": "Tonari", "name:ja": "隣"}),
    ((40, 5), {"railway": "station", "name": "遠方"}),
    ((7, 7), {"railway": "station", "name": "旧浜", "disused": "yes"}),
    ((8, 8), {"leisure": "park"}),
]
WAYS = [([*range(1, 9), 1], {"natural": "beach", "name": "弓ヶ浜"}), ([9, 10, 11], {}), ([11, 12, 9], {})]
SCHOOL = {"type": "multipolygon", "amenity": "school", "name": "浜小学校"}


def write(path):
    nodes, ways = list(enumerate(NODES, 1)), list(enumerate(WAYS, 1))
    if path.suffix == ".json":
        elements = [
            *({"type": "node", "id": n, **at(*cell), "tags": tags} for n, (cell, tags) in nodes),
            *({"type": "way", "id": n, "nodes": refs, "tags": tags} for n, (refs, tags) in ways),
            {"type": "relation", "members": [{"type": "way", "ref": n} for n in (2, 3)], "tags": SCHOOL},
        ]
        path.write_text(json.dumps({"elements": elements}))
        return path
    with osmium.SimpleWriter(str(path)) as writer:
        for number, (cell, tags) in nodes:
            writer.add_node(mutable.Node(id=number, location=tuple(at(*cell).values()), tags=tags))
        for number, (refs, tags) in ways:
            writer.add_way(mutable.Way(id=number, nodes=refs, tags=tags))
        writer.add_relation(
            mutable.Relation(id=1, members=[("w", 2, "outer"), ("w", 3, "outer")], tags=SCHOOL)
        )
    return path


@pytest.fixture
def towns(load):
    load.towns(town(1, "浜", box(0, 10, 0, 10)), town(1, "隣", box(10, 20, 0, 10), city="14207"))


@pytest.mark.parametrize("name", ["map.osm.pbf", "map.osm", "map.json"])
def test_each_named_place_is_listed_once_under_the_municipality_that_it_stands_in(
    towns, load, tmp_path, name
):
    path = write(tmp_path / name)
    assert load.file("facilities", path).skipped == 1
    assert set(Facility.objects.values_list("name", "kind", "jurisdiction")) == {
        ("浜駅", "railway_station", CITY),
        ("隣駅", "railway_station", "14207"),
        ("弓ヶ浜", "beach", CITY),
        ("浜小学校", "landmark", CITY),
    }
    for place, cells in (("弓ヶ浜", SAND), ("浜小学校", GROUNDS)):
        outline = shapely.Polygon([tuple(at(*cell).values()) for cell in cells])
        assert shapely.contains_xy(outline, *Facility.objects.get(name=place).geom.coords)
    assert load.file("facilities", path).unchanged == 4


def test_a_jurisdiction_and_a_kind_take_only_their_own(towns, load, tmp_path):
    load.file("facilities", write(tmp_path / "map.osm"), jurisdiction=CITY, facility_kind="railway_station")
    assert list(Facility.objects.values_list("name", flat=True)) == ["浜駅"]


def test_without_towns_it_says_to_load_them(load, tmp_path):
    with pytest.raises(BadFile, match="Load the towns first"):
        load.file("facilities", write(tmp_path / "map.osm"))
