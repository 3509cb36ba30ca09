from incidents.duty_screen.urgent_requests import urgent_requests
from tests.incidents.record.offices import CHIGASAKI, HIRATSUKA, KANAGAWA, SHONAN
from tests.staff import account

TROOPS = {"kind": "sdf_request", "title": "20人孤立", "facts": {"work": "救助"}}
WATER = {"kind": "goods_request", "facts": {"quantity": 100, "unit": "本"}}


def waiting(code, drill=None):
    return [each["id"] for each in urgent_requests(account(code), drill)]


def test_a_request_waits_for_the_offices_above_it_and_no_other(city, quake):
    asked = city.enter(quake, **TROOPS)
    assert [waiting(code) for code in (KANAGAWA, SHONAN, "admin")] == [[asked]] * 3
    assert [waiting(code) for code in (HIRATSUKA, CHIGASAKI, "kensei", "28100")] == [[]] * 4
    [row] = urgent_requests(account(KANAGAWA))
    assert (row["from_name"], row["url"]) == ("平塚市", f"/record/?disaster={quake}&entry={asked}")
    assert "20人孤立" in row["text"]


def test_goods_are_urgent_only_when_marked_so_and_a_private_request_is_not_shown(city, quake):
    city.enter(quake, **WATER)
    city.enter(quake, **TROOPS, private=True)
    urgent = city.enter(quake, **WATER, importance="urgent")
    assert waiting(KANAGAWA) == [urgent]


def test_a_request_stops_waiting_once_it_is_being_arranged(prefecture, city, quake):
    asked = city.enter(quake, **TROOPS)
    prefecture.submit(f"entries/{asked}", response=True, version=1, changes={"progress": "accepted"})
    assert waiting(KANAGAWA) == []


def test_a_drills_request_waits_only_in_the_drill(prefecture, city):
    asked = city.enter(prefecture.submit("disasters", name="訓練", drill=True), **TROOPS)
    assert (waiting(KANAGAWA), waiting(KANAGAWA, drill=True)) == ([], [asked])
