from datetime import datetime, timedelta

import pyogrio
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from facilities.editors import SpecialAreaEditor
from geo.accounts.change_log import COMMAND_LINE
from incidents.record import agencies, kinds
from incidents.record.models import Attachment, Disaster, Entry, Update
from tests.build import at
from tests.incidents.record.offices import HIRATSUKA, KAWASAKI, SHONAN, Office, multiply
from tests.staff import polygon

WATER = {"kind": "stockpile", "title": "飲料水", "facts": {"quantity": 100, "unit": "本"}}


@pytest.fixture
def coast(load):
    load.coast()
    SpecialAreaEditor(COMMAND_LINE).create(
        {"jurisdiction": HIRATSUKA, "name": "港地区", "geometry": polygon(1, 2)}
    )


def test_updates_and_responses_are_appended_and_searched_in_any_width(prefecture, city, quake):
    entry = city.enter(quake, title="国道１３４号 冠水")
    city.enter(quake, title="停電 100%")
    city.submit(f"entries/{entry}", text="ﾄﾝﾈﾙも通行止め")
    Office(KAWASAKI).submit(f"entries/{entry}", text="ポンプ車を送る", response=True)
    assert [city.titles(quake, q=words) for words in ("134号 トンネル", "ポンプ", "%", "_")] == [
        ["国道１３４号 冠水"],
        ["国道１３４号 冠水"],
        ["停電 100%"],
        [],
    ]
    updates = prefecture.read(f"entries/{entry}")["updates"]
    assert [(each["entered_by"], each["response"]) for each in updates] == [
        ("川崎市", True),
        ("平塚市", False),
    ]
    assert city.titles(quake, changed_first=True)[0] == "国道１３４号 冠水"


def test_the_second_of_two_editors_is_told_and_the_first_value_is_kept(prefecture, city, quake):
    entry = city.enter(quake, title="一報", text="消す")
    city.submit(f"entries/{entry}", version=1, changes={"title": "二報", "text": ""})
    prefecture.submit(f"entries/{entry}", 409, version=1, changes={"title": "県の案"})
    assert prefecture.submit(f"entries/{entry}", 400, changes={"title": "県の案"})["parameter"] == "version"
    whole = city.read(f"entries/{entry}")
    assert (whole["entry"]["title"], whole["updates"][0]["before"]) == (
        "二報",
        {"title": "一報", "text": "消す"},
    )


def test_a_retry_counts_once_and_a_key_reused_for_something_else_is_refused(city, quake):
    first, again = (city.act("entries", key="one", disaster=quake, title="火災") for _ in range(2))
    assert again == {"id": first["id"], "repeated": True}
    city.act("entries", 409, key="one", disaster=quake, title="別件")
    Office(KAWASAKI).act("entries", key="one", disaster=quake, title="川崎")
    assert city.titles(quake) == ["川崎", "火災"]


def test_an_entry_on_anothers_behalf_says_so(city, quake):
    Office(SHONAN).enter(quake, agency=HIRATSUKA)
    city.enter(quake)
    assert [row["on_behalf"] for row in city.read("entries", disaster=quake)["results"]] == [None, "湘南地域"]


def test_the_prefecture_moves_a_request_along_even_after_the_final_report(prefecture, city, quake):
    request = city.enter(quake, kind="sdf_request", facts={"work": "給水"})
    city.report(quake, final=True, dead=0)
    prefecture.submit(f"entries/{request}", response=True, version=1, changes={"progress": "under_way"})
    prefecture.submit(f"entries/{request}", 409, response=True, version=2, changes={"title": "別"})
    assert city.titles(quake, kind="sdf_request", progress="under_way") == ["件名"]


