import gzip
from contextlib import suppress

import pyproj
import pytest
import shapely
from django.db import connection
from django.test import override_settings
from hypothesis import given
from hypothesis import strategies as st
from pyogrio import raw

from geo.errors import BadParameter
from geo.models import Town
from layers import catalog, cql, http_cache
from tests.build import at, box, town
from tests.layers.test_tiles import pixel

TOWNS = "/ogc/collections/towns/items"


@pytest.fixture
def items(client):
    def items(layer="towns", **asked):
        response = client.get(
            f"/ogc/collections/{layer}/items", {k.replace("_crs", "-crs"): v for k, v in asked.items()}
        )
        assert response.status_code == 200, response.content.decode()
        return response.json()["features"]

    return items


def names(features):
    return [feature["properties"]["name"] for feature in features]


def test_next_links_walk_every_row_once_though_rows_come_and_go(load, client):
    load.towns(*(town(n, f"町{n}", box(n, n + 1)) for n in range(1, 8)))
    seen, address = [], f"{TOWNS}?limit=3"
    while address:
        page = client.get(address).json()
        seen += names(page["features"])
        Town.objects.filter(name=seen[0]).delete()
        address = next((link["href"] for link in page["links"] if link["rel"] == "next"), None)
    assert seen == [f"町{n}" for n in range(1, 8)]


def test_an_oversize_limit_is_clamped_and_an_offset_skips(load, items):
    load.coast()
    assert len(items(limit="9" * 30)) == 4
    assert names(items(limit=2, offset=1)) == ["堤", "新田"]


def test_a_feature_with_no_position_stays_in_its_page_with_every_property(load, items, client):
    load.shelters({"name": "不明"}, {"name": "浜", "収容人数": "5", **at(1)})
    unplaced, placed = sorted(items("shelters"), key=lambda feature: bool(feature["geometry"]))
    schema = client.get("/ogc/collections/shelters/schema").json()["properties"]
    assert unplaced["geometry"] is None
    assert set(unplaced["properties"]) == set(placed["properties"]) == set(schema) - {"geometry"}
    assert client.get(f"/ogc/collections/shelters/items/{placed['id']}").json()["properties"]["capacity"] == 5


@pytest.mark.parametrize("code", [4326, 3857, 6668, 6677])
def test_each_crs_has_its_own_axis_order_out_and_in(load, items, code):
    load.shelters({"name": "浜", **at(1)}, {"name": "遠", **at(50)})
    uri = f"http://www.opengis.net/def/crs/EPSG/0/{code}"
    first, second = pyproj.Transformer.from_crs("OGC:CRS84", code).transform(*at(1).values())
    slack = 1e-4 if code in (4326, 6668) else 10
    around = f"{first - slack},{second - slack},{first + slack},{second + slack}"
    [feature] = items("shelters", crs=uri, bbox=around, bbox_crs=uri)
    assert feature["geometry"]["coordinates"] == pytest.approx([first, second], abs=slack / 500)
    assert len(items("shelters", filter=f"S_INTERSECTS(geometry, BBOX({around}))", filter_crs=uri)) == 1


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("name = 'it''s'", ["it's"]),
        ("name LIKE '本_%'", ["本町", "本庄"]),
        ("name NOT LIKE '本%' and \"population\" is not null", ["it's"]),
        ("population BETWEEN 15 AND 25.5", ["本庄"]),
        ("population NOT IN (10, 20)", ["it's"]),
        ("population = 10 OR population > 10 AND name = 'x'", ["本町"]),
        ("NOT (10 < population) AND fictional = FALSE", ["本町"]),
        ("S_INTERSECTS(geometry, POINT(139.3015 35.2995))", ["本庄"]),
        ("S_WITHIN(geometry, POLYGON((139 35, 139.3011 35, 139.3011 36, 139 36, 139 35)))", ["本町"]),
        ("name = '''; DROP TABLE geo_town; --%s'", []),
    ],
)
def test_cql2_text_filters(load, items, condition, expected):
    load.towns(town(1, "本町", box(0, 1), 10), town(2, "本庄", box(1, 2), 20), town(3, "it's", box(2, 3), 30))
    assert names(items(filter=condition)) == expected


WORDS = "name population fictional geometry 'a' '\\' 1 -2e9 TRUE ( ) , = < AND OR NOT IS NULL IN LIKE BETWEEN S_INTERSECTS BBOX POINT DATE"


@given(st.lists(st.sampled_from(WORDS.split()), max_size=7).map(" ".join) | st.text(max_size=20))
def test_any_filter_is_refused_clearly_or_runs(db, text):
    layer = catalog.find("towns")
    with suppress(BadParameter), connection.cursor() as cursor:
        condition, values = cql.compile_filter(text, layer.by_name, lambda shape: shape)
        cursor.execute(f"SELECT count(*) FROM {layer.from_sql} WHERE {condition}", values)
        assert cursor.fetchone() == (0,)


