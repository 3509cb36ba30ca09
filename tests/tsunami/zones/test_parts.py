"""A name that stands for a 大字 or a former town, which the census divides under longer names."""

import pytest

from geo.models import Jurisdiction
from tests.build import CITY, box, names, town
from tsunami.zones import district_lists

CENSUS = [
    "夏井町早坂",
    "夏井町大崎",
    "山形町",
    "山形町霜畑",
    "山形町繋",
    "大字門前字北",
    "種市第1地割",
    "種市第2地割",
    "元町",
    "元町通",
    "元町高架通",
    "栄町東",
    "栄町西",
    "浜当目",
    "浜崎",
    "北町田",
]


@pytest.fixture
def city(load):
    load.towns(*(town(n + 1, name, box(n, n + 1)) for n, name in enumerate(CENSUS)))


def test_a_name_takes_its_parts_and_says_so(city, load, ask):
    assert load.districts("夏井町、山形町、門前、種市").warnings == [
        "夏井町 was read as 夏井町早坂、夏井町大崎.",
        "山形町 was read as 山形町、山形町霜畑、山形町繋.",
        "門前 was read as 大字門前字北.",
        "種市 was read as 種市第1地割、種市第2地割.",
    ]
    assert names(ask("zones/zone/towns")["results"]) == CENSUS[:8]


def test_towns_that_only_begin_alike_are_not_taken(city, load, ask):
    load.districts("元町、栄町、浜、北町")
    answer = ask("zones/zone/towns")
    assert (names(answer["results"]), names(answer["unknown"])) == (["元町"], ["栄町", "浜", "北町"])


def test_a_name_that_only_begins_others_is_offered_them(load):
    load.towns(town(1, "侍浜町外屋敷", box(0, 1)))
    assert load.districts("侍浜").warnings == ["侍浜 matches no one town. Did you mean 侍浜町外屋敷?"]


def test_a_part_that_is_listed_itself_keeps_its_own_mark(city, load, ask):
    for text in ("※夏井町早坂、夏井町", "夏井町、※夏井町早坂"):
        load.districts(text)
        assert [row["marked"] for row in ask("zones/zone/towns")["results"]] == [True, False]


def test_parts_in_two_wards_need_the_ward(load, ask):
    parts = [("14131", "甲"), ("14131", "乙"), ("14132", "丙")]
    load.towns(*(town(n + 1, f"山田町{x}", box(n, n + 1), city=ward) for n, (ward, x) in enumerate(parts)))
    assert "川崎区山田町" in load.districts("山田町", jurisdiction="14130").warnings[0]
    assert ask("zones/zone/towns")["results"] == []
    load.districts("川崎区 山田町", jurisdiction="14130")
    assert names(ask("zones/zone/towns")["results"]) == ["山田町甲", "山田町乙"]


def test_a_town_whose_name_would_take_parts_is_printed_with_its_code(city):
    written = district_lists.written(Jurisdiction.objects.find(CITY), [f"{CITY}0003"])
    assert list(written) == [("平塚市", [f"山形町〔{CITY}0003〕"])]
