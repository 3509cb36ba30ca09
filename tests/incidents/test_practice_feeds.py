"""What a practice link shows of warnings, orders and shelters."""

import re

import pytest

from facilities.models import Facility
from geo.models import Jurisdiction
from incidents.jma import bulletins
from incidents.practice import practice_token
from tests.build import CITY
from tests.incidents.telegrams import telegram
from tests.staff import NEIGHBOUR, Staff, two_cities

FEEDS = ("warnings", "orders", "shelter-status")


@pytest.fixture
def token(load):
    """Hiratsuka is in a drill: an advisory, an order and a full shelter."""
    two_cities(load)
    officer = Staff(CITY)
    officer.act("drills", jurisdiction=CITY)
    officer.act("orders", jurisdiction=CITY, drill=True, key="k", action="issue", zones=["beach"])
    officer.act("shelter-status", drill=True, shelter=Facility.objects.get(kind="shelter").pk, status="full")
    return practice_token(Jurisdiction.objects.find(CITY))


def seen(client, **asked):
    """For each feed, whether it is a drill's, and how many rows it has."""
    answers = [client.get(f"/api/v1/{feed}/", {"jurisdiction": CITY, **asked}).json() for feed in FEEDS]
    return [(answer["summary"]["drill"], len(answer["results"])) for answer in answers]


def test_only_a_resident_with_the_link_sees_the_drill(token, client):
    assert seen(client, practice=token) == [(True, 1)] * 3
    assert seen(client) == [(False, 0)] * 3


def test_the_link_shows_nothing_in_the_next_city(token, client):
    assert seen(client, practice=token, jurisdiction=NEIGHBOUR) == [(False, 0)] * 3


def test_a_real_warning_replaces_the_drill(token, client):
    bulletins.receive(telegram("major"), "test")
    assert seen(client, practice=token) == [(False, 1), (False, 0), (False, 0)]


@pytest.mark.parametrize("feed", FEEDS)
def test_a_wrong_token_is_refused_by_name(token, client, feed):
    response = client.get(f"/api/v1/{feed}/", {"practice": token + "x"})
    assert (response.status_code, response.json()["parameter"]) == (400, "practice")


def test_the_link_opens_nothing_that_is_for_staff(token, client):
    asked = {"jurisdiction": CITY, "practice": token}
    assert client.get("/api/v1/duty/", asked).status_code == 401
    assert client.get("/api/v1/orders/", {**asked, "drill": "true"}).status_code == 401


def test_the_duty_screen_gives_a_link_only_in_a_drill_and_only_for_its_own_place(token, client):
    neighbour = Staff(NEIGHBOUR, session=True)
    assert "practice_token" not in neighbour.get("/duty/").text
    page = neighbour.get("/duty/", {"drill": 1, "jurisdiction": CITY}).text
    [theirs] = re.findall('"practice_token": "(.*?)"', page)
    assert seen(client, practice=theirs) == [(False, 0)] * 3
