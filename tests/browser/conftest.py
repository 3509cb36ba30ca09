"""A real browser on the sample city, with every outside host blocked."""

import os
import shutil
import subprocess
from urllib.parse import urlencode

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright
from rasterio.io import MemoryFile

from takadai import paths
from takadai.sample import LANDMARKS
from tests import harness
from tests.browser.town import OFFICER, PASSWORD, Town

DESKTOP = {"viewport": {"width": 1100, "height": 700}}
PHONE = {"viewport": {"width": 375, "height": 740}, "is_mobile": True, "has_touch": True}

expect.set_options(timeout=20_000)


def faults(page):
    return [
        each["id"]
        for each in Axe().run(page).response["violations"]
        if each["impact"] in ("serious", "critical")
    ]


class Visitor:
    """One reader's page, with what it asked for and what went wrong on it."""

    def __init__(self, page, site):
        self.page = page
        self.site = site
        self.requests = []
        self.errors = []
        self.expects_failed_requests = False
        page.on("request", lambda request: self.requests.append(request.url))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", self._hear)

    def _hear(self, message):
        excused = self.expects_failed_requests and message.text.startswith("Failed to load resource")
        if message.type == "error" and not excused:
            self.errors.append(message.text)

    @property
    def outside(self):
        return [url for url in self.requests if not url.startswith(self.site)]

    def sign_in(self, path, account=OFFICER):
        """Ask for a staff page, and be sent there by way of the sign-in form."""
        self.page.goto(f"{self.site}{path}")
        self.page.get_by_label("ユーザー名").fill(account)
        self.page.get_by_label("パスワード").fill(PASSWORD)
        self.page.get_by_role("button", name="ログイン").click()
        expect(self.page.locator("#staff")).to_contain_text(account)
        return self.page

    def open(self, over=None, **view):
        """Open the map, close up on a landmark if one is named."""
        if over:
            view["map"] = "{},{},15".format(*LANDMARKS[over])
        self.page.goto(f"{self.site}/?{urlencode(view)}")
        self.settle()
        return self.page

    def settle(self):
        expect(self.page.locator("#question")).not_to_be_empty()
        expect(self.page.locator("[aria-busy=true]:visible")).to_have_count(0)
        expect(self.page.locator(".leaflet-tile:not(.leaflet-tile-loaded)")).to_have_count(0)

    def fail(self, pattern):
        self.expects_failed_requests = True
        problem = {"title": "Unavailable", "detail": "The database is down.", "status": 503}
        self.page.route(pattern, lambda route: route.fulfill(status=503, json=problem))

    def ask(self, path, **query):
        return self.page.request.get(f"{self.site}/api/v1/{path}/", params=query).json()

    def picture(self):
        """The map as the reader sees it, less the cards that lie on it: rows, columns, RGB."""
        png = self.page.locator("#map").screenshot(mask=[self.page.locator(".card")], mask_color="#000")
        with MemoryFile(png) as file, file.open() as image:
            return np.moveaxis(image.read()[:3], 0, -1).astype(int)


def add_officer(url):
    command = [*harness.MANAGE, "account", "add", OFFICER, "--jurisdiction", "99201", "--password-stdin"]
    subprocess.run(command, input=PASSWORD, text=True, env=os.environ | {"DATABASE_URL": url}, check=True)


@pytest.fixture(scope="session")
def office(databases):
    """The address of a server whose copy of the fictional city may be changed, by one officer."""
    url = databases.url(databases.copy("sample"))
    add_officer(url)
    with harness.serving(url, "--workers", "1", "--no-jobs") as address:
        yield address


@pytest.fixture(scope="session")
def own_server(databases, tmp_path_factory):
    """A warning would show on every other test's pages."""
    name, home = databases.copy("sample"), tmp_path_factory.mktemp("town")
    shutil.copytree(paths.home() / "terrain", home / "terrain")
    with harness.serving(databases.url(name), "--workers", "1", "--no-jobs", TAKADAI_HOME=str(home)) as site:
        yield Town(databases, name, site, home)


@pytest.fixture
def town(own_server):
    own_server.feed(alive=True)
    yield own_server
    own_server.lift_all()


# Not for the whole session: Django refuses database calls while Playwright's event loop is running.
@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("Browser tests need Chromium on PATH (apt-get install chromium).")
    # Blocking by name, unlike a route, leaves the cache on and sends no request through Python.
    blocked = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", "--disable-quic", "--no-proxy-server", blocked]
        )


@pytest.fixture(scope="module")
def desktop(browser):
    """Shared, so that scripts and tiles are fetched once."""
    return browser.new_context(reduced_motion="reduce", **DESKTOP)


def _visit(context, site):
    visitor = Visitor(context.new_page(), site.rstrip("/"))
    yield visitor
    visitor.page.close()
    context.clear_cookies()
    assert visitor.errors == []


@pytest.fixture
def visitor(site, desktop):
    yield from _visit(desktop, site)


@pytest.fixture
def officer(office, desktop):
    yield from _visit(desktop, office)


@pytest.fixture
def phone(site, browser):
    yield from _visit(browser.new_context(reduced_motion="reduce", **PHONE), site)
