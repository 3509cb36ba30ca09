import pytest
from django.test import Client
from lxml import html

from tests.build import CITY
from tests.staff import Staff

BROWSER = {"Accept": "text/html,application/xhtml+xml,*/*;q=0.8"}


def test_a_browser_gets_a_page_for_a_missing_address_and_a_program_gets_a_problem(db, client):
    page, plain = client.get("/nothing/", headers=BROWSER), client.get("/nothing/")
    assert page.status_code == plain.status_code == 404
    assert html.fromstring(page.text).findtext(".//h2") == plain.json()["detail"]
    assert "Accept" in page["Vary"].split(", ")
    # Java's own HTTP client asks for HTML.
    assert client.get("/api/v1/nothing/", headers={"Accept": "text/html, */*"}).json()["status"] == 404


@pytest.mark.parametrize(
    "path",
    ["/print/atlas.pdf", "/downloads/towns.csv", "/api/v1/towns/below/", "/ogc/collections/towns/items"],
)
def test_a_link_that_fails_gives_a_browser_the_cause_on_a_page(db, client, path):
    asked = {"jurisdiction": CITY, "lang": "ja"}
    page, plain = client.get(path, asked, headers=BROWSER), client.get(path, asked)
    assert page.status_code == plain.status_code == 404
    assert html.fromstring(page.text).findtext(".//h2") == plain.json()["detail"]


def test_a_stale_form_is_explained_on_a_page(db):
    page = Client(enforce_csrf_checks=True).post("/accounts/login/", headers=BROWSER)
    assert page.status_code == 403
    assert "再読み込み" in html.fromstring(page.text).findtext(".//h2")


def test_a_page_that_fails_says_so_on_a_page(db, monkeypatch):
    monkeypatch.setattr("pages.place_list.places", lambda: 1 / 0)
    page = Client(raise_request_exception=False).get("/", headers=BROWSER)
    assert page.status_code == 500
    assert "障害" in html.fromstring(page.text).findtext(".//h2")


@pytest.mark.parametrize(
    ("path", "name"), [("/duty/", "当直画面"), ("/staff/upload/", "取り込み"), ("/layers/", "GIS レイヤー")]
)
def test_only_the_open_page_is_marked(load, path, name):
    load.coast()
    page = html.fromstring(Staff(CITY, session=True).get(path).text)
    assert page.xpath("//a[@aria-current='page']/text()") == [name]
