"""What the pages offer on an installation whose officer has brought a few files by hand."""

import json
import re
import sys

import pytest

from facilities.kinds import KINDS
from facilities.lists import row_parser
from geo.errors import BadFile
from geo.files import Column
from geo.imports import engine
from geo.installation.home import make_home
from geo.models import Jurisdiction
from geo.text import speaking
from tests.build import CITY, at, box, table, town
from tests.staff import Staff, account

JAPANESE = re.compile("[ぁ-んァ-ン一-龠]")
APPS = ("geo", "tsunami", "facilities", "evacuation", "incidents")


def config_of(response):
    return json.loads(re.search(r'<script id="config"[^>]*>(.*?)</script>', response.text, re.DOTALL)[1])


def declared_columns():
    """Those in any module's constants, and those that the kinds of facility give."""
    engine.importers()
    found = row_parser.columns(KINDS.values())
    for name, module in list(sys.modules.items()):
        for value in list(vars(module).values()) if name.split(".")[0] in APPS else ():
            held = (
                value.values() if type(value) is dict else value if type(value) in (list, tuple) else [value]
            )
            found += [each for each in held if type(each) is Column]
    return found


def test_every_kind_of_import_and_every_column_has_a_japanese_label(db):
    admin = Staff("admin", session=True)
    kinds = admin.get("/api/v1/me/", {"lang": "ja"}).json()["import_kinds"]
    assert {each["kind"] for each in kinds} == set(engine.importers())
    assert [each["kind"] for each in kinds if not JAPANESE.search(each["label"])] == []

    config = config_of(admin.get("/staff/upload/", {"lang": "ja"}))
    labels = config["attributes"] | config["columns"]
    columns = declared_columns()
    assert {"class", "brunnel", "koaza", "depth", "capacity", "lon"} <= {each.key for each in columns}
    assert [each.key for each in columns if not JAPANESE.search(labels.get(each.key, ""))] == []
    assert [each.key for each in columns if not JAPANESE.search(each.title)] == []


@pytest.mark.parametrize("columns", [{}, {"town": "大字"}])
def test_a_japanese_error_about_a_column_gives_its_key_only_as_a_flag(load, columns):
    path = table(load.folder / "points.csv", [{"場所": "浜", **at(1)}])
    with speaking("ja"), pytest.raises(BadFile) as refusal:
        load.file("addresses", path, columns=columns)
    on_the_page = re.sub("（--[^）]*）", "", str(refusal.value))
    assert "町丁・字" in on_the_page and "town" not in on_the_page


def test_the_page_of_a_failed_download_leads_to_the_import_of_each_file(db):
    page = Staff("admin", session=True).get("/staff/add/", {"lang": "ja"}).text
    kinds = re.findall(r'href="/staff/upload/" data-kind="(.*?)">ファイルを取り込む', page)
    assert kinds[:4] == ["towns", "terrain", "roads", "addresses"] and set(kinds) <= set(engine.importers())
    assert "管理者だけ" not in page
    assert "管理者だけ" in Staff(CITY, session=True).get("/staff/add/", {"lang": "ja"}).text


def test_the_residents_search_invites_only_what_is_loaded(load, client):
    def invited():
        return config_of(client.get("/go/"))["searchable"]

    load.coast()
    assert invited() == []
    load.shelters({"名称": "浜公民館", **at(1)})
    assert invited() == ["shelter"]
    load.shelters({"名称": "山小学校", **at(7)}, name="schools")
    load.list("facilities", [{"名称": "浜駅", "種別": "駅", **at(2)}], name="stations")
    assert invited() == ["shelter", "railway_station", "school"]


def test_a_new_account_is_offered_the_own_town_first_and_no_unrelated_body(load):
    load.coast()
    load.towns(town(1, "隣", box(20, 22), city="14201"), name="neighbour")
    make_home(CITY)
    Jurisdiction.objects.ensure("03207")
    account("14207")
    offered = config_of(Staff("admin", session=True).get("/staff/accounts/"))["assignable"]
    assert [code for code, _ in offered] == [CITY, "14", "14201", "14207"]


def test_a_refused_account_name_is_told_the_rule_that_is_applied(db):
    admin = Staff("admin", session=True)

    def add(username):
        given = {"username": username, "password": "takadai-no-ue-de-matsu", "admin": True}
        return admin.post("/api/v1/accounts/?lang=ja", given, "application/json")

    assert add("佐藤").status_code == 200
    refusal = add("佐藤 花子")
    said = refusal.json()["detail"]
    assert refusal.status_code == 400 and "漢字" in said and "空白" in said and "半角" not in said