@pytest.mark.parametrize(
    ("body", "parameter"),
    [
        ({"title": ""}, "title"),
        ({"title": "a\0"}, "title"),
        ({"kind": "goods_request"}, "facts.quantity"),
        ({"facts": {"quantity": 1}}, "facts.quantity"),
        ({"progress": "under_way"}, "progress"),
        ({"kind": "notice", "category": "fire"}, "category"),
        ({"lon": 35.3, "lat": 139.3}, "lon"),
        ({"lon": 139.3}, "lat"),
        ({"noticed_at": "2199-01-01T00:00"}, "noticed_at"),
        ({"kind": "issue", "facts": {"quantity": 1}}, "draws_on"),
        ({"disaster": None}, "disaster"),
        ({"privat": True}, "privat"),
    ],
)
def test_a_bad_entry_names_its_fault_and_stores_nothing(city, quake, body, parameter):
    assert city.enter(quake, 400, **body)["parameter"] == parameter
    assert not Entry.objects.exists()


def test_a_stockpile_outlasts_disasters_is_never_overdrawn_and_is_untouched_by_a_drill(
    prefecture, city, quake
):
    water, drill = city.enter(None, **WATER), prefecture.submit("disasters", name="訓練", drill=True)

    def issue(disaster, quantity, status=200):
        return city.enter(disaster, status, kind="issue", draws_on=water, facts={"quantity": quantity})

    def left(disaster):
        return city.read("entries", disaster=disaster or "", kind="stockpile")["results"][0]["left"]

    issue(quake, 30)
    issue(drill, 60)
    assert "70" in issue(quake, 71, 400)["detail"]
    assert (left(None), left(quake), left(drill)) == (70, 70, 10)
    city.submit(f"entries/{water}", 400, version=1, changes={"facts": {"quantity": 29, "unit": "本"}})
    Office(KAWASAKI).enter(quake, 403, kind="issue", draws_on=water, facts={"quantity": 1})
    city.enter(drill, **WATER | {"title": "訓練用"})
    assert city.titles() == ["飲料水"]


def test_a_fire_in_a_special_area_goes_directly_with_the_areas_name_and_thirty_minutes(coast, city, quake):
    learnt = timezone.now().replace(microsecond=0) - timedelta(minutes=10)
    entry = city.enter(quake, category="fire", noticed_at=learnt.isoformat(), **at(1))
    whole = city.read(f"entries/{entry}")
    assert (whole["values"]["special_area"], whole["national"]["verdict"], whole["national"]["direct"]) == (
        "港地区",
        "due",
        True,
    )
    assert datetime.fromisoformat(whole["national"]["deadline"]) == learnt + timedelta(minutes=30)
    assert city.titles(quake, due=True) == ["件名"]
    city.submit(
        f"entries/{entry}", response=True, version=1, changes={"reported_at": timezone.now().isoformat()}
    )
    assert (city.titles(quake, due=True), city.read(f"entries/{entry}")["national"]["verdict"]) == (
        [],
        "sent",
    )


@pytest.mark.parametrize(
    ("intensity", "verdict", "direct"), [("4", "undecided", False), ("5-", "due", False), ("5+", "due", True)]
)
def test_intensity_five_upper_goes_directly(city, intensity, verdict, direct):
    found = city.act("entries/check", category="earthquake", facts={"intensity": intensity})["national"]
    assert (found["verdict"], found["direct"]) == (verdict, direct)


def test_outside_a_special_area_is_said_only_of_an_exact_point_where_the_areas_are_on_record(coast, city):
    places = [at(1), at(6), {"address": "山"}, {"address": "どこか"}, {"lon": 139.75, "lat": 35.5}]
    found = [city.act("entries/check", **place) for place in places]
    assert [each["in_special_area"] for each in found] == [True, False, None, None, None]
    assert [each["precision"] for each in found] == ["surveyed", "surveyed", "town", None, "surveyed"]


def test_staff_get_the_entries_as_a_layer(coast, city, quake, tmp_path):
    city.enter(quake, title="=崖崩れ", **at(6))
    package = tmp_path / "entries.gpkg"
    package.write_bytes(city.get("/api/v1/entries/", {"disaster": quake, "format": "gpkg"}).content)
    assert pyogrio.read_info(package, layer=0)["total_bounds"][:2] == pytest.approx(tuple(at(6).values()))
    assert "'=崖崩れ" in city.get("/api/v1/entries/", {"disaster": quake, "format": "csv"}).content.decode()


