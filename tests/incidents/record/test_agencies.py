"""Every role against every route."""

import json
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from layers.catalog import LAYERS
from tests.build import at
from tests.harness import undone
from tests.incidents.record.offices import HIRATSUKA, KAWASAKI, ROUTES, Office
from tests.staff import everything

SECRET = "内密の件"
# Hiratsuka, its regional headquarters, the prefecture, an administrator; Kawasaki, a ward of it, another
# regional headquarters; Kobe; nobody.
ROLES = [HIRATSUKA, "shonan", "14", "admin", KAWASAKI, "14131", "kensei", "28100", None]
REPORT = {"agency": HIRATSUKA, "figures": {"dead": 1}}
ENTRY = {"agency": HIRATSUKA, "title": "新"}
CHANGE = {"version": 1, "changes": {"title": "改"}}
RESPONSE = {"response": True, "text": "対処"}
ANYONE, PARTY = "200 200 200 200 200 200 200 200 401", "200 200 200 200 200 200 200 404 401"
OWNER, ABOVE = "200 404 404 200 404 404 404 404 401", "200 200 200 200 403 403 403 404 401"
HOST, LOCKED = "403 403 200 200 403 403 403 404 401", "409 409 409 409 403 403 403 404 401"
TABLE = [
    ("record-forms/", None, ANYONE),
    ("disasters/", None, ANYONE),
    ("disasters/", {"name": "新", "host": "14"}, "403 403 200 200 403 403 403 403 401"),
    ("disasters/{quake}/", None, PARTY),
    ("disasters/{quake}/", {"action": "request_final"}, HOST),
    ("disasters/{ended}/", {"action": "unlock", "agencies": HIRATSUKA}, HOST),
    ("disasters/{quake}/damage/", None, PARTY),
    ("disasters/{quake}/damage/map/?item=dead", None, PARTY),
    ("disasters/{quake}/damage/form/", None, PARTY),
    ("disasters/{quake}/reports/?agency=14203", None, PARTY),
    ("disasters/{quake}/reports/", REPORT, ABOVE),
    ("disasters/{ended}/reports/", REPORT | {"follows": "{final}"}, LOCKED),
    ("annual-report/?year=2026&agency=14203", None, ANYONE),
    ("annual-report/form/?year=2026&agency=14203", None, ANYONE),
    ("entries/{shared}/form/?form=第2号様式", None, PARTY),
    ("entries/{private}/form/?form=第2号様式", None, OWNER),
    ("entries/?disaster={quake}", None, PARTY),
    ("entries/", ENTRY | {"disaster": "{quake}"}, ABOVE),
    ("entries/", ENTRY | {"disaster": "{ended}"}, LOCKED),
    ("entries/check/", {"key": None}, ANYONE),
    ("entries/{shared}/", None, PARTY),
    ("entries/{shared}/", CHANGE, ABOVE),
    ("entries/{shared}/", RESPONSE, PARTY),
    ("entries/{shared}/attachments/", "file", ABOVE),
    ("attachments/{shared_file}/", None, PARTY),
    ("entries/{private}/", None, OWNER),
    ("entries/{private}/", CHANGE, OWNER),
    ("entries/{private}/", RESPONSE, OWNER),
    ("entries/{private}/attachments/", "file", OWNER),
    ("attachments/{private_file}/", None, OWNER),
    ("entries/{by_region}/", None, "200 200 404 200 404 404 404 404 401"),
    ("entries/{locked}/", CHANGE, LOCKED),
    ("entries/{locked}/", {"text": "続報"}, LOCKED),
    ("entries/{locked}/attachments/", "file", LOCKED),
]


@pytest.fixture
def held(prefecture, city, quake):
    ended = prefecture.submit("disasters", name="台風")
    ids = {
        "quake": quake,
        "ended": ended,
        "shared": city.enter(quake, title="共有の件", **at(1)),
        "private": city.enter(quake, title=SECRET, text=SECRET, private=True, **at(2)),
        "by_region": Office("shonan").enter(quake, agency=HIRATSUKA, private=True),
        "locked": city.enter(ended),
    }
    city.enter(None, kind="notice", title=SECRET, private=True)
    ids |= {
        f"{key}_file": city.attach(ids[key], key.encode(), f"{key}.txt")["id"]
        for key in ("shared", "private")
    }
    return ids | {"final": city.report(ended, final=True, dead=0)}


def test_each_role_gets_from_each_route_only_what_is_its_due_and_a_refusal_changes_nothing(held):
    assert {re.sub(r"\{\w+\}", "<int:number>", path.split("?")[0]) for path, _, _ in TABLE} == ROUTES
    offices = [Office(role) for role in ROLES]
    before = everything()
    for path, body, expected in TABLE:
        url, statuses = "/api/v1/" + path.format(**held), []
        for office in offices:
            with undone():
                if body is None:
                    response = office.get(url)
                elif body == "file":
                    response = office.post(url, {"file": SimpleUploadedFile("b.txt", b"b")})
                else:
                    filled = {
                        key: value.format(**held) if isinstance(value, str) else value
                        for key, value in body.items()
                    }
                    response = office.post(url, json.dumps({"key": "new", **filled}), "application/json")
                response.getvalue()
                assert response["Cache-Control"] == "no-store"
                assert body is None or response.status_code == 200 or everything() == before
            statuses.append(str(response.status_code))
        assert " ".join(statuses) == expected, (path, body)


@pytest.mark.parametrize("role", ROLES)
def test_a_private_entry_is_in_no_list_search_export_or_admin_page_of_another_agency(held, role):
    office, allowed = Office(role, session=bool(role)), role in (HIRATSUKA, "admin")
    listed = f"/api/v1/entries/?disaster={held['quake']}"
    paths = [listed, f"{listed}&q={SECRET}", f"{listed}&q=private.txt", "/api/v1/entries/"]
    paths += [f"{listed}&format={kind}" for kind in ("csv", "geojson", "kml", "gpkg")]
    paths += [
        "/admin/record/entry/",
        "/admin/record/entry/?q=private.txt",
        f"/admin/record/entry/{held['private']}/change/",
    ]
    paths += [f"/admin/record/entry/{held['private']}/history/"]
    assert [path for path in paths if (SECRET.encode() in office.get(path).content) != allowed] == []
    assert office.get(f"{listed}&q={SECRET}").json().get("summary", {}).get("entries", 0) == allowed
    assert SECRET.encode() not in office.get("/api/v1/changes/").content


def test_no_public_layer_holds_anything_of_the_record(held):
    for name in (layer.name for layer in LAYERS):
        for path in (f"/ogc/collections/{name}/items", f"/downloads/{name}.geojson"):
            response = Client().get(path)
            assert response.status_code == 200
            assert "の件".encode() not in response.getvalue()


@pytest.mark.parametrize("role", [HIRATSUKA, "14", "admin"])
def test_the_admin_shows_a_locked_report_and_can_change_nothing(held, role):
    office = Office(role, session=True)
    before = everything()
    for model, key in {"damagereport": "final", "entry": "locked", "disaster": "ended"}.items():
        assert office.get(f"/admin/record/{model}/{held[key]}/change/").status_code == 200
        for action in (f"{held[key]}/change", f"{held[key]}/delete", "add"):
            assert office.post(f"/admin/record/{model}/{action}/", {"post": "yes"}).status_code == 403
    assert everything() == before
