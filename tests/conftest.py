"""Tests run on a real PostGIS: a throwaway private cluster, or databases of their own beside DATABASE_URL's."""

import os
import shutil
import tempfile
from collections import defaultdict

HOME = tempfile.mkdtemp(prefix="takadai-tests-")
os.environ.update(
    TAKADAI_HOME=HOME, DJANGO_SETTINGS_MODULE="takadai.settings", TAKADAI_HOSTS="testserver localhost"
)
# No test may reach a real service, even by mistake.
os.environ.update(
    {
        f"TAKADAI_{name}_URL": "http://127.0.0.1:1/"
        for name in ("TOWNS", "ELEVATION", "SHELTERS", "BLOCKS", "ROADS", "INUNDATION", "MESH", "BUILDINGS")
    },
    TAKADAI_JMA_FEEDS="http://127.0.0.1:1/",
)

import django  # noqa: E402

django.setup()

import pytest  # noqa: E402
from django.test import Client  # noqa: E402
from hypothesis import HealthCheck, is_hypothesis_test, settings  # noqa: E402

pytest.register_assert_rewrite("tests.evacuation.safety.rules", "tests.evacuation.safety.course")

from tests import build, harness  # noqa: E402
from tests.real import needs_data  # noqa: E402

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


# What is slow to make and lasts for the session. All the modules that need one share a worker.
COSTLY = {"real": "real", "site": "servers", "office": "servers", "own_server": "town"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if is_quick(item):
            item.add_marker("quick")
    if hasattr(config, "workerinput"):
        group_for_workers(items)


def is_quick(item):
    needs_services = not {"databases", "browser"}.isdisjoint(item.fixturenames)
    needs_real_data = needs_data.mark in item.iter_markers()
    # Property tests and the sample city take seconds each.
    slow = is_hypothesis_test(item.function) or item.path.name == "test_sample.py"
    return not (needs_services or needs_real_data or slow or starts_processes(item.module))


def starts_processes(module):
    return not {"harness", "subprocess"}.isdisjoint(vars(module))


def group_for_workers(items):
    """With -n, each worker has a home and a cluster of its own, and takes whole modules, the slow ones first."""
    fixtures = defaultdict(set)
    for item in items:
        fixtures[item.module].update(item.fixturenames)
    ranks = {}
    for module, needed in fixtures.items():
        shared = [group for fixture, group in COSTLY.items() if fixture in needed]
        slow = "browser" in needed or starts_processes(module)
        group = shared[0] if shared else module.__name__.removeprefix("tests.")
        ranks[module] = (not shared, not slow, "databases" not in needed), group
    items.sort(key=lambda item: ranks[item.module])
    for item in items:
        item.add_marker(pytest.mark.xdist_group(ranks[item.module][1]))


def pytest_unconfigure():
    shutil.rmtree(HOME, ignore_errors=True)


@pytest.fixture(scope="session")
def databases():
    with harness.Databases.running() as databases:
        yield databases


@pytest.fixture
def db(databases):
    """An empty installation. What the test writes is rolled back."""
    with databases.rolled_back("empty"):
        yield


@pytest.fixture
def sample(databases):
    """The fictional city."""
    with databases.rolled_back("sample"):
        yield


@pytest.fixture
def real(databases):
    """Kanagawa, Kobe, Kuji and Sanuki. Mark the test `needs_data`."""
    with databases.rolled_back("real"):
        yield


@pytest.fixture(scope="session")
def site(databases):
    """The address of a real server that holds the fictional city."""
    with harness.serving(databases.url(databases.copy("sample"))) as url:
        yield url


@pytest.fixture
def client():
    return Client()


@pytest.fixture
def ask(client):
    """GET from /api/v1/, expecting a status."""

    def ask(path, status=200, **parameters):
        response = client.get(f"/api/v1/{path}/", parameters)
        assert response.status_code == status, response.content.decode()
        return response.json() if "json" in response["Content-Type"] else response

    return ask


@pytest.fixture
def load(db, tmp_path):
    return build.Loader(tmp_path)
