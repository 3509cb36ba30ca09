"""One municipality's account cannot change another's data by any route."""

import json
import re

import pytest
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.urls import URLResolver, get_resolver

from facilities.models import Facility
from geo.accounts import change_log
from geo.accounts.models import Change, Token
from geo.imports import engine
from geo.models import Source, Town
from geo.writing.record_admin import RecordAdmin
from tests.build import CITY, at, box, town
from tests.harness import undone
from tests.incidents.record.offices import ROUTES as RECORD_ROUTES
from tests.incidents.test_orders import ACTIONS
from tests.staff import NEIGHBOUR, Staff, account, everything, point, polygon, two_cities

SCOPED_KINDS = dict.fromkeys(
    ["shelters", "radio-stations", "facilities", "zone", "special-areas", "inundation", "town-counts"]
)
ALLOWED, REFUSED = [CITY, "14", "west", "admin"], [NEIGHBOUR, "east", "28", "14131"]
WRITES = {"post", "put", "patch", "delete"}
FEATURES = {
    "jurisdictions": {"tide_m": 0.9},
    "towns": {"visitors": 5},
    "zones": {"name": "新", "geometry": polygon(2, 4)},
    "scenarios": {"name": "新", "level_m": 3},
    "facilities": {"name": "新", "kind": "school", "geometry": point(2)},
    "shelters": {"name": "新", "geometry": point(2)},
    "radio-stations": {"name": "新", "geometry": point(2)},
    "special-areas": {"name": "新", "geometry": polygon(2, 4)},
}
# Each has a test of its own.
OTHER_ROUTES = {
    "accounts/login/",
    "accounts/logout/",
    "api/v1/imports/",
    "api/v1/additions/",
    "api/v1/alarms/",
    "api/v1/accounts/",
    "api/v1/accounts/<str:username>/",
    "api/v1/me/password/",
    "api/v1/reception/",
    "api/v1/simulations/",
    "api/v1/simulations/<int:number>/cancel/",
}


def shapes(left, right, **properties):
    feature = {"type": "Feature", "geometry": polygon(left, right), "properties": properties}
    return json.dumps({"type": "FeatureCollection", "features": [feature]})


PLACES = "名称,経度,緯度\n公園,{lon},{lat}\n".format(**at(2))
FILES = {
    **dict.fromkeys(["shelters", "radio-stations", "facilities"], ("list.csv", PLACES)),
    **dict.fromkeys(["zone", "special-areas"], ("area.geojson", shapes(1, 3, name="区域"))),
    "inundation": ("map.geojson", shapes(1, 3, depth_m=1.5)),
    "town-counts": ("counts.csv", f"KEY_CODE,要支援者数\n{CITY}0001,4\n"),
}


@pytest.fixture
def keys(load):
    return two_cities(load)


def write_routes(patterns, prefix=""):
    for pattern in patterns:
        route = prefix + str(pattern.pattern).strip("^$")
        if isinstance(pattern, URLResolver):
            yield from write_routes(pattern.url_patterns, route)
            continue
        view = pattern.callback
        kind = getattr(view, "cls", None) or getattr(view, "view_class", None)
        if kind:
            methods = getattr(view, "actions", None) or [name for name in WRITES if hasattr(kind, name)]
            yield from ((route, method.upper()) for method in WRITES.intersection(methods))


def test_every_write_route_of_the_api_is_open_only_to_those_over_the_city(keys):
    clients = {role: Staff(role) for role in [None, *ALLOWED, *REFUSED]}
    routes = [each for each in write_routes(get_resolver().url_patterns) if not each[0].startswith("admin/")]
    routes = [each for each in routes if each[0] not in OTHER_ROUTES]
    routes = [each for each in routes if each[0].removeprefix("api/v1/").rstrip("/") not in ACTIONS]
    # The incident record has a table of its own.
    routes = [each for each in routes if each[0].removeprefix("api/v1/") not in RECORD_ROUTES]
    assert len(routes) >= 20
    before = everything()
    for route, method in routes:
        resource = route.split("/")[2]
        assert resource in FEATURES, f"{method} {route} is a write route that no test of scope covers"
        path = resource if method == "POST" else f"{resource}/{keys[resource]}"
        given = FEATURES[resource] | ({"jurisdiction": CITY} if method == "POST" else {})
        for role in [None, *REFUSED]:
            clients[role].send(method, path, 403 if role else 401, **given)
        assert everything() == before
        for role in ALLOWED:
            with undone():
                clients[role].send(method, path, {"POST": 201, "PATCH": 200, "DELETE": 204}[method], **given)
                entry = Change.objects.first()
                assert (entry.who, entry.route, entry.jurisdiction) == (f"staff-{role}", "api", CITY)


def test_no_view_of_any_kind_changes_anything_for_a_neighbour_or_a_stranger(keys):
    def routes(patterns, prefix=""):
        for each in patterns:
            route = prefix + str(each.pattern).strip("^$")
            yield from routes(each.url_patterns, route) if isinstance(each, URLResolver) else [route]

    paths = {re.sub(r"\(\?P<.*?\)|<.*?>", CITY, route) for route in routes(get_resolver().url_patterns)}
    clients = [Staff(), Staff(NEIGHBOUR, session=True)]
    before = everything()
    for path in sorted(path for path in paths if not path.endswith("logout/")):
        for client in clients:
            assert (
                client.post(f"/{path}", {"jurisdiction": CITY, "name": "新", "tide_m": 1}).status_code < 500
            )
    assert everything() == before


