import re
from datetime import timedelta

import pytest
from django.test import Client

from geo.accounts.models import Account
from takadai import first_start
from takadai.models import AdditionJob
from tests.build import CITY
from tests.staff import Staff

PASSWORD = "takadai-no-ue-de-matsu"
FORM = {"place": "平塚市", "username": "sato", "password": PASSWORD, "again": PASSWORD}


@pytest.fixture
def link(db):
    return re.search(r"/setup/\S+", first_start.invitation("http://127.0.0.1:8000/"))[0]


def test_the_link_makes_one_administrator_and_starts_their_town(link, client):
    response = client.post(link, FORM | {"download": "on", "receive": "on"}, follow=True)
    assert "神奈川県平塚市" in response.text
    assert client.get("/api/v1/me/").json()["admin"] and client.get("/api/v1/reception/").json()["on"]
    assert AdditionJob.objects.get().jurisdiction_id == CITY
    assert Client().post(link, FORM | {"username": "other"}).status_code == 410
    assert Account.objects.count() == 1


def test_a_wrong_or_old_link_makes_nobody(link, client, monkeypatch):
    assert client.post(link[:-3] + "x/", FORM).status_code == 403
    monkeypatch.setattr(first_start, "VALID_FOR", timedelta(seconds=-1))
    assert client.post(link, FORM).status_code == 403
    assert not Account.objects.exists()


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"place": "府中市"}, "複数"),
        ({"again": "x"}, "一致しません"),
        ({"password": "1234", "again": "1234"}, "短すぎ"),
    ],
)
def test_a_refused_form_keeps_what_was_typed_and_the_link(link, client, wrong, words):
    response = client.post(link, FORM | wrong)
    assert response.status_code == 400 and words in response.text and 'value="sato"' in response.text
    assert client.post(link, FORM).status_code == 302


def test_only_an_administrator_manages_accounts_reception_and_backups(db):
    admin, officer = Staff("admin"), Staff(CITY)
    new = {"username": "suzuki", "password": PASSWORD, "jurisdiction": CITY}
    officer.act("accounts", 403, **new)
    officer.act("accounts/staff-admin", 403, password=PASSWORD)
    officer.act("reception", 403, on=True)
    assert officer.get("/api/v1/accounts/").status_code == 403
    assert Staff(CITY, session=True).post("/staff/backup/").status_code == 403

    admin.act("accounts", **new)
    admin.act("accounts", 400, **new)
    admin.act("accounts/staff-admin", 400, is_active=False)
    assert Client().login(username="suzuki", password=PASSWORD)
    admin.act("accounts/suzuki", is_active=False)
    assert not Client().login(username="suzuki", password=PASSWORD)


def test_changing_ones_password_takes_the_current_one_and_keeps_the_session(link):
    own = Staff()
    own.post(link, FORM)
    own.act("me/password", 400, current="wrong", password="another-long-phrase")
    own.act("me/password", current=PASSWORD, password="another-long-phrase")
    assert own.get("/api/v1/me/").json()["username"] == "sato"
    assert Client().login(username="sato", password="another-long-phrase")
