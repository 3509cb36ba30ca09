"""Expected values are the plans' printed tables, kept in plans/, or are worked out on paper."""

import csv
import io
from pathlib import Path

import pytest
from django.conf import settings

from geo.models import Jurisdiction, Town
from tests import build

COLUMNS = {"冬5-6時": ("winter", 5), "冬17-19時": ("winter", 17), "夏17-19時": ("summer", 18)}
ERAS = ["to_1945", "1946_1955", "1956_1965", "1966_1975", "1976_1985", "1986_1995"]


def printed(name):
    """A plan's rows, and its row of totals."""
    with (Path(__file__).parent / "plans" / f"{name}.csv").open(encoding="utf-8-sig") as file:
        *rows, total = (
            {key: cell.replace(",", "") for key, cell in row.items()} for row in csv.DictReader(file)
        )
    return rows, total


@pytest.fixture
def estimate(db, ask):
    return lambda path, **given: ask(f"estimates/{path}", **{"lang": "ja", **given})


def keyed(rows):
    return {row["key"]: row for row in rows}


def sites(load, *homes, jurisdiction=build.CITY):
    rows = [{"名称": f"広場{n}", "所在地": "不明", "想定戸数": count} for n, count in enumerate(homes)]
    load.list("facilities", rows, jurisdiction=jurisdiction, facility_kind="housing_site")


@pytest.mark.parametrize(
    ("ratio", "starts"), [("floor_percent", [10, 20, 30, 50, 70]), ("loss_percent", [10, 20, 30, 40, 50])]
)
def test_each_grade_begins_exactly_at_its_threshold(estimate, ratio, starts):
    def grade(percent):
        return estimate("damage-grade", **{ratio: percent})["summary"]["name"]

    names = ["準半壊に至らない", "準半壊", "半壊", "中規模半壊", "大規模半壊", "全壊"]
    assert [grade(start) for start in [0, *starts]] == names
    assert [grade(percent) for percent in [*(start - 0.01 for start in starts), 100]] == names


@pytest.mark.parametrize(("floor", "loss", "name"), [(25, 45, "大規模半壊"), (70, 5, "全壊")])
def test_the_heavier_of_the_two_ratios_decides(estimate, floor, loss, name):
    answer = estimate("damage-grade", floor_percent=floor, loss_percent=loss)
    assert (answer["summary"]["name"], answer["unknown"]) == (name, [])


def test_a_grade_from_one_ratio_shows_its_band_and_that_the_other_could_be_heavier(estimate):
    answer = estimate("damage-grade", floor_percent=69.99999)
    assert answer["results"][0]["working"] == "50% ≤ 69.99999% < 70% → 大規模半壊"
    assert list(keyed(answer["unknown"])) == ["loss_percent"]


def test_kagawas_need_is_reproduced_row_by_row_and_in_total(estimate):
    rows, total = printed("kagawa_temporary_housing_need")
    Jurisdiction.objects.ensure("37")
    answer = estimate("temporary-housing", jurisdiction="37")
    assert {line["name"]: line["value"] for line in answer["results"]} == {
        f"{row['市町']}の必要戸数": int(row["必要戸数"]) for row in rows
    }
    assert answer["summary"]["damaged"] == int(total["全壊・半壊棟数"])
    assert answer["summary"]["need"] == int(total["必要戸数"])


def test_the_same_damage_entered_for_no_place_gives_the_same_need(estimate):
    for row in printed("kagawa_temporary_housing_need")[0]:
        answer = estimate("temporary-housing", damaged=row["全壊・半壊棟数"])
        assert answer["summary"]["need"] == int(row["必要戸数"])


def test_sanuki_needs_540_homes_and_has_room_for_105(estimate, load):
    path = settings.BUNDLED_DATA / "plans/sanuki/temporary_housing_sites.csv"
    load.file("facilities", path, jurisdiction="37206", facility_kind="housing_site")
    answer = estimate("temporary-housing", jurisdiction="37206")
    assert [answer["summary"][key] for key in ("need", "room", "shortfall", "verdict")] == [
        540,
        105,
        435,
        "short",
    ]
    assert answer["results"][0]["working"] == "2,701 × 20% → 540"
    assert any("最大クラスの想定ではありません" in caveat for caveat in answer["caveats"])

    prefecture = estimate("temporary-housing", jurisdiction="37")
    assert (prefecture["summary"]["verdict"], prefecture["summary"]["shortfall"]) == ("unknown", None)
    assert keyed(prefecture["unknown"])["sites"]["name"].endswith("ほか 11 件")


