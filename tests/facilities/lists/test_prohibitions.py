"""A remark that forbids use in a tsunami outranks a ○. One that only limits it does not."""

from facilities.models import Facility
from tests.build import at

FORBIDDING = [
    "津波時は使用不可",
    "※津波時使用不可",
    "津波時は、使用できません。",
    "津波の際は使用できない",
    "津波の場合は利用不可",
    "津波災害時には開設しない",
    "津波警報発表時は開設しません",
    "津波警報・大津波警報時は使用禁止",
    "津波のときは使えません",
    "津波のおそれがある場合は使用しない",
    "津波予想時使用不可",
    "津波を除く",
    "津波・高潮を除く",
    "津波以外の災害に対応",
    "津波時×",
    "津波：✕",
    "津波は対象外",
    "地震○　津波×",
    "津波、高潮時は使用不可",
    "洪水・津波時は使用不可",
    "洪水時は使用可、津波時は使用不可",
    "洪水時は2階以上。津波時は使用不可",
    "この施設は津波時は使用できません",
    "海抜2mのため、津波時は使用不可",
    "津波浸水想定区域内のため使用不可",
    "津波時は浸水するため使用不可",
    "津波時は使用不可（海抜2m）",
    "津波時は使用不可（山手小学校の3階へ）",
    "津波時は避難場所として使用できない",
    "駐車場あり\n津波時は使用不可",
]
LIMITING = [
    "津波時は1階使用不可",
    "津波時は、1階は使用できません",
    "津波時は2階以下使用不可",
    "1階は、津波時使用不可",
    "1階は浸水するため津波時は使用不可",
    "体育館は津波時使用不可",
    "グラウンド（津波時は使用不可）",
    "津波時は使用不可（1階）",
    "津波時は使用不可（3階以上を除く）",
    "津波時は使用不可。ただし屋上は可",
    "津波時は使用不可、屋上のみ利用可",
    "5m以上の津波では使用不可",
    "津波高5m超は使用不可",
    "大津波警報時は使用不可",
    "津波注意報では開設しない",
    "夜間は津波時使用不可",
    "津波時は使用できない場合がある",
    "津波時はエレベーター使用不可",
    "津波時は可・洪水時は不可",
    "津波以外は使用不可",
    "津波を除き開設しない",
]
ABOUT_SOMETHING_ELSE = [
    "洪水時は使用不可",
    "土砂災害を除く",
    "地震〇津波〇洪水×",
    "津波時は使用可、洪水時は使用不可",
    "津波時は3階以上。高潮時は開設しない",
    "津波時は、車を使用しない",
]


def test_a_remark_decides_by_how_much_it_forbids(load):
    expected = (
        dict.fromkeys(FORBIDDING, "no")
        | dict.fromkeys(LIMITING, "conditional")
        | dict.fromkeys(ABOUT_SOMETHING_ELSE, "yes")
    )
    rows = {f"浜{number}": remark for number, remark in enumerate(expected)}
    report = load.shelters(
        *({"名称": name, **at(place), "津波": "○", "備考": rows[name]} for place, name in enumerate(rows))
    )
    assert {rows[each.name]: each.details["tsunami"] for each in Facility.objects.all()} == expected
    assert f"{len(FORBIDDING)} rows are designated for tsunami but have a remark that forbids" in str(
        report.warnings
    )
