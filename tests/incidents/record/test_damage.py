import io
from datetime import UTC, datetime

import openpyxl
import pytest
from django.db import DatabaseError
from hypothesis import given
from hypothesis import strategies as st

from geo.models import Jurisdiction
from incidents.jma import bulletins
from incidents.jma.state import State
from incidents.record import disasters
from incidents.record.models import DamageReport
from incidents.record.totals import add_up
from tests.incidents.record.offices import CHIGASAKI, EVENING, HIRATSUKA, KAWASAKI, NOON, SHONAN, Office
from tests.incidents.telegrams import telegram


def damage(office, disaster, **asked):
    found = office.read(f"disasters/{disaster}/damage", **asked)
    places = [found["summary"]["total"], *found["summary"]["regions"], *found["results"]]
    return {place["code"]: place for place in places} | {"answer": found}


def test_reports_roll_up_by_region_and_yokohama_and_kawasaki_report_directly(prefecture, city, quake):
    city.report(quake, dead=2, destroyed_houses=10)
    Office(CHIGASAKI).report(quake, dead=1)
    Office(KAWASAKI).report(quake, dead=4, destroyed_houses=0)
    found = damage(prefecture, quake)
    assert found["14"]["figures"] == {"dead": 7, "destroyed_houses": 10}
    assert found[SHONAN]["figures"] == {"dead": 3, "destroyed_houses": 10}
    assert found["answer"]["summary"]["direct"] == ["14100", KAWASAKI]
    assert len(found["answer"]["results"]) == 33


def test_who_has_not_reported_is_named_and_is_not_zero(prefecture, city, quake):
    city.report(quake, dead=0)
    found = damage(prefecture, quake)
    assert len(found["answer"]["unknown"]) == 32
    assert (found["kensei"]["figures"], found[KAWASAKI]["figures"], found[KAWASAKI]["state"]) == (
        {},
        None,
        "missing",
    )
    assert (found["14"]["figures"], found["14"]["partial"]) == ({"dead": 0}, ["dead"])
    mapped = prefecture.read(f"disasters/{quake}/damage/map", item="dead")["results"]
    assert {row["jurisdiction"]: row["value"] for row in mapped if row["value"] is not None} == {HIRATSUKA: 0}


@given(
    st.lists(st.none() | st.dictionaries(st.sampled_from("ab"), st.integers(0, 99)), max_size=6),
    st.integers(0, 6),
)
def test_a_total_is_the_total_of_its_regions_and_whole_only_if_everyone_gave_the_item(reports, cut):
    total = add_up(reports, "ab")
    assert (
        total.figures
        == add_up([add_up(part, "ab").figures for part in (reports[:cut], reports[cut:])], "ab").figures
    )
    for key in total.figures:
        assert (key not in total.partial) == all(key in (report or {}) for report in reports)


def test_a_total_is_as_of_the_time_asked_and_an_older_report_is_marked(prefecture, city, quake):
    city.report(quake, dead=1)
    Office(KAWASAKI).report(quake, dead=10)
    prefecture.step(quake, "request", as_of=EVENING)
    city.report(quake, as_of=EVENING, dead=3)
    assert damage(prefecture, quake, as_of=NOON)["14"]["figures"]["dead"] == 11
    now = damage(prefecture, quake)
    assert (now["14"]["figures"]["dead"], now[HIRATSUKA]["state"], now[KAWASAKI]["state"]) == (
        13,
        "reported",
        "earlier",
    )


def test_a_correction_keeps_the_earlier_figure_and_the_database_refuses_to_lose_it(city, quake):
    first = city.report(quake, dead=5)
    city.report(quake, dead=4)
    history = city.read(f"disasters/{quake}/reports")["results"]
    assert [(row["figures"]["dead"], row["corrects"]) for row in history] == [(4, first), (5, None)]
    assert damage(city, quake)["14"]["figures"]["dead"] == 4
    with pytest.raises(DatabaseError, match="append-only"):
        DamageReport.objects.update(figures={})


def test_a_report_made_without_seeing_the_last_is_refused(city, quake):
    Office(SHONAN).report(quake, agency=HIRATSUKA, dead=1)
    refusal = city.submit(f"disasters/{quake}/reports", 409, figures={"dead": 2})
    assert "staff-shonan" in refusal["detail"]
    assert damage(city, quake)[HIRATSUKA]["on_behalf"] == "湘南地域"


@pytest.mark.parametrize(
    ("body", "parameter"),
    [
        ({"dead": -1}, "figures.dead"),
        ({"dead": "三"}, "figures.dead"),
        ({"dead": 1.5}, "figures.dead"),
        ({"deaths": 1}, "figures.deaths"),
        ({"dead": 1, "related_deaths": 2}, "figures.related_deaths"),
        ({}, "figures"),
        ({"dead": 1, "as_of": "2199-01-01T00:00"}, "as_of"),
        ({"dead": 1, "agency": "28100"}, "agency"),
    ],
)
def test_a_bad_report_names_its_fault(city, quake, body, parameter):
    assert city.report(quake, 400, **body)["parameter"] == parameter