def test_the_admin_is_scoped_for_every_model_in_it(keys):
    Token.objects.issue(account("admin"))
    own, neighbour, stranger = Staff(CITY, session=True), Staff(NEIGHBOUR, session=True), Staff()
    before = everything()
    for model, pages in admin.site._registry.items():
        if model._meta.app_label == "record":
            continue
        base = f"/admin/{model._meta.app_label}/{model._meta.model_name}/"
        records = list(model.objects.all())
        record = next((each for each in records if change_log.owner(each) == CITY), records[0])
        form = {"name": "新", "jurisdiction": CITY, "tide_m": 1, "visitors": 5, "level_m": 3, "post": "yes"}
        form |= {"username": "x", "admin": "on", "action": "delete_selected", "_selected_action": record.pk}
        for page in ["", "add/", f"{record.pk}/change/", f"{record.pk}/delete/"]:
            assert stranger.post(base + page, form)["Location"].startswith("/admin/login/")
            assert neighbour.post(base + page, form).status_code in ((302, 403) if page else (200, 403))
        assert everything() == before
        if isinstance(pages, RecordAdmin):
            link = f"{base}{record.pk}/change/"
            assert link in own.get(base).text and link not in neighbour.get(base).text
            assert own.get(link).status_code == 200
        elif model is not Change:
            assert own.get(base).status_code == 403


@pytest.mark.parametrize("kind", SCOPED_KINDS)
def test_an_upload_reaches_only_the_officers_own_city(keys, kind):
    name, content = FILES[kind]
    own, neighbour, before = Staff(CITY), Staff(NEIGHBOUR), everything()
    Staff().upload(kind, content, 401, name, jurisdiction=CITY)
    for options in [{"jurisdiction": CITY}, {"jurisdiction": "14"}, {"jurisdiction": "west"}, {"only": CITY}]:
        neighbour.upload(kind, content, 403, name, **options)
    assert everything() == before
    assert own.upload(kind, content, 200, name)["applied"]
    before = everything()
    neighbour.upload(kind, content, None, name, title="別", source=name.split(".")[0])
    assert before <= everything()


def test_kinds_that_cross_borders_are_for_administrators(keys):
    others = engine.importers().keys() - SCOPED_KINDS.keys()
    assert {"terrain", "roads", "towns", "municipalities"} <= others
    for kind in others:
        Staff("14").upload(kind, PLACES, 403)
    towns = shapes(30, 31, **town(9, "新町", None)[1])
    assert Staff("admin").upload("towns", towns, 200, "more.geojson")["created"] == 1


def test_a_slug_gives_no_way_into_anothers_zone_or_map(keys):
    neighbour, before = Staff(NEIGHBOUR), everything()
    own_ground = shapes(20, 21, depth_m=1.5)
    neighbour.upload("zone", own_ground, 400, "a.geojson", slug="beach")
    neighbour.upload("inundation", own_ground, 400, "a.geojson", slug="two")
    neighbour.upload("inundation", own_ground, 403, "a.geojson", slug=f"{CITY}-official")
    neighbour.upload("zone", shapes(1, 3), 400, "a.geojson")
    neighbour.send("POST", "zones", 400, polygon(20, 21), name="新", slug="beach")
    neighbour.send("POST", "zones", 400, polygon(1, 3), name="新")
    neighbour.send("POST", "zones", 400, name="新", scenario="two")
    neighbour.send("POST", "zones", 400, name="新", towns=[f"{CITY}0001"])
    neighbour.send("POST", "scenarios", 400, name="新", slug="two", level_m=9)
    assert everything() == before


def test_a_record_cannot_be_handed_to_another_city(keys):
    assert (
        Staff(CITY).send("PATCH", "zones/beach", 400, jurisdiction=NEIGHBOUR)["parameter"] == "jurisdiction"
    )


def test_the_national_list_changes_only_the_uploaders_rows_and_never_its_credit(keys):
    def national(name):
        rows = [(CITY, "平塚市", at(2)), (NEIGHBOUR, "茅ヶ崎市", at(20))]
        return "共通ID,都道府県名及び市町村名,施設・場所名,経度,緯度,津波\n" + "".join(
            f"E{code}00001201,神奈川県{city},{name},{where['lon']},{where['lat']},1\n"
            for code, city, where in rows
        )

    Staff("admin").upload("shelters", national("旧"))
    sources = list(Source.objects.values())
    report = Staff(NEIGHBOUR).upload("shelters", national("新"), credit="私", fictional="true")
    assert (report["updated"], report["skipped"]) == (1, 1)
    listed = Facility.objects.filter(name__in=["旧", "新"]).values_list("jurisdiction", "name")
    assert dict(listed) == {CITY: "旧", NEIGHBOUR: "新"}
    assert list(Source.objects.values()) == sources


@pytest.mark.parametrize(
    "write", [lambda job, town: job.store(town, {"name": "x"}), lambda job, town: job.remove([town])]
)
def test_the_mechanism_refuses_anothers_record_whatever_the_importer_does(keys, tmp_path, write):
    job = engine.Job(tmp_path, {}, engine.Report("zone"), [], change_log.Actor(account(NEIGHBOUR)))
    with pytest.raises(PermissionDenied):
        write(job, Town.objects.get(pk=f"{CITY}0001"))


def test_a_city_covers_its_wards_but_a_ward_not_its_citys_lists(load):
    load.towns(town(1, "川", box(0, 1), city="14131"), town(1, "幸", box(1, 2), city="14132"))
    city, ward = Staff("14130"), Staff("14131")
    city.send("PATCH", "towns/141320001", 200, visitors=1)
    ward.send("PATCH", "towns/141310001", 200, visitors=1)
    ward.send("PATCH", "towns/141320001", 403, visitors=2)
    ward.send("POST", "shelters", 403, point(0), name="新")
    ward.upload("shelters", PLACES, 403)
