"""What single sources put in the working folder, without loading it."""

import gzip
import json
import math
import struct
from unittest.mock import Mock

import pyogrio
import pytest
import shapely
from django.conf import settings
from django.test import override_settings

from geo import codes
from geo.errors import BadFile, TakadaiError
from geo.files import osm
from takadai.add_place import buildings, homes, official_maps, pmtiles, roads
from takadai.add_place.addition import Addition
from takadai.add_place.downloads import Downloads
from takadai.add_place.gathering import Gathering
from takadai.add_place.workspace import Attempts, Work
from tests.build import CITY, at, box
from tests.takadai.add_place import layouts
from tests.takadai.add_place.conftest import house
from tests.takadai.add_place.stand_in import ANOTHER_COAST

OUTLINE = box(20, 46, 30, 40)
SHALLOW, DEEP = "0.3m以上 ～ 0.5m未満", "5.0m以上 ～ 10.0m未満"


@pytest.fixture
def work(tmp_path):
    (tmp_path / "region").mkdir()
    return Work(tmp_path / "region", Downloads(tmp_path / "cache", 0), Mock())


def layer(work, source):
    _, _, wkb, cells = pyogrio.raw.read(work.folder / source["file"])
    return shapely.from_wkb(wkb), cells[0].tolist()


def editions(code):
    return official_maps.published(codes.governments()[code])


def test_each_edition_is_cut_to_the_place_and_all_make_one_map(services, work):
    services.maps = {
        ("16", "28"): [(box(38, 40, 34, 36), SHALLOW), *ANOTHER_COAST],
        ("18", "28"): [(box(38, 40, 34, 36), DEEP), (box(50, 52, 34, 36), SHALLOW), *ANOTHER_COAST],
    }
    sources = [source for each in editions("28100") for source in official_maps.fetch(work, each, OUTLINE)]
    assert [(each["date"], each["slug"], layer(work, each)[1]) for each in sources] == [
        ("2016", "28100-official", [SHALLOW]),
        ("2018", "28100-official", [DEEP, SHALLOW]),
    ]


def test_every_layer_of_a_zip_is_read_once(services, work):
    def coast(folder, stem, depth):
        files = layouts.shapefile(stem, [box(38, 40, 34, 36)], {"A40_003": [depth]})
        return {f"{folder}/{name}": content for name, content in files.items()}

    files = (
        coast("Shift-JIS", "東部", DEEP) | coast("Shift-JIS", "西部", SHALLOW) | coast("UTF-8", "東部", DEEP)
    )
    services._inundation = lambda yy, code: layouts.zipped(files | {"東部.geojson": "{}"})
    [source] = official_maps.fetch(work, editions(CITY)[0], OUTLINE)
    assert sorted(layer(work, source)[1]) == [SHALLOW, DEEP]


def test_a_polygon_that_cannot_be_placed_fails_the_map_rather_than_leave_dry_land(services, work):
    services.maps["20", "14"].append((shapely.box(35, 139, 35.1, 139.1), DEEP))
    with pytest.raises(BadFile, match=r"A40-20_14_GML\.zip.*Row 3"):
        official_maps.fetch(work, editions(CITY)[0], OUTLINE)


@pytest.mark.parametrize(
    ("code", "reason"), [("37206", "no file of 香川県"), ("42201", "commercial use"), ("39201", "unclear")]
)
def test_a_place_with_no_open_map_is_told_why_and_how_to_get_one(work, code, reason):
    Gathering(work, Mock(), codes.governments()[code], None)._official_maps(editions(code), OUTLINE)
    [said] = work.teller.say.call_args.args
    assert (
        reason in said and "KsjTmplt-A40" in said and f"import inundation FILE --jurisdiction {code}" in said
    )


def test_a_place_across_a_corner_needs_only_the_mesh_squares_that_it_meets():
    assert homes.first_meshes(shapely.Point(139.767, 35.681).buffer(0.01)) == ["5339"]
    corner = shapely.Polygon([(134.9, 34.6), (135.05, 34.6), (134.9, 34.7)])
    assert homes.first_meshes(corner) == ["5134", "5135", "5234"]


def test_tiles_are_numbered_as_in_the_pmtiles_specification():
    tiles = [(0, 0, 0), (1, 0, 0), (1, 0, 1), (1, 1, 1), (1, 1, 0), (2, 0, 0), (12, 3423, 1763)]
    assert [pmtiles.tile_id(*tile) for tile in tiles] == [0, 1, 2, 3, 4, 5, 19078479]


def with_a_leaf_directory(archive):
    """The same archive, with its root directory moved into a leaf, as a large one has."""
    start, length = struct.unpack_from("<QQ", archive, 8)
    assert length < 128
    root = gzip.compress(bytes([1, 0, 0, length, 1]))
    moved = bytearray(archive + root)
    struct.pack_into("<QQ", moved, 8, len(archive), len(root))
    struct.pack_into("<QQ", moved, 40, start, length)
    return bytes(moved)


