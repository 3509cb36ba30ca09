"""Expected values are those that Sanuki's plan prints, or are worked out from them on paper."""

import copy
from datetime import date

import pytest

from geo.models import Jurisdiction
from incidents.estimates import rates
from tests.build import CITY, box, town

NO = dict.fromkeys(["relief_act", "in_prefecture", "adjacent", "several_prefectures"], "false")


@pytest.fixture
def estimate(db, ask):
    return lambda path, **given: ask(f"estimates/{path}", **given)


@pytest.fixture
def refusal(db, client):
    def refused(path, **given):
        response = client.get(f"/api/v1/estimates/{path}/", given)
        assert response.status_code == 400
        return response.json()["parameter"]

    return refused


@pytest.mark.parametrize(
    ("asked", "yen"),
    [
        ({"damage": "destroyed", "persons": 5, "season": "winter"}, 80_900),
        ({"damage": "destroyed", "persons": 5, "date": "2017-03-31"}, 80_900),
        ({"damage": "destroyed", "persons": 5, "date": "2017-04-01"}, 53_000),
        ({"damage": "destroyed", "persons": 1, "date": "2017-09-30"}, 18_400),
        ({"damage": "half", "persons": 7, "date": "2017-10-01", "households": 3}, 3 * (27_000 + 2 * 3_500)),
        ({"shelter": 700, "meals": 700, "temporary_home": 2}, 224_000 + 777_000 + 5_320_000),
        ({"burial_child": 1, "scaffolders": 10}, 168_300 + 192_000),
    ],
)
def test_relief_ceilings(estimate, asked, yen):
    assert estimate("relief", **asked)["summary"]["ceiling_yen"] == yen


@pytest.mark.parametrize(
    ("asked", "yen", "at_least"),
    [
        ({"damage": "destroyed", "rebuilding": "build"}, 3_000_000, False),
        ({"damage": "destroyed", "rebuilding": "build", "persons": 1}, 2_250_000, False),
        ({"damage": "large_half", "rebuilding": "rent", "persons": 2}, 1_000_000, False),
        ({"damage": "large_half", "rebuilding": "repair", "persons": 1}, 1_125_000, False),
        ({"damage": "long_evacuation"}, 1_000_000, True),
    ],
)
def test_a_households_grant(estimate, asked, yen, at_least):
    summary = estimate("rebuilding-grant", **asked)["summary"]
    assert (summary["grant_yen"], summary["at_least"], summary["qualifies"]) == (yen, at_least, None)


@pytest.mark.parametrize(
    ("facts", "qualifies"),
    [
        ({"destroyed": 10}, True),
        ({"destroyed": 9}, None),
        ({"relief_act": "true"}, True),
        ({"destroyed": 0, "prefecture_destroyed": 100}, True),
        ({**NO, "destroyed": 9, "prefecture_destroyed": 99}, False),
        ({**NO, "destroyed": 5, "prefecture_destroyed": 99, "adjacent": "true"}, None),
        ({"destroyed": 5, "in_prefecture": "true", "population": 99_999}, True),
        (
            {
                **NO,
                "destroyed": 5,
                "prefecture_destroyed": 50,
                "in_prefecture": "true",
                "population": 100_000,
            },
            False,
        ),
        ({"destroyed": 2, "several_prefectures": "true", "population": 49_999}, True),
        (
            {
                **NO,
                "destroyed": 4,
                "prefecture_destroyed": 4,
                "several_prefectures": "true",
                "population": 50_000,
            },
            False,
        ),
    ],
)
def test_a_municipality_qualifies_by_any_condition_and_an_open_one_is_unknown(estimate, facts, qualifies):
    answer = estimate("rebuilding-grant", **facts)
    assert answer["summary"]["qualifies"] is qualifies
    assert bool(answer["unknown"]) == (qualifies is None)


