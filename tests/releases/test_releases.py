"""What each released version stored opens, whole, in this one."""

import json
from datetime import UTC, datetime

import pytest
from django.conf import settings
from django.test import Client, override_settings

from takadai.backups.restore import restore
from tests.releases.answers import FOLDER, answer, clock_stopped, row_counts

RELEASES = sorted(path.stem for path in FOLDER.glob("*.zip"))

# What 0.1.0 answered wrongly, by route or whole question: these keys are left out of the comparison.
CORRECTED = {
    # It spread residents evenly. They are now placed along the streets, which the answer names and credits.
    "/api/v1/towns/below/": "caveats sources",
    # This map floods half of one town, so the count there changes too.
    "/api/v1/towns/below/?jurisdiction=14203&scenario=official": "population_below",
    # It let an order's outline stand for the water. An order only says who must leave.
    "/api/v1/place/": "chosen scenario scenario_name depth_m depth_range_m message caveats sources",
    # It ignored JMA's arrival time, and offered as an alternative a hill across flooded ground.
    "/api/v1/evacuation/route/": "arrival_s arrival_assumed delay_s reach_m margin_s margin_min alternatives caveats",
}


def recorded(release):
    return json.loads((FOLDER / f"{release}.json").read_text())


def without(value, keys):
    """At any depth."""
    if isinstance(value, dict):
        return {key: without(each, keys) for key, each in value.items() if key not in keys}
    return [without(each, keys) for each in value] if isinstance(value, list) else value


def as_of_then(now, then):
    """A later release may add to an answer, but not change or drop what was in it."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: as_of_then(value, then[key]) for key, value in now.items() if key in then}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(as_of_then, now, then))
    return now


def test_this_version_has_its_backup():
    assert settings.RELEASE in RELEASES, "run `python -m tests.releases.make`"


@pytest.mark.parametrize("release", RELEASES)
def test_no_table_was_left_empty(release):
    assert [table for table, rows in recorded(release)["rows"].items() if not rows] == []


@pytest.mark.parametrize("release", RELEASES)
def test_a_released_versions_data_gives_the_answers_that_it_gave_then(databases, tmp_path, release):
    then = recorded(release)
    databases.use(databases.copy("empty"))
    with override_settings(TAKADAI_HOME=tmp_path):
        restore(FOLDER / f"{release}.zip", False, print)
        rows = row_counts()
        assert [table for table, count in then["rows"].items() if rows.get(table, 0) < count] == []
        client = Client(headers={"Authorization": f"Bearer {then['token']}"})
        asked_at = datetime.fromisoformat(then["at"]) if "at" in then else datetime.now(UTC)
        for question, expected in then["answers"].items():
            if release == "0.1.0":
                wrong = CORRECTED.get(question.partition("?")[0], "").split()
                expected = {key: value for key, value in expected.items() if key not in wrong}
                if "?" in question:
                    expected = without(expected, CORRECTED.get(question, "").split())
            with clock_stopped(asked_at):
                assert as_of_then(answer(client, question), expected) == expected, question
        browser = Client()
        assert browser.post("/accounts/login/", then["sign_in"]).status_code == 302
        assert then["sign_in"]["username"] in browser.get("/api/v1/me/").text
