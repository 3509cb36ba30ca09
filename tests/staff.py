"""Two neighbouring cities with one record of each kind, and the accounts that might change them."""

import json

import shapely
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client

from facilities.editors import FacilityEditor, SpecialAreaEditor
from geo.accounts.change_log import COMMAND_LINE
from geo.accounts.models import Account, Token
from geo.imports.declarations import declare
from geo.models import Jurisdiction
from tests.build import CITY, at, box, town

NEIGHBOUR = "14207"


def point(column):
    return {"type": "Point", "coordinates": list(at(column).values())}


def polygon(*cells):
    return json.loads(shapely.to_geojson(box(*cells)))


def two_cities(load):
    """Hiratsuka is `load.coast()`, and Chigasaki one town east of it. Returns Hiratsuka's records' keys."""
    load.coast()
    load.towns(town(1, "隣", box(20, 22), city=NEIGHBOUR), name="neighbour")
    load.zone(box(1, 3), "beach")
    declare("scenario", {"slug": "two", "name": "2 m", "jurisdiction": CITY, "level_m": 2})
    declare("group", {"slug": "west", "name": "西", "members": CITY})
    declare("group", {"slug": "east", "name": "東", "members": NEIGHBOUR})
    keys = {"jurisdictions": CITY, "towns": f"{CITY}0001", "zones": "beach", "scenarios": "two"}
    for resource, kind in {
        "facilities": "school",
        "shelters": "shelter",
        "radio-stations": "radio_station",
    }.items():
        given = {"jurisdiction": CITY, "kind": kind, "name": kind, "geometry": point(1)}
        keys[resource] = FacilityEditor(COMMAND_LINE).create(given).pk
    given = {"jurisdiction": CITY, "name": "基地", "geometry": polygon(1, 2)}
    return keys | {"special-areas": SpecialAreaEditor(COMMAND_LINE).create(given).pk}


def account(code):
    """An officer of this jurisdiction, or with "admin" an administrator."""
    role = {"admin": True} if code == "admin" else {"jurisdiction": Jurisdiction.objects.ensure(code)}
    return Account.objects.get_or_create(username=f"staff-{code}", **role)[0]


class Staff(Client):
    """A client with an account's token. With `session`, it is signed in instead."""

    def __init__(self, code=None, session=False, **options):
        if code and not session:
            options["headers"] = {"Authorization": f"Bearer {Token.objects.issue(account(code))[1]}"}
        super().__init__(**options)
        if session:
            self.force_login(account(code))

    def send(self, method, path, status=None, geometry=None, **properties):
        feature = {"type": "Feature", "geometry": geometry, "properties": properties}
        response = self.generic(method, f"/api/v1/{path}/", json.dumps(feature), "application/json")
        return self.expect(response, status)

    def act(self, path, status=200, /, **body):
        return self.expect(self.post(f"/api/v1/{path}/", json.dumps(body), "application/json"), status)

    def upload(self, kind, content=None, status=200, file_name="list.csv", **options):
        file = {} if content is None else {"file": SimpleUploadedFile(file_name, content.encode())}
        return self.expect(self.post("/api/v1/imports/", {"kind": kind, **file, **options}), status)

    def changes(self, **asked):
        return self.expect(self.get("/api/v1/changes/", asked), 200)["results"]

    @staticmethod
    def expect(response, status):
        if status is None:
            return response
        assert response.status_code == status, response.content.decode()
        return response.json() if response.content else None


def everything(where="true"):
    """Every row of every table of Takadai's own."""
    models = [m for m in apps.get_models(include_auto_created=True) if not m.__module__.startswith("django.")]
    tables = sorted(model._meta.db_table for model in models)
    with connection.cursor() as cursor:
        cursor.execute(" UNION ALL ".join(f"SELECT '{t}', t::text FROM {t} t WHERE {where}" for t in tables))
        return set(cursor.fetchall())