def test_it_ends_with_final_reports_a_lock_that_the_prefecture_lifts_and_closing(prefecture, city):
    storm = prefecture.submit("disasters", name="台風", agencies=[HIRATSUKA, KAWASAKI])
    city.report(storm, final=True, dead=1)
    assert "川崎市" in prefecture.step(storm, "close", 409)["detail"]
    city.report(storm, 409, dead=2)
    city.step(storm, "unlock", 403, agencies=[HIRATSUKA])
    prefecture.step(storm, "unlock", agencies=[HIRATSUKA])
    assert damage(city, storm)[HIRATSUKA]["state"] == "reported"
    city.report(storm, final=True, dead=2)
    prefecture.report(storm, agency=KAWASAKI, final=True, dead=0)
    prefecture.step(storm, "close")
    Office(CHIGASAKI).report(storm, 409, dead=1)
    prefecture.step(storm, "reopen")
    Office(CHIGASAKI).report(storm, dead=1)
    steps = [step["action"] for step in city.read(f"disasters/{storm}")["steps"]]
    assert steps == ["reopen", "close", "unlock", "open"]


@pytest.mark.parametrize(("agency", "dead"), [("14", 6), (SHONAN, 2), (KAWASAKI, 4), (CHIGASAKI, "未報告")])
def test_the_exported_form_holds_the_figures_of_the_place_asked_for(prefecture, city, quake, agency, dead):
    city.report(quake, dead=2)
    Office(KAWASAKI).report(quake, dead=4)
    response = prefecture.get(f"/api/v1/disasters/{quake}/damage/form/", {"agency": agency})
    book = openpyxl.load_workbook(io.BytesIO(response.content))
    [(sheet, cell)] = book.defined_names["dead"].destinations
    assert book[sheet][cell].value == dead


def test_a_tsunami_advisory_proposes_a_record_until_one_covers_it(prefecture, city, quake):
    def proposed(office, **asked):
        return office.read("disasters", **asked)["summary"]["proposed_because"]

    assert (proposed(prefecture), prefecture.read("disasters")["unknown"][0]["reason"]) == ([], "feed")
    bulletins.receive(telegram("advisory", start=datetime.now(UTC)), "test")
    assert (proposed(prefecture), proposed(city), proposed(prefecture, drill=True)) == (
        ["Tsunami advisory (沿岸)"],
        ["Tsunami advisory (沿岸)"],
        [],
    )
    prefecture.submit("disasters", name="津波")
    assert proposed(prefecture) == proposed(city) == []


@pytest.mark.parametrize(
    ("intensities", "weather", "met"),
    [
        ({HIRATSUKA: "4"}, {}, []),
        ({HIRATSUKA: "5-"}, {}, ["intensity"]),
        ({"28100": "7"}, {}, []),
        ({}, {HIRATSUKA: {"高潮警報"}}, ["weather"]),
        ({}, {HIRATSUKA: {"波浪警報"}}, []),
    ],
)
def test_intensity_and_weather_trigger_as_kanagawas_procedure_lists(
    prefecture, monkeypatch, intensities, weather, met
):
    monkeypatch.setattr(bulletins, "current", lambda drill: State({}, [], intensities, weather, None))
    assert list(disasters.triggered(Jurisdiction.objects.find("14"), False)) == met


def test_a_drill_is_listed_apart_and_marked_in_what_it_exports(prefecture, city, quake):
    drill = prefecture.submit("disasters", name="相模湾の地震", drill=True)
    city.report(drill, dead=9)
    city.enter(drill)
    assert [
        [row["id"] for row in city.read("disasters", drill=mode)["results"]] for mode in (False, True)
    ] == [[quake], [drill]]
    assert (damage(city, quake)["14"]["figures"], city.titles(quake)) == ({}, [])
    assert "DRILL" in city.get("/api/v1/entries/", {"disaster": drill, "format": "csv"}).content.decode()


def test_a_mistaken_time_is_put_right_by_asking_again(prefecture, city, quake):
    assert prefecture.step(quake, "request", 400, as_of="2126-03-01T12:00")["parameter"] == "as_of"
    prefecture.step(quake, "request", as_of="2026-03-11T12:00")
    prefecture.step(quake, "request", as_of=NOON)
    city.report(quake, dead=1)
    found = prefecture.read(f"disasters/{quake}/damage")
    assert found["summary"]["as_of"] == NOON
    assert [each["state"] for each in found["results"] if each["code"] == HIRATSUKA] == ["reported"]