def test_the_population_on_record_is_used_only_when_it_is_whole(estimate, load):
    asked = {"jurisdiction": CITY, "destroyed": 5, "adjacent": "true"}
    load.towns(town(1, "浜", box(1, 3), 900))
    assert estimate("rebuilding-grant", **asked)["summary"]["qualifies"] is True
    load.towns(town(1, "浜", box(1, 3), 900), town(2, "丘", box(3, 5), None))
    assert estimate("rebuilding-grant", **asked)["summary"]["qualifies"] is None


@pytest.mark.parametrize(
    ("need", "months", "shortfall"),
    [
        (0, 0, 0),
        (1_250, 1, 0),
        (1_251, 2, 0),
        (2_998, 2, 0),
        (8_200, 3, 0),
        (15_300, 6, 0),
        (16_000, None, 700),
    ],
)
def test_the_months_to_supply_a_need(estimate, need, months, shortfall):
    summary = estimate("housing-months", need=need)["summary"]
    assert (summary["months"], summary["shortfall"]) == (months, shortfall)


@pytest.mark.parametrize(
    ("hours", "working", "staff"),
    [
        (1, False, 53),
        (1, True, 163),
        (2.9, False, 53),
        (24, False, 338),
        (1000, True, 415),
        (0.5, False, None),
    ],
)
def test_the_staff_at_work(estimate, hours, working, staff):
    assert estimate("staff", hours=hours, working_hours=working)["summary"]["staff"] == staff


def test_one_governments_figures_are_not_passed_off_as_anothers(estimate, refusal):
    for code in (CITY, "37206"):
        Jurisdiction.objects.ensure(code)
    assert estimate("staff", hours=1, jurisdiction="37206")["summary"]["staff"] == 53
    assert estimate("housing-months", need=2_998, jurisdiction="37206")["summary"]["months"] == 2
    assert refusal("staff", hours=1, jurisdiction=CITY) == "jurisdiction"
    assert refusal("housing-months", need=1, jurisdiction=CITY) == "jurisdiction"


@pytest.mark.parametrize(
    ("path", "asked"),
    [
        ("relief", {"meals": 1}),
        ("rebuilding-grant", {"damage": "destroyed"}),
        ("housing-months", {"need": 1}),
        ("staff", {"hours": 1}),
    ],
)
def test_each_answer_dates_its_figures(estimate, client, path, asked):
    for lang, words in (("en", "are of 2016"), ("ja", "2016 年の数値")):
        assert words in " ".join(estimate(path, lang=lang, **asked)["caveats"])
    assert client.get(f"/api/v1/estimates/{path}/", {**asked, "format": "xlsx"}).status_code == 200


def test_a_revision_holds_from_its_date(estimate, monkeypatch):
    [old] = rates.RELIEF.data["editions"]
    new = copy.deepcopy(old) | {"from": date(2024, 8, 1)}
    new["yen"]["meals"] = 1_330
    monkeypatch.setitem(rates.RELIEF.data, "editions", [new, old])
    before, after = (estimate("relief", meals=1, date=day) for day in ("2024-07-31", "2024-08-01"))
    assert [each["summary"]["ceiling_yen"] for each in (before, after)] == [1_110, 1_330]
    assert "are of 2024" in " ".join(after["caveats"])


@pytest.mark.parametrize(
    ("path", "asked", "parameter"),
    [
        ("relief", {}, "damage"),
        ("relief", {"meals": 1, "persons": 3}, "damage"),
        ("relief", {"damage": "half"}, "persons"),
        ("relief", {"damage": "half", "persons": 0}, "persons"),
        ("relief", {"meals": 1, "date": "2011-03-11"}, "date"),
        ("relief", {"meals": 1, "date": "soon"}, "date"),
        ("rebuilding-grant", {"damage": "half"}, "damage"),
        ("rebuilding-grant", {"damage": "destroyed", "persons": 0}, "persons"),
        ("rebuilding-grant", {"adjacent": "maybe"}, "adjacent"),
        ("housing-months", {}, "need"),
        ("staff", {"hours": -1}, "hours"),
    ],
)
def test_bad_input_names_its_parameter(refusal, path, asked, parameter):
    assert refusal(path, **asked) == parameter
