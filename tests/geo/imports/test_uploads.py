import json

import pytest
from django.db import DatabaseError, transaction

from facilities.models import Facility
from geo.accounts.models import Change
from geo.imports.declarations import declare
from tests.build import CITY, at
from tests.staff import NEIGHBOUR, Staff, everything
from tsunami.models import Zone


@pytest.fixture
def officer(load):
    load.coast()
    return Staff(CITY)


def shelters(*rows, header="名称"):
    lines = [f"{name},{at(2)['lon']},{at(2)['lat']},{capacity}\n" for name, capacity in rows]
    return f"{header},経度,緯度,収容人数\n" + "".join(lines)


def test_a_dry_run_previews_and_leaves_no_trace(officer):
    before = everything()
    report = officer.upload("shelters", shelters(("公園", 10)), dry_run="true")
    assert (report["applied"], report["created"], report["preview"][0]["name"]) == (False, 1, "公園")
    assert everything() == before


def test_a_missing_column_is_offered_for_matching(officer):
    content = shelters(("公園", 10), header="よびな")
    problem = officer.upload("shelters", content, 400)
    assert problem["headers"] == ["よびな", "経度", "緯度", "収容人数"]
    assert (problem["columns"]["name"], problem["columns"]["lon"]) == (None, "経度")
    assert officer.upload("shelters", content, columns=json.dumps({"name": "よびな"}))["created"] == 1


def test_a_bad_row_refuses_the_file_unless_it_is_to_be_skipped(officer):
    content = shelters(("公園", 10)) + "海外,10,10,5\n"
    assert officer.upload("shelters", content, 422)["rejected"][0]["row"] == 3
    assert not Facility.objects.exists()
    assert officer.upload("shelters", content, skip_bad_rows="true")["applied"]


def test_two_pasted_lists_are_two_zones(officer):
    officer.upload("zone", text="浜、堤", name="一")
    officer.upload("zone", text="山", name="二")
    assert {zone.name: zone.towns.count() for zone in Zone.objects.all()} == {"一": 2, "二": 1}


@pytest.mark.parametrize(
    ("given", "parameter"),
    [
        ({"kind": "cats"}, "kind"),
        ({"columns": "[1"}, "columns"),
        ({"colour": "red"}, "colour"),
        ({"text": "浜"}, "file"),
    ],
)
def test_a_bad_option_is_named(officer, given, parameter):
    assert officer.upload(**{"kind": "shelters", **given}, content="a", status=400)["parameter"] == parameter


def test_an_upload_over_the_limit_is_refused_unread(db):
    response = Staff(CITY).post("/api/v1/imports/", {}, CONTENT_LENGTH=str(513 * 1024 * 1024))
    assert response.status_code == 413 and "512 MB" in response.json()["detail"]


def test_an_import_logs_itself_and_each_record_that_it_updates_or_removes(officer):
    officer.upload("shelters", shelters(("公園", 10), ("学校", 20), ("寺", 30)))
    officer.upload("shelters", shelters(("公園", 15), ("学校", 20)))
    second, removed, updated, first = officer.changes(who=f"staff-{CITY}")
    assert (first["action"], first["route"], first["after"]["created"]) == ("import", "upload", 3)
    assert (updated["before"]["details"]["capacity"], updated["after"]["details"]["capacity"]) == (10, 15)
    assert (removed["before"]["name"], removed["after"], second["after"]["removed"]) == ("寺", None, 1)


def test_declarations_are_logged_and_staff_read_only_their_own_log(officer):
    for tide_m in (0.8, 0.9, 0.9):
        declare("jurisdiction", {"code": CITY, "tide_m": tide_m})
    logged = [(each["route"], each["before"], each["after"]) for each in officer.changes(kind="jurisdiction")]
    assert logged == [
        ("command", {"tide_m": 0.8}, {"tide_m": 0.9}),
        ("command", {"tide_m": None}, {"tide_m": 0.8}),
    ]
    assert Staff(NEIGHBOUR).changes() == Staff(NEIGHBOUR).changes(jurisdiction=CITY) == []
    assert Staff().get("/api/v1/changes/").status_code == 401


@pytest.mark.parametrize("tamper", [lambda log: log.update(who="x"), lambda log: log.delete()])
def test_the_database_keeps_the_log_append_only(officer, tamper):
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        tamper(Change.objects.all())