def test_an_attachment_may_be_five_megabytes_and_the_same_one_counts_once(city, quake):
    entry, largest = city.enter(quake), bytes(5 * 1024 * 1024)
    first = city.attach(entry, largest)
    assert city.attach(entry, largest) == {"id": first["id"], "repeated": True}
    assert city.attach(entry, largest + b"!", status=400)["parameter"] == "file"
    assert city.get(f"/api/v1/attachments/{first['id']}/").getvalue() == largest


@pytest.mark.parametrize(
    ("name", "content", "served"),
    [
        ("a.html", b"<script>alert(1)</script>", "application/octet-stream"),
        ("被害;.svg", b"<svg onload='alert(1)'/>", "application/octet-stream"),
        ("a.png", b"<script>alert(1)</script>", "application/octet-stream"),
        ("a.jpg", b"\xff\xd8\xff\xe0", "image/jpeg"),
    ],
)
def test_an_attachment_is_never_active_content(city, quake, name, content, served):
    response = city.get(f"/api/v1/attachments/{city.attach(city.enter(quake), content, name)['id']}/")
    assert response.getvalue() == content
    assert (response["Content-Type"], response["X-Content-Type-Options"], response["Cache-Control"]) == (
        served,
        "nosniff",
        "no-store",
    )
    assert response["Content-Disposition"].startswith("attachment;")
    assert "sandbox" in response["Content-Security-Policy"]


def test_lists_run_as_many_queries_for_33_municipalities_and_20000_entries_as_for_one(
    prefecture, city, quake
):
    lists = [
        "entries/?disaster={}",
        "entries/?disaster={}&q=件&limit=1000",
        "disasters/",
        "disasters/{}/",
        "disasters/{}/damage/",
    ]
    lists = [
        f"/api/v1/{path}"
        for path in [*lists, "disasters/{}/damage/map/?item=dead", "disasters/{}/reports/?agency=14203"]
    ]
    browser = Office("14", session=True)

    def queries(path):
        browser.get(path.format(quake))
        with CaptureQueriesContext(connection) as run:
            assert browser.get(path.format(quake)).status_code == 200
        return len(run)

    city.enter(quake)
    city.report(quake, dead=1)
    few = [queries(path) for path in [*lists, "/admin/record/entry/"]]
    codes, kind_names = agencies.find("14").municipalities, list(kinds.kinds())
    for code in codes:
        prefecture.report(quake, agency=code, dead=1)
    common = {
        "disaster": Disaster.objects.get(),
        "title": "件",
        "words": "件",
        "importance": "normal",
        "private": False,
    }
    made = Entry.objects.bulk_create(
        Entry(
            agency=codes[n % 33],
            kind=kind_names[n % len(kind_names)],
            facts={"quantity": 1},
            noticed_at=timezone.now(),
            **common,
        )
        for n in range(100)
    )
    multiply([entry.pk for entry in made], 199)
    made = list(Entry.objects.order_by("-id")[:200])[::-1]
    Update.objects.bulk_create(Update(entry=entry, response=True) for entry in made[-200:])
    Attachment.objects.bulk_create(Attachment(entry=entry, size=1) for entry in made[-200:])
    assert [queries(path) for path in [*lists, "/admin/record/entry/"]] == few
    assert max(few) <= 16
    first = prefecture.read("entries", disaster=quake)
    second = prefecture.read("entries", disaster=quake, before=first["summary"]["next_before"])
    assert first["summary"]["entries"] == 20_001
    assert [row["id"] for row in first["results"] + second["results"]] == [
        entry.pk for entry in made[:-201:-1]
    ]


def test_a_time_in_the_year_one_is_refused_by_name(city, quake):
    assert city.enter(quake, 400, noticed_at="0001-01-01T00:00")["parameter"] == "noticed_at"


def test_a_choice_is_found_by_the_words_that_the_page_shows(city, quake):
    city.enter(quake, kind="headquarters", title="設置", facts={"level": "full"})
    assert city.titles(quake, q="災害対策本部") == city.titles(quake, q="disaster headquarters") == ["設置"]
