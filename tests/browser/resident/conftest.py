"""The resident's page on a phone, with the sample city's warnings and orders changing under it."""

import shutil

import pytest

from takadai import paths
from tests import harness
from tests.browser.resident.reader import HEIGHT, Resident
from tests.browser.resident.town import Town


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


@pytest.fixture
def resident(town, browser):
    context = browser.new_context(
        viewport={"width": 390, "height": HEIGHT}, is_mobile=True, has_touch=True, permissions=["geolocation"]
    )
    resident = Resident(context.new_page(), town.site)
    yield resident
    cookies = context.cookies()
    context.close()
    assert (resident.errors, resident.outside, cookies) == ([], [], [])
