import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from geo.imports.declarations import declare
from tests.build import box, town

RESOURCES = [
    "jurisdictions",
    "towns",
    "scenarios",
    "zones",
    "shelters",
    "radio-stations",
    "special-areas",
    "facilities",
]


def codes(page):
    return [feature["id"] for feature in page["features"]]


@pytest.mark.parametrize("resource", RESOURCES)
def test_every_resource_is_geojson_marked_fictional_in_a_few_queries(sample, ask, resource):
    # The first request of a process also looks the jurisdiction up.
    ask(resource, jurisdiction="99201")
    with CaptureQueriesContext(connection) as queries:
        page = ask(resource, jurisdiction="99201")
    assert len(queries) <= 6
    assert page["type"] == "FeatureCollection"
    assert page["count"] == len(page["features"]) > 0
    assert all(feature["properties"]["fictional"] and feature["geometry"] for feature in page["features"])
    assert ask(resource, bbox="130,30,131,31")["count"] == 0


def test_a_box_keeps_polygons_that_cross_its_edge(load, ask):
    load.coast()
    assert codes(ask("towns", bbox=",".join(map(str, box(2, 4).bounds)))) == ["142030001", "142030002"]


def test_a_city_includes_its_wards_and_a_group_its_members(load, ask):
    load.towns(
        town(1, "川", box(0, 1), city="14131"),
        town(1, "横", box(1, 2), city="14101"),
        town(1, "平", box(2, 3)),
    )
    declare("group", {"slug": "bay", "name": "湾岸", "members": "14130,14203"})
    assert codes(ask("towns", jurisdiction="14100")) == ["141010001"]
    assert codes(ask("towns", jurisdiction="bay")) == ["141310001", "142030001"]
    assert len(ask("jurisdictions/bay")["geometry"]["coordinates"]) == 2
    assert ask("towns", jurisdiction="14")["count"] == 3


@pytest.mark.parametrize("bbox", ["1,2,3", "140,35,139,36", "a,b,c,d", "nan,1,2,3"])
def test_a_bad_box_is_named(db, ask, bbox):
    assert ask("towns", 400, bbox=bbox)["parameter"] == "bbox"


def test_the_schema_is_valid_and_complete(db, tmp_path, client):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")
    paths = client.get("/api/schema/", {"format": "json"}).json()["paths"]
    answer = paths["/api/v1/towns/below/"]["get"]["responses"]["200"]["content"]["application/json"]["schema"]
    assert "share_below" in answer["properties"]["results"]["items"]["properties"]
    assert "https://" not in client.get("/api/docs/").content.decode()
