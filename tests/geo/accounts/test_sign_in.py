import io
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db import connection
from django.db.models import F
from django.test import override_settings
from django.test.utils import CaptureQueriesContext

from geo.accounts.models import Account, SignInAttempt, Token
from geo.errors import TakadaiError
from tests.build import CITY
from tests.staff import Staff, everything

PASSWORD = "high ground at dawn"


@pytest.fixture
def command(db, monkeypatch):
    def command(*arguments, typed=PASSWORD):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed + "\n"))
        call_command("account", *arguments, stdout=(output := io.StringIO()))
        return output.getvalue().strip()

    with override_settings(PASSWORD_HASHERS=["django.contrib.auth.hashers.MD5PasswordHasher"]):
        command("add", "sato", "--jurisdiction", CITY, "--password-stdin")
        yield command


def sign_in(client, password=PASSWORD, **more):
    return client.post("/accounts/login/", {"username": "sato", "password": password}, **more)


def test_a_new_installation_has_no_account_and_says_how_to_make_one(db, client):
    assert not Account.objects.exists()
    assert "「はじめに」のリンク" in client.get("/accounts/login/").text


def test_a_session_writes_only_with_its_csrf_token_and_until_sign_out(command):
    client = Staff(enforce_csrf_checks=True)
    assert sign_in(client).status_code == 403
    client.get("/accounts/login/")

    def csrf():
        return {"X-CSRFToken": client.cookies["csrftoken"].value}

    assert sign_in(client, headers=csrf(), query_params={"next": "/admin/"})["Location"] == "/admin/"
    me = client.get("/api/v1/me/")
    assert "no-store" in me["Cache-Control"]
    assert [me.json()[key] for key in ("username", "admin", "jurisdiction", "codes")] == [
        "sato",
        False,
        CITY,
        [CITY],
    ]
    assert {"zone", "terrain"} & {each["kind"] for each in me.json()["import_kinds"]} == {"zone"}
    tide = (f"/api/v1/jurisdictions/{CITY}/", {"properties": {"tide_m": 1}}, "application/json")
    assert client.patch(*tide).status_code == 403
    client.upload("zone", status=403, text="浜")
    assert client.patch(*tide, headers=csrf()).status_code == 200
    client.post("/accounts/logout/", headers=csrf())
    assert client.patch(*tide, headers=csrf()).status_code == 401
    assert client.get("/api/v1/me/").json()["username"] is None


def test_sign_in_never_leads_to_another_site(command, client):
    assert sign_in(client, query_params={"next": "//elsewhere.invalid/"})["Location"] == "/"


def test_five_wrong_passwords_shut_one_address_out_for_a_while(command, client):
    assert [sign_in(client, "wrong").status_code for _ in range(6)] == [200] * 5 + [429]
    assert sign_in(client).status_code == 429
    assert sign_in(Staff(), REMOTE_ADDR="127.0.0.2").status_code == 302
    by_admin = client.post("/admin/login/", {"username": "sato", "password": PASSWORD})
    assert by_admin["Location"].startswith("/accounts/login/")
    SignInAttempt.objects.update(at=F("at") - timedelta(minutes=16))
    assert sign_in(client).status_code == 302


@pytest.mark.parametrize("ending", ["revoke", "disable"])
def test_a_token_is_never_stored_and_works_until_it_is_ended(command, ending):
    secret = command("token", "sato", "--label", "QGIS")
    assert "QGIS" in command("list")
    assert not any(secret in row or PASSWORD in row for _, row in everything())
    client = Staff(headers={"Authorization": f"Bearer {secret}"})
    client.send("PATCH", f"jurisdictions/{CITY}", 200, tide_m=1)
    command(ending, "sato")
    client.send("PATCH", f"jurisdictions/{CITY}", 401, tide_m=2)
    assert sign_in(Staff()).status_code == {"revoke": 302, "disable": 200}[ending]


@pytest.mark.parametrize(
    ("name", "code", "typed", "reason"),
    [
        ("ito", CITY, "password", "too common"),
        ("ito", CITY, "", "too short"),
        ("sato", CITY, PASSWORD, "already exists"),
        ("ito", "14999", PASSWORD, "No jurisdiction"),
    ],
)
def test_a_bad_account_is_refused_with_the_reason(command, name, code, typed, reason):
    with pytest.raises(TakadaiError, match=reason):
        command("add", name, "--jurisdiction", code, "--password-stdin", typed=typed)
    assert Account.objects.count() == 1


def test_an_administrator_makes_accounts_and_revokes_tokens_in_the_admin(command):
    client = Staff("admin", session=True)
    form = {"username": "ito", "jurisdiction": CITY, "is_active": "on", "new_password": PASSWORD}
    for wrong in [{"new_password": "1234"}, {"admin": "on"}, {"jurisdiction": ""}]:
        assert client.post("/admin/accounts/account/add/", form | wrong).status_code == 200
    assert client.post("/admin/accounts/account/add/", form).status_code == 302
    assert Account.objects.get(username="ito").check_password(PASSWORD)
    command("token", "ito")
    client.post(f"/admin/accounts/token/{Token.objects.get().pk}/delete/", {"post": "yes"})
    assert not Token.objects.exists()
    logged = [(each["action"], each["kind"]) for each in client.changes(who="staff-admin")]
    assert logged == [("delete", "token"), ("create", "account")]


def test_public_reads_set_no_cookie_and_the_api_never_looks_at_the_session(load):
    load.coast()
    answers = ["/api/v1/towns/", f"/api/v1/towns/below/?level_m=3&jurisdiction={CITY}"]
    for client, paths in [(Staff(), ["/", "/api/v1/me/", *answers]), (Staff(CITY, session=True), answers)]:
        for path in paths:
            with CaptureQueriesContext(connection) as queries:
                response = client.get(path)
            assert response.status_code == 200 and not response.cookies
            assert not any(table in str(list(queries)) for table in ("django_session", "accounts_"))
            assert path not in answers or "Cookie" not in response.get("Vary", "")