def test_what_is_entered_outranks_the_plan_even_when_it_is_zero(estimate):
    Jurisdiction.objects.ensure("37206")
    answer = estimate("temporary-housing", jurisdiction="37206", damaged=0, room=0)
    assert (answer["summary"]["need"], answer["summary"]["verdict"]) == (0, "enough")
    assert len(answer["sources"]) == 1


def test_half_a_home_is_rounded_up(estimate):
    assert estimate("temporary-housing", damaged=10, share_percent=25)["summary"]["need"] == 3


def test_no_sites_on_record_is_neither_no_room_nor_enough(estimate):
    Jurisdiction.objects.ensure(build.CITY)
    answer = estimate("temporary-housing", jurisdiction=build.CITY, damaged=0)
    assert [answer["summary"][key] for key in ("room", "shortfall", "verdict")] == [None, None, "unknown"]
    assert list(keyed(answer["unknown"])) == ["room"]


@pytest.mark.parametrize(("damaged", "verdict", "shortfall"), [(150, "enough", 0), (155, "unknown", None)])
def test_a_site_without_a_capacity_leaves_a_shortfall_unknown(estimate, load, damaged, verdict, shortfall):
    sites(load, 30, "")
    answer = estimate("temporary-housing", jurisdiction=build.CITY, damaged=damaged)
    assert [answer["summary"][key] for key in ("room", "verdict", "shortfall")] == [30, verdict, shortfall]
    assert build.names(answer["unknown"]) == ["広場1"]


def test_a_citys_unplaced_site_is_not_room_in_each_of_its_wards(estimate, load):
    sites(load, 30, jurisdiction="28100")
    Jurisdiction.objects.ensure("28101")
    assert estimate("temporary-housing", jurisdiction="28100")["summary"]["room"] == 30
    assert estimate("temporary-housing", jurisdiction="28101")["summary"]["room"] is None


def test_each_building_year_has_the_plans_loss_rate(estimate):
    answer = estimate("collapses", built_from_1996=0, **{f"built_{era}": 10_000 for era in ERAS})
    assert [line["value"] for line in answer["results"]] == [5870, 4890, 4930, 2520, 770, 264]
    assert answer["summary"] == {"buildings": 60_000, "collapsed": 19_244, "at_least": False}


def test_buildings_newer_than_the_plans_rates_are_unknown_not_standing(estimate):
    assert estimate("collapses", built_from_1996=500)["summary"]["collapsed"] is None
    answer = estimate("collapses", built_from_1996=500, **{f"built_{era}": 10_000 for era in ERAS})
    assert (answer["summary"]["collapsed"], answer["summary"]["at_least"]) == (19_244, True)
    assert list(keyed(answer["unknown"])) == ["built_from_1996"]


@pytest.mark.parametrize("column", COLUMNS)
def test_kobes_ignitions_are_reproduced_ward_by_ward_and_total_their_rows(estimate, column):
    rows, total = printed("kobe_ignition_forecast")
    Jurisdiction.objects.ensure("28100")
    season, hour = COLUMNS[column]
    answer = estimate("ignitions", jurisdiction="28100", season=season, hour=hour)
    found = {line["name"]: line["value"] for line in answer["results"]}
    expected = {f"{row['行政区']}区の出火件数": float(row[column]) for row in rows}
    assert found == pytest.approx(expected, abs=0.101)
    assert answer["summary"]["collapsed"] == int(total["滅失予測数"])
    assert answer["summary"]["ignitions"] == pytest.approx(sum(found.values()))
    assert answer["summary"]["ignitions"] == pytest.approx(float(total[column]), rel=0.01)


def test_a_ward_has_its_own_row_and_the_prefecture_none(estimate):
    Jurisdiction.objects.ensure("28106")
    assert estimate("ignitions", jurisdiction="28106")["summary"]["ignitions"] == 8.7
    prefecture = estimate("ignitions", jurisdiction="28")
    assert (prefecture["summary"]["ignitions"], len(prefecture["unknown"])) == (None, 1)


