import pytest

from tests.incidents.record.offices import HIRATSUKA, KANAGAWA, Office, load_kanagawa


@pytest.fixture
def prefecture(db):
    load_kanagawa()
    return Office(KANAGAWA)


@pytest.fixture
def city(prefecture):
    return Office(HIRATSUKA)


@pytest.fixture
def quake(prefecture):
    return prefecture.submit("disasters", name="相模湾の地震")
