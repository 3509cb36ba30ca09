"""An officer sees which designated refuges residents are sent to, and why not the others.

The worst known water is 16 m, and the terrain may be 5 m out. On ground of 5.5 m, the water is 10.5 m deep as
taken, and 15.5 m at the most.
"""

import pytest

from geo.models import Jurisdiction
from tests.build import CITY, SEA, at, box, town
from tsunami.scenarios.definition import declare

CASES = {
    "丘の学校": (6, {}, "certain", "dry"),
    "高層ビル": (2, {"階数": 7}, "certain", "high_enough"),
    "駅前ビル": (2, {"階数": 5, "避難場所の高さ": 15}, "doubtful", "within_error"),
    "浜ビル": (3, {}, "doubtful", "height_unknown"),
    "誤記ビル": (3, {"階数": 2, "避難場所の高さ": 30}, "doubtful", "taller_than_its_floors"),
    "浜タワー": (4, {"階数": 2, "避難場所の高さ": 16}, "certain", "high_enough"),
    "港湾合同庁舎": (0, {"階数": 4}, "doubtful", "on_water"),
    "低層ビル": (4, {"階数": 3}, "unused", "too_low"),
    "みなと公園": (1, {}, "unused", "open_ground"),
}


@pytest.fixture
def refuges(load):
    load.terrain([SEA, *[5.5] * 4, 30, 30], error_m=5)
    load.towns(town(1, "浜", box(1, 7)))
    declare("largest", jurisdiction=Jurisdiction.objects.find(CITY), name="最大", level_m=16)
    blank = {"津波": "○", "階数": "", "避難場所の高さ": "", "収容人数": 100}
    load.shelters(*({"name": name, **at(case[0]), **blank, **case[1]} for name, case in CASES.items()))


def test_each_refuge_has_its_use_and_the_reason(refuges, ask):
    answer = ask("evacuation/refuges", jurisdiction=CITY)
    found = {each["name"]: (each["use"], each["verdict"]) for each in answer["results"]}
    assert found == {name: case[2:] for name, case in CASES.items()}
    assert answer["summary"] == {"water": "T.P.+16 m", "certain": 3, "doubtful": 4, "unused": 2}


def test_readiness_is_not_met_while_a_refuge_is_unproven_or_unused(refuges, ask):
    [task] = [each for each in ask("readiness", jurisdiction=CITY)["results"] if each["key"] == "capacity"]
    assert task["state"] == "partial"
    assert "4 are not known to be high enough, and nobody is sent to 2." in task["note"]
