import csv
import io
import json
import zipfile
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pyogrio
import pytest
import rasterio
from PIL import Image
from pyogrio import raw
from rasterio import warp

from facilities.models import Facility
from geo.imports.declarations import declare
from tests.build import CITY, at
from tests.layers.test_tiles import pixel

NAMES = ["=髙台<b>&小学校", "不明"]


@pytest.fixture
def shelters(load):
    load.coast()
    load.shelters(
        {"name": NAMES[0], "津波": "△", "洪水": "○", "収容人数": "120", **at(1)},
        {"name": NAMES[1]},
        credit="平塚市",
    )


def saved(response, path):
    assert response.status_code == 200, response.content.decode()
    path.write_bytes(response.content)
    return path


@pytest.mark.parametrize("ending", ["gpkg", "geojson", "shp.zip"])
def test_gdal_reads_every_row_with_its_unknowns_and_credit(shelters, client, tmp_path, ending):
    about, _, shapes, columns = raw.read(
        saved(client.get(f"/downloads/shelters.{ending}"), tmp_path / f"s.{ending}")
    )
    found = dict(zip(about["fields"], columns, strict=True))
    assert (list(found["name"]), list(found["credit"]), about["crs"]) == (NAMES, ["平塚市"] * 2, "EPSG:4326")
    assert (found["capacity"][0], np.isnan(found["capacity"][1]), shapes[1]) == (120, True, None)


def test_kml_csv_and_xlsx_keep_text_as_text(shelters, client):
    kml = ElementTree.fromstring(client.get("/downloads/shelters.kml").content)
    assert [name.text for name in kml.findall(".//{*}Placemark/{*}name")] == NAMES
    rows = list(
        csv.DictReader(io.StringIO(client.get("/downloads/shelters.csv").content.decode("utf-8-sig")))
    )
    assert (rows[0]["name"], float(rows[0]["lon"]), rows[1]["lon"]) == ("'" + NAMES[0], at(1)["lon"], "")
    cell = openpyxl.load_workbook(io.BytesIO(client.get("/downloads/shelters.xlsx").content)).active["B2"]
    assert (cell.value, cell.data_type) == (NAMES[0], "s")


@pytest.mark.parametrize("ending", ["gpkg", "shp.zip", "kml", "csv"])
def test_an_empty_layer_and_one_of_polygons_download(load, client, ending):
    assert client.get(f"/downloads/zones.{ending}").status_code == 200
    load.coast()
    assert client.get(f"/downloads/towns.{ending}", {"jurisdiction": CITY}).status_code == 200


def test_an_answer_downloads_with_a_layer_for_each_geometry(shelters, load, ask, tmp_path):
    load.districts("山", level_m=2.5)
    path = saved(ask("zones/zone/check", format="gpkg"), tmp_path / "check.gpkg")
    assert sorted(kind for _, kind in pyogrio.list_layers(path)) == ["MultiPolygon", "Point"]
    archive = zipfile.ZipFile(
        io.BytesIO(ask("towns/below", level_m=2.5, jurisdiction=CITY, format="shp").content)
    )
    assert "screening" in archive.read("README.txt").decode()
    assert ask("towns/below", level_m=2.5, jurisdiction=CITY, format="kml").content.count(b"<Placemark>") == 2


def test_the_standard_layout_never_calls_a_conditional_shelter_fit_and_reads_back(
    shelters, load, client, tmp_path
):
    path = saved(client.get("/downloads/standard/shelters.csv"), tmp_path / "standard.csv")
    first = next(csv.DictReader(path.open(encoding="utf-8-sig")))
    assert [
        first[key] for key in ("全国地方公共団体コード", "災害種別_洪水", "災害種別_津波", "想定収容人数")
    ] == ["142034", "1", "", "120"]
    assert "津波は条件付き" in first["備考"]
    Facility.objects.all().delete()
    assert load.file("shelters", path).created == 2


def test_a_depth_geotiff_and_its_tiles_tell_wet_outside_and_unknown(shelters, client, tmp_path):
    declare(
        "scenario", {"slug": "low", "name": "低", "jurisdiction": CITY, "level_m": 2.5, "basis": "connected"}
    )
    with rasterio.open(saved(client.get("/downloads/depth/low.tif"), tmp_path / "low.tif")) as file:
        points = zip(
            *warp.transform("EPSG:4326", file.crs, *zip(*(at(n).values() for n in (1, 5, 0.3)), strict=True)),
            strict=True,
        )
        assert [depth for [depth] in file.sample(points)] == [2.0, 0, file.nodata]
        assert file.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
    tile, (row, column) = pixel(**at(5), z=15)
    colours = [
        Image.open(io.BytesIO(client.get(address).content)).convert("RGBA").getpixel((column, row))
        for address in (
            f"/tiles/level/2.5/{tile}.png",
            f"/tiles/level/4/{tile}.png",
            f"/tiles/depth/low/{tile}.png",
        )
    ]
    assert colours == [(255, 216, 192, 255), (255, 183, 183, 255), (0, 0, 0, 0)]


def test_the_directory_lists_every_layer_with_a_preview(sample, client):
    page, drawn = client.get("/layers/").content.decode(), {}
    for collection in json.loads(client.get("/ogc/collections").content)["collections"]:
        assert f"/ogc/collections/{collection['id']}" in page
        preview = ElementTree.fromstring(
            client.get(f"/layers/{collection['id']}.svg", {"jurisdiction": "99201"}).content
        )
        drawn[collection["id"]] = preview[-1].get("d").startswith("M")
    # These fill only once a job has run or a warning is in force.
    empty = {"walking-times", "unheard", "warnings", "orders", "shelter-status"}
    assert {name for name in drawn if not drawn[name]} == empty