@pytest.mark.parametrize("arrange", [bytes, with_a_leaf_directory])
def test_a_building_across_four_tiles_comes_once_and_whole(services, work, arrange):
    # The north-west corner of tile 16/58132/25900.
    lon = 58132 / 2**16 * 360 - 180
    lat = math.degrees(math.atan(math.sinh(math.pi * (1 - 25900 / 2**15))))
    across = shapely.box(lon - 1e-4, lat - 1e-4, lon + 1.5e-4, lat + 1e-4)
    mapped = ((across, 3101), (house(22, 32), 3102), (house(24, 32), 3111), (house(48, 32), 3101))
    services._buildings = lambda: arrange(layouts.building_tiles(mapped))
    archive = pmtiles.Archive(work, settings.SERVICES["buildings"])
    [source] = buildings.from_gsi(work, archive, CITY, OUTLINE)
    found = sorted(layer(work, source)[0], key=shapely.area)
    assert len(found) == 2
    assert shapely.hausdorff_distance(found, [house(22, 32), across]).max() < 3e-6
    assert {each.status for each in services.heard if each.command == "GET"} == {206}


@pytest.mark.parametrize(
    "damage", [lambda whole: b"<html>" + whole[6:], lambda whole: whole[:130] + bytes(len(whole))]
)
def test_a_damaged_archive_is_an_error_and_not_an_empty_town(services, work, damage):
    whole = services._buildings()
    services._buildings = lambda: damage(whole)
    with pytest.raises(TakadaiError, match="cannot be read as PMTiles"):
        buildings.from_gsi(work, pmtiles.Archive(work, settings.SERVICES["buildings"]), CITY, OUTLINE)


def test_overpass_gets_its_rest_after_refusing_a_query(services, work):
    refusals = iter([None, "406", "429"])
    services.mishap = lambda path, number: next(refusals, None)
    work.downloads.stopping = Mock(**{"wait.return_value": False})
    with override_settings(OVERPASS_REST_S=30):
        assert roads.fetch(work, CITY, "平塚市", OUTLINE)
    assert [call.args for call in work.downloads.stopping.wait.call_args_list] == [(30,), (30,)]


def test_a_prefecture_asks_overpass_for_nothing_and_says_what_to_bring(services, work):
    attempts, prefecture = Attempts(work.teller, []), codes.governments()["14"]
    services.buildings.clear()
    assert Gathering(work, attempts, prefecture, None)._roads({CITY: OUTLINE}) == []
    assert homes.Homes(work, attempts, prefecture, None).buildings({CITY: OUTLINE}, []) == []
    assert attempts.failed == ["roads of 神奈川県"] and "add 14 --pbf FILE" in str(
        work.teller.say.call_args_list
    )
    assert "roads" not in {each.service for each in services.heard}


def test_an_extract_is_cut_by_municipality_with_its_barriers_landmarks_and_buildings(work, tmp_path):
    west, gate, east, far, farther = (tuple(at(column, 32).values()) for column in (22, 25, 27, 200, 202))
    mapped = [
        (shapely.LineString([west, gate, east]), {"highway": "service"}),
        (shapely.LineString([far, farther]), {"highway": "primary"}),
        (shapely.Point(gate), {"barrier": "wall"}),
        (box(40, 44, 38, 39), {"natural": "beach", "name": "袖ヶ浜"}),
        (house(22, 33), {"building": "apartments"}),
        (house(200, 33), {"building": "house"}),
    ]
    extract = layouts.extract(tmp_path / "kanto.osm.pbf", mapped)
    outlines = {CITY: OUTLINE, "14207": box(100, 110, 30, 40)}
    streets, landmarks = roads.cut(work, extract, outlines)
    cut = work.folder / streets["file"]
    assert [way.tags for way in osm.ways(cut, "json")] == [{"highway": "service"}]
    assert [(node.lon, node.lat) for node in osm.nodes(cut, "json", ["barrier"])] == [gate]
    assert (landmarks["kind"], streets["date"]) == ("facilities", "2026-09-30")
    assert "no road of 茅ヶ崎市" in work.teller.say.call_args.args[0]
    [source] = buildings.from_extract(work, extract, outlines)
    assert layer(work, source)[1] == ["apartments"]
    with pytest.raises(BadFile, match="no road of this place"):
        roads.cut(work, extract, {"14207": outlines["14207"]})


def test_a_file_that_is_no_extract_is_refused_before_anything_is_fetched(tmp_path):
    (tmp_path / "reply.json").write_text(json.dumps({"elements": []}))
    for name in ("reply.json", "absent.pbf"):
        with pytest.raises(BadFile, match="not an OpenStreetMap extract"):
            Addition(codes.governments()["14"], Mock(), pbf=tmp_path / name)
