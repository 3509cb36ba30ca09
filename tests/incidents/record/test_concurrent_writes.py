"""Many officers at once, each on a connection of their own."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from incidents.record import agencies
from incidents.record.models import Disaster
from tests.incidents.record.offices import HIRATSUKA, Office, load_kanagawa, multiply


@pytest.fixture(scope="module")
def committed(databases):
    name = databases.copy("empty")
    databases.use(name)
    load_kanagawa()
    return name


@pytest.fixture
def storm(databases, committed, request):
    databases.use(committed)
    return Office("14").submit("disasters", name=request.node.name[:90])


def together(work, offices):
    start = Barrier(len(offices))

    def run(number, office):
        try:
            start.wait()
            return work(number, office)
        finally:
            connection.close()

    with ThreadPoolExecutor(len(offices)) as pool:
        return list(pool.map(run, range(len(offices)), offices))


def outcome(office, path, **body):
    return office.post(f"/api/v1/{path}/", body, "application/json").status_code


def test_33_municipalities_writing_at_once_into_20000_entries_lose_nothing(storm):
    offices = [Office(code) for code in agencies.find("14").municipalities]
    notice = Office("14").enter(storm, kind="notice")
    multiply([notice], 19_999)

    def work(number, office):
        office.enter(storm, title=f"件{number}")
        office.submit(f"entries/{notice}", response=True, text=f"了解{number}。")
        office.report(storm, dead=number)

    together(work, offices)
    assert Disaster.objects.get(pk=storm).entry_set.count() == 20_033
    assert len(offices[0].read(f"entries/{notice}")["updates"]) == 33
    assert offices[0].titles(storm, q=" ".join(f"了解{number}。" for number in range(33))) == ["件名"]
    total = offices[0].read(f"disasters/{storm}/damage")["summary"]["total"]
    assert (total["figures"], total["partial"]) == ({"dead": 528}, [])


def test_of_rival_writers_exactly_one_wins_and_a_retry_in_flight_counts_once(storm):
    offices = [Office(HIRATSUKA) for _ in range(8)]
    entry = offices[0].enter(storm)
    water = offices[0].enter(None, kind="stockpile", facts={"quantity": 10, "unit": "本"})
    issue = {"kind": "issue", "title": "払出", "draws_on": water, "facts": {"quantity": 3}}

    def work(n, office):
        return (
            outcome(office, f"entries/{entry}", key=f"e{n}", version=1, changes={"title": f"案{n}"}),
            outcome(office, f"disasters/{storm}/reports", key=f"r{n}", figures={"dead": n}),
            outcome(office, "entries", key=f"i{n}", **issue),
            outcome(office, "entries", key="same", disaster=storm, title="一度"),
        )

    edits, reports, issues, retries = map(sorted, zip(*together(work, offices), strict=True))
    assert edits == reports == [200] + [409] * 7
    assert issues == [200] * 3 + [400] * 5
    assert (retries, offices[0].titles(storm, q="一度")) == ([200] * 8, ["一度"])
