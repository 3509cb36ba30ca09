"""Tests run on a real PostGIS: a throwaway private cluster, or databases of their own beside DATABASE_URL's."""

import os
import shutil
import tempfile

HOME = tempfile.mkdtemp(prefix="takadai-tests-")
os.environ.update(
    TAKADAI_HOME=HOME, DJANGO_SETTINGS_MODULE="takadai.settings", TAKADAI_HOSTS="testserver localhost"
)
# No test may reach a real service, even by mistake.
os.environ.update(
    {
        f"TAKADAI_{name}_URL": "http://127.0.0.1:1/"
        for name in ("TOWNS", "ELEVATION", "SHELTERS", "BLOCKS", "ROADS")
    }
)

import django  # noqa: E402

django.setup()

import pytest  # noqa: E402
from django.test import Client  # noqa: E402
from hypothesis import HealthCheck, settings  # noqa: E402

from tests import build, harness  # noqa: E402

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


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
