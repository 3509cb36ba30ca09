"""The final report, the annual one, and an event's own form. The rules are the 災害報告取扱要領's."""

import io
from datetime import UTC, datetime

import openpyxl
import pytest

from incidents.record.models import Disaster
from tests.incidents.record.offices import CHIGASAKI, EVENING, HIRATSUKA, NOON, Office

LATER = "2026-03-09T09:00:00+09:00"


def book(office, path, **asked):
    response = office.get(f"/api/v1/{path}/", asked)
    assert response.status_code == 200, response.content
    return openpyxl.load_workbook(io.BytesIO(response.content))


def printed(workbook, key):
    [(sheet, address)] = workbook.defined_names[key].destinations
    cell = workbook[sheet][address]
    return f"{cell.value}{'以上' if '以上' in cell.number_format else ''}"


def test_restored_service_reads_as_its_peak_in_the_final_report_and_as_0_in_the_flash(city, quake):
    city.report(quake, as_of=NOON, power_cut=90_000, water_cut=300)
    city.report(quake, as_of=NOON, power_cut=9_000, water_cut=300)
    city.report(quake, as_of=EVENING, power_cut=4_000, water_cut=800)
    city.report(
        quake, as_of=LATER, final=True, power_cut=0, water_cut=0, water_peak=850, firefighter_days=420
    )
    final, flash = (
        book(city, f"disasters/{quake}/damage/form", agency=HIRATSUKA, form=form)
        for form in ("final", "flash")
    )
    keys = ["power_peak", "water_peak", "gas_peak", "firefighter_days"]
    assert [printed(final, key) for key in keys] == ["9000以上", "850", "不明", "420"]
    assert printed(flash, "power_cut") == "0"
    assert "power_cut" not in final.defined_names
    assert "firefighter_days" not in flash.defined_names
    assert final.worksheets[0]["A1"].value == "第1号様式　災害確定報告"


def test_a_peak_under_a_report_that_stands_is_refused(city, quake):
    city.report(quake, as_of=NOON, gas_cut=500)
    assert city.report(quake, 400, as_of=LATER, gas_peak=499)["parameter"] == "figures.gas_peak"
    assert (
        city.report(quake, 400, as_of=LATER, water_cut=5, water_peak=4)["parameter"] == "figures.water_peak"
    )
    city.report(quake, as_of=NOON, gas_cut=50, gas_peak=50)


def test_a_final_form_names_those_whose_reports_are_not_final(prefecture, city):
    storm = prefecture.submit("disasters", name="台風", agencies=[HIRATSUKA, CHIGASAKI])
    city.report(storm, final=True, dead=1)
    Office(CHIGASAKI).report(storm, dead=1)
    cells = [
        value
        for row in book(prefecture, f"disasters/{storm}/damage/form", form="final").worksheets[0].values
        for value in row
    ]
    assert {"確定報告が未了: 茅ヶ崎市", "未確定"} <= set(cells)


def test_the_final_report_is_due_20_days_after_the_response_ends(prefecture, city, quake):
    prefecture.step(quake, "request", as_of=NOON)
    city.report(quake, dead=0)
    assert city.read(f"disasters/{quake}")["final_report_due"] is None
    prefecture.step(quake, "end_response", 400, as_of="2999-01-01T00:00:00+09:00")
    prefecture.step(quake, "end_response", as_of="2026-03-15T00:30:00+09:00")
    assert city.read(f"disasters/{quake}")["final_report_due"] == "2026-04-04"
    assert city.read(f"disasters/{quake}/damage")["summary"]["as_of"] == NOON


@pytest.fixture
def opened(prefecture):
    def open_on(name, *day, host=prefecture, **more):
        number = host.submit("disasters", name=name, **more)
        Disaster.objects.filter(pk=number).update(opened_at=datetime(*day, tzinfo=UTC))
        return number

    return open_on


