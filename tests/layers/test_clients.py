"""Other people's programs, against a real server."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.request import urlopen

import pytest
from owslib.ogcapi.features import Features
from owslib.wmts import WebMapTileService

from facilities.models import Facility, SpecialArea
from geo.models import Jurisdiction, Town
from takadai.sample import LANDMARKS
from tsunami.models import Scenario, Zone

needs_gdal = pytest.mark.skipif(
    not shutil.which("ogr2ogr") and not os.environ.get("CI"), reason="GDAL's programs are not installed"
)


def run(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout[-6000:] + result.stderr[-3000:]
    return result.stdout


@pytest.fixture
def stored(sample):
    """By collection, the names in the database."""
    records = {
        "towns": Town.objects.all(),
        "jurisdictions": Jurisdiction.objects.all(),
        "zones": Zone.objects.all(),
        "shelters": Facility.objects.filter(kind="shelter"),
        "radio-stations": Facility.objects.filter(kind="radio_station"),
        "special-areas": SpecialArea.objects.all(),
        "facilities": Facility.objects.all(),
        **{f"scenario-{each.slug}": Scenario.objects.filter(pk=each.pk) for each in Scenario.objects.all()},
    }
    return {name: sorted(rows.values_list("name", flat=True)) for name, rows in records.items()}


def names(features):
    return sorted(feature["properties"].get("name") or "" for feature in features)


def test_owslib_reads_every_row_of_every_collection(site, stored):
    service = Features(f"{site}/ogc/")
    found = {
        name: names(service.collection_items(name, limit=10000)["features"])
        for name in service.feature_collections()
    }
    assert {name: found[name] for name in stored} == stored


@needs_gdal
def test_ogr2ogr_pages_through_every_collection(site, stored, tmp_path):
    run("ogr2ogr", "-oo", "PAGE_SIZE=40", tmp_path / "all.gpkg", f"OAPIF:{site}/ogc")
    for name, expected in stored.items():
        assert (
            names(
                json.loads(run("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", tmp_path / "all.gpkg", name))[
                    "features"
                ]
            )
            == expected
        )


@needs_gdal
def test_gdal_reads_the_vector_tiles(site, stored, tmp_path):
    tilejson = json.load(urlopen(f"{site}/ogc/collections/towns/tiles/WebMercatorQuad/tilejson.json"))
    tile = tilejson["tiles"][0].format(z=9, x=452, y=205)
    read = run("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", "-oo", "CLIP=NO", f"MVT:/vsicurl_streaming/{tile}")
    assert names(json.loads(read)["features"]) == stored["towns"]


@needs_gdal
def test_gdal_and_owslib_read_the_wmts(site, tmp_path):
    def colour(address, layer, landmark):
        source = f"WMTS:{site}{address},layer={layer},zoom_level=15"
        return run(
            "gdallocationinfo", "-valonly", "-wgs84", source, *LANDMARKS[landmark], cwd=tmp_path
        ).split()

    # The polder lies at 0.3 to 1.2 m, so it is 3 to 5 m under a level of 4.2 m and 5 to 10 m under one of 9 m.
    assert colour("/wmts/1.0.0/WMTSCapabilities.xml", "depth-shiomi-4-2", "polder") == [
        "255",
        "183",
        "183",
        "255",
    ]
    assert colour("/wmts?level_m=9", "level-9", "polder") == ["255", "145", "145", "255"]
    tile = WebMapTileService(f"{site}/wmts").gettile(
        layer="depth-shiomi-official", tilematrix="9", row=205, column=452
    )
    assert tile.read().startswith(b"\x89PNG")


@pytest.mark.parametrize("schema", ["/api/schema/?format=json", "/ogc/api"])
def test_schemathesis_finds_no_server_error_and_no_schema_violation(site, tmp_path, schema):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    examples = os.environ.get("SCHEMATHESIS_EXAMPLES", "6")
    shutil.copy(Path(__file__).with_name("schemathesis.toml"), tmp_path)
    options = [
        "--checks",
        checks,
        "--max-examples",
        examples,
        "--phases",
        "fuzzing",
        "--seed",
        "1",
        "--suppress-health-check",
        "all",
    ]
    report = run(Path(sys.executable).with_name("schemathesis"), "run", site + schema, *options, cwd=tmp_path)
    assert re.search(r"Tested: [1-9]", report)
