"""`takadai add` on an empty installation, against the real data in each service's format."""

import csv
import io
import json
import os
import subprocess
import threading
import zipfile

import pytest
import shapely

from tests import harness
from tests.real import DATA, needs_data
from tests.takadai.add_place.stand_in import Services, one_in_five

pytestmark = needs_data


def member(name):
    with zipfile.ZipFile(DATA / name) as archive:
        return archive.read(archive.namelist()[0]).decode("utf-8-sig")


def features(text):
    return [
        (shapely.geometry.shape(each["geometry"]), each["properties"])
        for each in json.loads(text)["features"]
    ]


@pytest.fixture(scope="module")
def real_services():
    towns = features((DATA / "towns/kanagawa_14.geojson").read_text())
    towns = [
        (
            shape,
            facts | {"S_NAME": facts["MOJI"], "PREF_NAME": facts["KEN_NAME"], "CITY_NAME": facts["GST_NAME"]},
        )
        for shape, facts in towns
    ]
    lists = {
        number: [
            row
            for row in csv.DictReader(io.StringIO(member(f"shelters/gsi_{name}_japan.zip")))
            if row["共通ID"][1:3] == "14"
        ]
        for number, name in {"2": "emergency_sites", "1": "designated_shelters"}.items()
    }
    houses = {
        (row["町字名"], row["街区符号"]): row
        for row in csv.DictReader(io.StringIO(member("addresses/houses_hiratsuka_14203.zip")))
    }
    blocks = [
        {
            "都道府県名": "神奈川県",
            "市区町村名": "平塚市",
            "大字・丁目名": name.removeprefix("神奈川県平塚市"),
            "街区符号・地番": block,
            "緯度": row["緯度"],
            "経度": row["経度"],
        }
        for (name, block), row in houses.items()
    ]
    roads = [
        (line, {"highway": facts["class"]})
        for shape, facts in features(member("roads/shonan.zip"))
        for line in shapely.get_parts(shape)
    ]
    return Services(towns, {"dem_png": DATA / "terrain/kanagawa_coast_dem10b.tif"}, lists, blocks, roads)


@pytest.mark.parametrize("trouble", ["none", "killed halfway", "one request in five fails"])
def test_adding_hiratsuka_gives_the_towns_of_the_direct_import(databases, real_services, tmp_path, trouble):
    halfway = threading.Event()

    def watch(path, number):
        if number == 300:
            halfway.set()

    real_services.heard.clear()
    real_services.mishap = one_in_five if "five" in trouble else watch
    with real_services.running() as addresses:
        settings = {f"TAKADAI_{name.upper()}_URL": url for name, url in addresses.items()}
        settings |= {
            "DATABASE_URL": databases.url(databases.copy("empty")),
            "TAKADAI_HOME": str(tmp_path),
            "TAKADAI_RETRY_S": "0.002",
            "TAKADAI_OVERPASS_REST_S": "0.002",
        }
        command, options = [*harness.MANAGE, "add", "14203"], {"env": os.environ | settings, "text": True}
        if "killed" in trouble:
            with subprocess.Popen(command, **options) as first:
                assert halfway.wait(120)
                first.kill()
        subprocess.run(command, check=True, **options)
    if "killed" in trouble:
        asked = [each.path for each in real_services.heard if each.command == "GET"]
        assert len(asked) > 500 and len(asked) - len(set(asked)) <= 4
    with (DATA / "expected/towns_below_14203_dem10b.csv").open() as file:
        expected = [row for row in csv.DictReader(file) if row["level_m"] == "5.05"]
    for basis in ("ground", "connected"):
        question = ["below", "5.05", "--jurisdiction", "14203", "--basis", basis, "--format", "json"]
        found = {
            row["code"]
            for row in json.loads(subprocess.check_output([*harness.MANAGE, *question], **options))["results"]
        }
        direct = {row["code"] for row in expected if row["basis"] == basis}
        assert len(found ^ direct) <= len(direct) / 20
