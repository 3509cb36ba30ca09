import pytest

from tests.build import CITY, at
from tests.incidents.outgoing.office import Desk


@pytest.fixture
def desk(load):
    load.coast()
    load.districts("浜", classes="advisory", level_m=2.5)
    load.shelters({"name": "塔", "種別": "津波避難ビル", "階数": "9", **at(2)})
    load.list("radio-stations", [{"name": "浜", **at(1)}, {"name": "山", **at(8)}], name="radio")
    return Desk(CITY)