def test_the_annual_report_sums_the_real_final_reports_of_its_year(prefecture, city, opened):
    # 15:00 in Greenwich is the new year in Japan.
    for name, day, dead, more in (
        ("前年", (2024, 12, 31, 14), 100, {}),
        ("元日の地震", (2024, 12, 31, 15), 2, {}),
        ("訓練", (2025, 9, 1), 1000, {"drill": True}),
    ):
        city.report(opened(name, *day, agencies=[HIRATSUKA], **more), final=True, dead=dead, power_peak=70)
    typhoon = opened("=台風", 2025, 10, 12, agencies=[HIRATSUKA, CHIGASAKI])
    city.report(typhoon, final=True, dead=1, power_peak=30)
    Office(CHIGASAKI).report(typhoon, dead=50)

    own, whole = (office.read("annual-report", year=2025) for office in (city, prefecture))
    assert [each["name"] for each in own["results"]] == ["元日の地震", "=台風"]
    assert own["summary"]["figures"] == whole["summary"]["figures"] == {"dead": 3, "power_peak": 100}
    assert (own["summary"]["partial"], whole["summary"]["partial"]) == ([], ["dead", "power_peak"])
    assert whole["results"][1]["awaited"] == ["茅ヶ崎市"]
    assert own["summary"]["due"] == "2026-04-30"

    sheet = book(prefecture, "annual-report/form", year=2025).active
    rows = {row[0].value: row[2:] for row in sheet.rows}
    assert [(cell.value, cell.data_type) for cell in rows["災害名"]] == [
        ("元日の地震", "s"),
        ("=台風", "s"),
        ("計", "s"),
    ]
    assert [(cell.value, "以上" in cell.number_format) for cell in rows["死者"]] == [
        (2, False),
        (1, True),
        (3, True),
    ]
    assert "茅ヶ崎市の確定報告がなく" in sheet["A2"].value


def test_the_annual_report_warns_of_a_disaster_that_two_hosts_opened(city, opened):
    for number in (opened("地震", 2025, 5, 1), opened("市の地震", 2025, 5, 2, host=city)):
        city.report(number, final=True, dead=1)
    assert "counted twice" in " ".join(city.read("annual-report", year=2025)["caveats"])
    assert "No disaster of 2020" in " ".join(city.read("annual-report", year=2020)["caveats"])


def form_rows(office, entry, **asked):
    sheet = book(office, f"entries/{entry}/form", **asked).active
    assert not [cell for row in sheet.rows for cell in row if cell.data_type == "f"]
    return sheet.title, {row[0]: row[1] for row in sheet.values}


def test_a_fire_in_a_special_area_goes_on_the_second_form_with_what_is_known(city, quake):
    facts = {"facility": True, "dead": 0}
    place = {"in_special_area": True, "special_area": "臨海地区", "noticed_at": NOON}
    entry = city.enter(quake, title="=タンク火災", category="fire", facts=facts, **place)
    city.submit(f"entries/{entry}", text="泡放射を開始", response=True)
    name, rows = form_rows(city, entry)
    assert name == "第2号様式"
    wanted = ["都道府県", "特別防災区域", "覚知日時", "事故の概要", "死者", "負傷者等", "事業所名"]
    assert [rows[each] or "" for each in wanted] == [
        "神奈川県", "区域内 臨海地区", "2026年3月1日 12時00分", "=タンク火災", "0 人", "不明", "",
    ]  # fmt: skip
    assert rows["消防防災活動状況及び救急・救助活動状況"].endswith("泡放射を開始")
    assert "施設で起きた: はい" in rows["その他参考事項"]


@pytest.mark.parametrize(
    ("category", "facts", "form"),
    [
        ("fire", {"dead": 3}, "第1号様式"),
        ("rescue", {"dead": 5}, "第3号様式"),
        ("earthquake", {"intensity": "6+"}, "第4号様式"),
    ],
)
def test_each_event_goes_on_the_form_that_the_rules_name(city, quake, category, facts, form):
    entry = city.enter(quake, category=category, facts=facts, in_special_area=False, text="あ" * 3000)
    sheet = book(city, f"entries/{entry}/form").active
    assert sheet.title == form
    assert sum((row[1] or "").count("あ") for row in sheet.values) == 3000


def test_an_entry_that_meets_no_criterion_needs_its_form_named(city, quake):
    entry = city.enter(quake)
    assert city.read(f"entries/{entry}/form", 400)["parameter"] == "form"
    assert form_rows(city, entry, form="第3号様式")[0] == "第3号様式"


def test_another_prefectures_annual_report_shows_nothing(city, opened):
    city.report(opened("地震", 2025, 5, 1), final=True, dead=1)
    assert Office("28100").read("annual-report", year=2025, agency=HIRATSUKA)["results"] == []
