"""Each government sees its own coast's warnings, by every route, and nothing can hide them."""

import json

import pytest
from django.test import override_settings
from hypothesis import given, settings
from hypothesis import strategies as st

from geo import codes
from geo.boundaries.coasts import municipality_areas
from geo.models import Jurisdiction
from incidents.jma import bulletins
from incidents.jma.areas import area_name, bundled_areas, forecast_areas
from incidents.models import Coast, Notice
from takadai.serving import outage
from tests.harness import undone
from tests.incidents.telegrams import telegram
from tests.real import DATA, needs_data
from tests.staff import Staff

KAMAKURA, KAWASAKI_KU, YOKOSUKA, KAWAGUCHI = "14204", "14131", "14201", "11203"
TOKYO_BAY, SAGAMI_BAY = "312", "330"


# From the capes and borders by which JMA defines its areas.
@pytest.mark.parametrize(
    ("code", "areas"),
    [
        pytest.param(KAMAKURA, "330", id="Kamakura"),
        pytest.param(KAWASAKI_KU, "312", id="Kawasaki-ku"),
        pytest.param(YOKOSUKA, "312 330", id="Yokosuka, either side of Kannonzaki"),
        pytest.param("12226", "311 312", id="Futtsu, either side of its cape"),
        pytest.param("23231", "390 391", id="Tahara, either side of Irago"),
        pytest.param("01214", "110 120", id="Wakkanai, either side of Soya"),
        pytest.param("17209", "361", id="Kahoku, the last of Kaga"),
        pytest.param("17386", "360", id="Hodatsushimizu, the first of Noto"),
        pytest.param("30207", "530", id="Shingu, across a river from Mie"),
        pytest.param("13421", "321", id="Ogasawara"),
        pytest.param("28100", "521", id="Kobe"),
        pytest.param("40100", "710 711", id="Kitakyushu, by its wards"),
        pytest.param("22130", "380", id="Hamamatsu, whose wards were redrawn"),
        pytest.param("22138", "380", id="one of its new wards"),
        pytest.param("14100", "312", id="Yokohama"),
        pytest.param("14115", "312", id="Sakae-ku, inland, with its city"),
        pytest.param("14212", "330", id="Atsugi, up the Sagami"),
        pytest.param(KAWAGUCHI, "312", id="Kawaguchi, up the Arakawa"),
        pytest.param("36405", "580 590", id="Kamiita, up the Yoshino but nearer Kagawa's coast"),
        pytest.param("14", "312 330", id="Kanagawa"),
        pytest.param("14999", "312 330", id="an unlisted code"),
        pytest.param("99201", "990", id="the sample city"),
    ],
)
def test_a_government_has_the_areas_of_its_coast(code, areas):
    assert bundled_areas(code) == areas.split()


def test_every_municipality_and_ward_has_an_area_and_every_area_a_municipality():
    assert all(bundled_areas(code) for code in codes.governments() if len(code) == 5)
    listed = {area for areas in municipality_areas().values() for area in areas}
    assert listed == forecast_areas().keys() - {"990"}


@needs_data
def test_areas_have_the_names_on_jmas_coast_lines():
    lines = json.loads((DATA / "jma" / "forecast_areas.geojson").read_bytes())["features"]
    names = {line["properties"]["code"]: line["properties"]["name"] for line in lines}
    del names["0"]
    assert {code: area_name(code) for code in names} == names


@pytest.fixture
def shown(db, ask, client, tmp_path):
    """The areas whose warnings a government is shown: the same by the API, in an outage and in the layer."""
    for code in (KAMAKURA, KAWASAKI_KU, YOKOSUKA, KAWAGUCHI):
        Jurisdiction.objects.ensure(code)

    def shown(code):
        live = ask("warnings", jurisdiction=code)
        with override_settings(TAKADAI_HOME=tmp_path):
            outage.remember()
            fallback = outage.last_known("/api/v1/warnings/", code)
        layer = client.get("/ogc/collections/warnings/items", {"jurisdiction": code}).json()
        areas = {row["area_code"] for row in live["results"]}
        assert {row["area_code"] for row in fallback["results"]} == areas
        assert fallback["summary"]["area_names"] == live["summary"]["area_names"]
        assert {feature["properties"]["area_code"] for feature in layer["features"]} == areas
        return areas

    return shown


def test_each_route_gives_a_government_its_own_coasts_warnings(shown):
    for area in (TOKYO_BAY, SAGAMI_BAY, "380"):
        bulletins.receive(telegram("warning", area=area, event=area), "test")
    assert shown(KAMAKURA) == {SAGAMI_BAY}
    assert shown(KAWASAKI_KU) == shown(KAWAGUCHI) == {TOKYO_BAY}
    assert shown(YOKOSUKA) == {TOKYO_BAY, SAGAMI_BAY}


@settings(max_examples=15)
@given(st.lists(st.sampled_from([TOKYO_BAY, SAGAMI_BAY, "380", "none"]), unique=True))
def test_no_stored_choice_of_areas_hides_a_warning(shown, confirmed):
    with undone():
        for area in (TOKYO_BAY, SAGAMI_BAY):
            bulletins.receive(telegram("major", area=area, event=area), "test")
        Coast.objects.create(jurisdiction_id=KAMAKURA, areas=confirmed)
        assert shown(KAMAKURA) == {SAGAMI_BAY} | ({TOKYO_BAY} & set(confirmed))


def test_an_officer_who_confirms_the_wrong_area_still_sees_the_warning_and_each_area_by_name(shown):
    bulletins.receive(telegram("major"), "test")
    officer = Staff(KAMAKURA)
    officer.act("forecast-areas", jurisdiction=KAMAKURA, areas=[TOKYO_BAY])
    warnings = officer.get("/api/v1/duty/", {"jurisdiction": KAMAKURA}).json()["warnings"]
    assert [row["class"] for row in warnings["results"]] == ["major"]
    assert warnings["summary"]["area_names"] == ["東京湾内湾", "相模湾・三浦半島"]
    refusal = officer.post(
        "/api/v1/forecast-areas/", {"jurisdiction": KAMAKURA, "areas": ["380"]}, "application/json"
    )
    assert refusal.status_code == 400 and "330 (相模湾・三浦半島)" in refusal.text


def test_a_group_has_its_members_areas(db):
    group = Jurisdiction.objects.create(code="shonan", kind="group", parent=Jurisdiction.objects.ensure("14"))
    group.members.add(Jurisdiction.objects.ensure(KAMAKURA))
    assert bulletins.areas_of(group) == ([SAGAMI_BAY], False)


def test_a_warning_is_published_for_a_town_in_a_prefecture_with_no_coast_and_by_name(db, client):
    Jurisdiction.objects.ensure(KAWAGUCHI)
    for area in (TOKYO_BAY, SAGAMI_BAY):
        bulletins.receive(telegram("warning", area=area, event=area).replace("沿岸".encode(), b""), "test")
    assert [notice.facts["area_code"] for notice in Notice.objects.all()] == [TOKYO_BAY]
    assert "津波警報: 東京湾内湾" in client.get("/cap/").text
