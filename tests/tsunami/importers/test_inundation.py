import io

import pytest
from PIL import Image

from geo.errors import BadValue
from geo.imports.declarations import declare
from tests.build import CITY, SEA, at, box, geojson, geotiff, names, town
from tests.layers.test_tiles import pixel
from tsunami.scenarios.depth_classes import parse

OFFICIAL = "14203-official"


@pytest.mark.parametrize(
    ("text", "bounds"),
    [
        ("0.3m以上 ～ 0.5m未満", (0.3, 0.5)),
        ("０．３ｍ未満", (0, 0.3)),
        ("～0.3m未満", (0, 0.3)),
        ("20m以上", (20, None)),
        ("1cm以上30cm未満", (0.01, 0.3)),
        ("2.4", (2, 2.5)),
    ],
)
def test_a_depth_class_is_read_as_maps_word_it(text, bounds):
    assert parse(text) == bounds


@pytest.mark.parametrize("text", ["", "深い", "5m以上3m未満", "-9999"])
def test_what_is_no_depth_is_refused(text):
    with pytest.raises(BadValue):
        parse(text)


@pytest.fixture(params=["polygons", "raster"])
def official(request, load, tmp_path):
    if request.param == "polygons":
        classes = [(box(1, 3), {"A40_003": "3m以上 ～ 4m未満"}), (box(3, 4), {"A40_003": "0.3m未満"})]
        path = geojson(tmp_path / "A40.geojson", classes)
    else:
        path = geotiff(tmp_path / "depth.tif", [SEA, 3.2, 3.9, 0.1, 0.0])
    assert load.file("inundation", path, jurisdiction=CITY).created == 1
    assert load.file("inundation", path, jurisdiction=CITY).unchanged == 1
    load.coast()


def test_an_official_map_answers_the_same_questions_as_a_level(official, load, ask):
    load.shelters({"name": "浜", **at(2)}, {"name": "新田", **at(5)})
    towns = ask("towns/below", scenario=OFFICIAL)
    assert [(row["name"], row["share_below"]) for row in towns["results"]] == [("浜", 1), ("堤", 0.5)]
    assert [
        (row["name"], row["depth_m"]) for row in ask("facilities/below", scenario=OFFICIAL)["results"]
    ] == [("浜", 4)]
    declare("zone", {"slug": "wet", "scenario": OFFICIAL})
    assert names(ask("zones/wet/towns")["results"]) == ["浜", "堤"]


def test_a_place_goes_by_the_deeper_of_the_official_map_and_the_largest_level(official, ask):
    place = ask("place", **at(3))
    assert (place["chosen"], place["depth_range_m"]) == ("official_map", [0, 0.3])
    declare("scenario", {"slug": "ten", "name": "ten", "jurisdiction": CITY, "level_m": 10})
    place = ask("place", **at(3))
    assert (place["chosen"], place["depth_m"]) == ("largest_scenario", 7)


def test_an_official_map_outranks_a_named_level_and_says_nothing_beyond_its_area(official, load, ask):
    assert any("outranks" in caveat for caveat in ask("place", **at(3), level_m=1)["caveats"])
    load.towns(town(1, "隣", box(20, 22), city="14204"), name="next")
    assert [ask("place", **at(n), scenario=OFFICIAL)["status"] for n in (5, 21)] == ["outside", "unknown"]
    assert ask("towns/below", scenario=OFFICIAL, jurisdiction="14204")["unknown"][0]["reason"] == "not_mapped"


def test_its_tiles_use_the_national_legend(official, client):
    def colour(column):
        tile, (row, across) = pixel(**at(column), z=15)
        return (
            Image.open(io.BytesIO(client.get(f"/tiles/depth/{OFFICIAL}/{tile}.png").content))
            .convert("RGBA")
            .getpixel((across, row))
        )

    assert [colour(1), colour(3), colour(5)[3]] == [(255, 183, 183, 255), (255, 255, 179, 255), 0]


def test_the_files_of_several_coasts_make_one_map(load, tmp_path, ask):
    load.coast()
    for name, outline in {"east": box(1, 2), "west": box(5, 6)}.items():
        load.file(
            "inundation",
            geojson(tmp_path / f"{name}.geojson", [(outline, {"A40_003": "1m以上2m未満"})]),
            jurisdiction=CITY,
        )
    assert names(ask("towns/below", scenario=OFFICIAL)["results"]) == ["浜", "新田"]