@pytest.mark.parametrize(
    ("address", "status", "parameter"),
    [
        (f"{TOWNS}?bbox=140,35,139,36", 400, "bbox"),
        (f"{TOWNS}?bbox=35,139,36,140", 400, "bbox"),
        (f"{TOWNS}?filter=name=", 400, "filter"),
        (f"{TOWNS}?filter=name>1", 400, "filter"),
        (f"{TOWNS}?filter=S_EQUALS(geometry,GEOMETRYCOLLECTION(CIRCULARSTRING(0 0,1 1,2 0)))", 400, "filter"),
        (f"{TOWNS}?filter=password='x'", 400, "filter"),
        (f"{TOWNS}?filter={'(' * 500}", 400, "filter"),
        (f"{TOWNS}?crs=EPSG:9999", 400, "crs"),
        (f"{TOWNS}?limit=0", 400, "limit"),
        (f"{TOWNS}?datetime=soon", 400, "datetime"),
        (f"{TOWNS}?colour=red", 400, "colour"),
        (f"{TOWNS}/1", 404, "featureId"),
        ("/ogc/collections/accounts/items", 404, "collectionId"),
        ("/ogc/collections/towns/tiles/WebMercatorQuad/10/1024/0", 400, "y"),
        ("/ogc/collections/towns/tiles/WebMercatorQuad/0/0/0", 400, "z"),
        ("/tiles/level/nan/10/0/0.png", 400, "level_m"),
        ("/wmts?request=GetTile&layer=level-2&tilematrix=x", 400, "tilematrix"),
    ],
)
def test_a_bad_request_names_its_cause(db, client, address, status, parameter):
    response = client.get(address)
    assert (response.status_code, response.json()["parameter"]) == (status, parameter)


def tile_names(client, tmp_path, layer, z, **position):
    z, x, y = pixel(**position, z=z)[0].split("/")
    (tmp_path / "tile.mvt").write_bytes(
        client.get(f"/ogc/collections/{layer}/tiles/WebMercatorQuad/{z}/{y}/{x}").content
    )
    return sorted(raw.read(tmp_path / "tile.mvt", columns=["name"], CLIP="NO")[3][0])


def test_a_town_smaller_than_a_tiles_grid_is_still_in_the_tile(load, client, tmp_path):
    load.towns(town(1, "大", box(0, 9)), town(2, "微", box(10, 10.01, 0, 0.01)))
    assert tile_names(client, tmp_path, "towns", 9, **at(1)) == ["大", "微"]


def test_a_point_just_over_a_tiles_edge_is_in_its_buffer(load, client, tmp_path):
    edge = 14533 / 2**14 * 360 - 180
    load.shelters({"name": "縁", "lon": edge + 0.0005, "lat": 35.3})
    assert tile_names(client, tmp_path, "shelters", 14, lon=edge - 0.001, lat=35.3) == ["縁"]


def test_an_etag_holds_until_an_edit_which_shows_at_once(load, client):
    load.coast()
    first = client.get(TOWNS, headers={"Accept-Encoding": "gzip"})
    again = {"Accept-Encoding": "gzip", "If-None-Match": first["ETag"]}
    assert "新田".encode() in gzip.decompress(first.content)
    assert client.get(TOWNS, headers=again).status_code == 304
    with connection.cursor() as cursor:
        cursor.execute("UPDATE geo_town SET name = '改名' WHERE name = '新田'")
    assert "改名".encode() in gzip.decompress(client.get(TOWNS, headers=again).content)


def test_every_table_that_a_layer_reads_has_a_version(db):
    with connection.cursor() as cursor:
        cursor.execute("SELECT tgrelid::regclass::text FROM pg_trigger WHERE tgname = 'revise'")
        assert {table for layer in [*catalog.LAYERS, catalog.SCENARIO] for table in layer.tables} <= {
            row[0] for row in cursor
        }


def test_the_cache_keeps_to_its_size():
    cache = http_cache.Cache()
    with override_settings(CACHE_MB=1):
        for key in range(100):
            cache.put(str(key), http_cache.Stored(200, {}, bytes(50_000)))
    assert sum(len(stored.body) for stored in cache.entries.values()) < 2**20
    assert (cache.get("0"), bool(cache.get("99"))) == (None, True)


def test_any_site_may_read_and_none_may_write(db, client):
    origin = {"Origin": "https://example.org"}
    for address in (TOWNS, "/api/v1/towns/", "/tiles/level/2/0/0/0.png"):
        response = client.get(address, headers=origin)
        assert (
            response["Access-Control-Allow-Origin"],
            response.has_header("Access-Control-Allow-Credentials"),
        ) == ("*", False)
    preflight = client.options("/api/v1/zones/", headers=origin | {"Access-Control-Request-Method": "POST"})
    assert "POST" not in preflight["Access-Control-Allow-Methods"]
    assert client.post(TOWNS).status_code == 405


def test_a_scenarios_outline_is_a_collection_with_its_caveat_and_credit(sample, client, items):
    about = client.get("/ogc/collections/scenario-shiomi-4-2", {"lang": "en"}).json()
    [feature] = items("scenario-shiomi-4-2")
    assert ("fictional" in about["description"], "screening" in about["description"]) == (True, True)
    assert about["attribution"] == feature["properties"]["credit"] == "Takadai 架空のサンプル"
    assert shapely.geometry.shape(feature["geometry"]).bounds == pytest.approx(
        about["extent"]["spatial"]["bbox"][0], abs=1e-6
    )