def test_ignitions_show_the_season_and_hour_in_their_working(estimate):
    # 8.1439 × (0.5 + 0.5 ÷ 2.6 × 1.52 ÷ 0.98) = 6.501
    [line] = estimate("ignitions", collapsed=10_000, season="spring_autumn", hour=12)["results"]
    assert line["working"] == "(0.0006 × 10,000 + 2.1439) × (0.5 + 0.5 × 2.6/6.76 × 1.52/0.98) → 6.5"


def test_every_hour_of_the_day_falls_in_one_of_the_plans_bands(estimate):
    starts = [estimate("ignitions", hour=hour)["summary"]["from_hour"] for hour in range(24)]
    assert starts == [0, 0, 0, 0, 4, 5, 6, 6, 8, 8, 8, 11, 11, 13, 13, 13, 16, 17, 17, 19, 20, 21, 21, 23]


@pytest.mark.parametrize(("people", "units"), [(1_000_000, 100), (1_000_001, 101), (70_000, 7), (1, 1)])
def test_a_rescue_unit_is_requested_for_every_ten_thousand_people_or_part(estimate, people, units):
    assert estimate("units", population=people)["summary"]["rescue_units"] == units


def test_a_fire_takes_thirty_units_and_an_ambulance_ten_and_the_rest_is_unknown(estimate):
    answer = estimate("units", fires=15, ambulances=4)
    assert [answer["summary"][f"{kind}_units"] for kind in ("fire", "rescue", "ambulance")] == [450, None, 40]
    assert list(keyed(answer["unknown"])) == ["rescue_units"]


def test_the_population_on_record_is_the_default_and_a_part_of_it_is_a_lower_bound(estimate, load):
    def rescue(code):
        summary = estimate("units", jurisdiction=code)["summary"]
        return summary["rescue_units"], summary["rescue_at_least"]

    load.towns(build.town(1, "浜", build.box(0, 1), 15_000), build.town(2, "山", build.box(1, 2), 15_000))
    assert rescue(build.CITY) == (3, False)
    assert rescue("14") == (3, True)
    Town.objects.filter(name="山").update(population=None)
    assert rescue(build.CITY) == (2, True)
    Town.objects.update(population=None)
    assert rescue(build.CITY)[0] is None


def test_a_city_with_only_some_wards_loaded_has_a_lower_bound(estimate, load):
    load.towns(build.town(1, "浜", build.box(0, 1), city="28101"))
    assert not estimate("units", jurisdiction="28101")["summary"]["rescue_at_least"]
    assert estimate("units", jurisdiction="28100")["summary"]["rescue_at_least"]


@pytest.mark.parametrize(
    ("path", "given", "credit"),
    [
        ("damage-grade", {"loss_percent": 35}, "内閣府"),
        ("temporary-housing", {"damaged": 35}, "香川県"),
        ("collapses", {"built_to_1945": 35}, "神戸市"),
        ("ignitions", {"collapsed": 35}, "神戸市"),
        ("units", {"fires": 35}, "神戸市"),
    ],
)
def test_every_estimate_carries_its_formula_and_source_in_both_languages(estimate, path, given, credit):
    japanese, english = (estimate(path, lang=lang, **given) for lang in ("ja", "en"))
    assert japanese["results"][0]["formula"] != english["results"][0]["formula"]
    assert "35" in english["results"][0]["working"]
    assert japanese["sources"][0]["credit"] == credit
    text = estimate(path, format="csv", lang="en", **given).content.decode("utf-8-sig")
    row = next(csv.DictReader(io.StringIO(text)))
    assert (row["working"], row["credit"]) == (english["results"][0]["working"], credit)
    assert estimate(path, format="xlsx", **given).content.startswith(b"PK")


@pytest.mark.parametrize(
    ("path", "parameter", "value"),
    [
        ("damage-grade", "floor_percent", ""),
        ("damage-grade", "floor_percent", "100.1"),
        ("damage-grade", "loss_percent", "nan"),
        ("temporary-housing", "damaged", "-1"),
        ("temporary-housing", "room", "1.5"),
        ("collapses", "built_to_1945", ""),
        ("collapses", "built_1976_1985", "many"),
        ("ignitions", "hour", "24"),
        ("ignitions", "season", "rainy"),
        ("units", "population", "9" * 30),
    ],
)
def test_bad_input_names_its_parameter(estimate, path, parameter, value):
    assert estimate(path, status=400, **{parameter: value})["parameter"] == parameter
