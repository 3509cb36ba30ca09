"""Expected values are from the text of the 火災・災害等即報要領 of 2021, clause by clause."""

import io
from datetime import UTC, datetime, timedelta

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geo.errors import BadParameter
from incidents import form_fields
from incidents.national import criteria
from incidents.national.criteria import assess, categories
from incidents.national.damage_form import Column, Heading, faults, items, to_xlsx

AREA = "京浜臨海地区"
NOTHING = {
    "building": "other",
    "vehicle": "other",
    "accident": "leak",
    "spill": "none",
    "lorry": "none",
    "nuclear_event": "other",
    "setting": "other",
    "hazard": "other",
    "intensity": "1",
    "tsunami_warning": "none",
}


def judged(category, area=None, **facts):
    """An entry with every blank answered, and nothing to report but for these facts."""
    blanks = categories()[category].blanks
    assert facts.keys() <= blanks.keys()
    quiet = {key: NOTHING.get(key, False if blank.type == "flag" else 0) for key, blank in blanks.items()}
    return assess(category, quiet | facts, area, located=True)


def clauses(found):
    return {clause for criterion in found for clause in criterion.clause.split("、")}


def keys(found):
    return {criterion.key for criterion in found}


def test_the_first_report_is_due_within_thirty_minutes_by_the_edition_of_2021():
    assert criteria.first_report_within() == timedelta(minutes=30)
    assert "令和3年" in criteria.source().ja


@pytest.mark.parametrize(
    ("category", "others", "fact", "under", "at", "clause", "direct"),
    [
        ("fire", {}, "dead", 2, 3, "第2 1(1)ア", False),
        ("fire", {"dead": 2}, "injured", 7, 8, "第2 1(1)イ", False),
        ("fire", {"building": "specified"}, "dead", 0, 1, "第2 1(2)ア(ア)a", False),
        ("fire", {}, "burnt_m2", 2999.9, 3000, "第2 1(2)ア(ア)e", False),
        ("fire", {}, "spread_buildings", 9, 10, "第2 1(2)ア(ア)f", False),
        ("fire", {}, "loss_yen", 99_999_999, 100_000_000, "第2 1(2)ア(ア)g", False),
        ("fire", {"facility": True}, "dead", 0, 1, "第2 1(2)ウ(ア)", True),
        ("forest_fire", {}, "burnt_ha", 9.9, 10, "第2 1(2)ア(イ)a", False),
        ("hazardous_materials", {}, "dead", 0, 1, "第2 1(2)ウ(ア)", True),
        ("hazardous_materials", {}, "missing", 0, 1, "第2 1(2)ウ(ア)", True),
        ("hazardous_materials", {}, "injured", 4, 5, "第2 1(2)ウ(イ)", True),
        ("hazardous_materials", {"accident": "fire"}, "tank_kl", 499, 500, "第2 1(2)ウ(エ)", False),
        ("hazardous_materials", {}, "tank_kl", 499, 500, "第3 1(3)ウ(イ)", True),
        (
            "explosion",
            {"accident": "explosion", "facility": True},
            "affected_m2",
            499,
            500,
            "第3 1(3)イ",
            True,
        ),
        ("rescue", {}, "dead", 4, 5, "第2 2(1)", False),
        ("rescue", {"dead": 4}, "injured", 10, 11, "第2 2(2)", False),
        ("rescue", {}, "to_rescue", 4, 5, "第2 2(3)", False),
        ("rescue", {}, "rescue_hours", 4.9, 5, "第2 2(4)", False),
        ("rescue", {"setting": "collision"}, "injured", 14, 15, "第3 2(1)", True),
        ("rescue", {"setting": "bus"}, "injured", 14, 15, "第3 2(2)", True),
        ("rescue", {"setting": "hijacking"}, "injured", 14, 15, "第3 2(3)", True),
        ("rescue", {"setting": "crowded"}, "injured", 14, 15, "第3 2(4)", True),
        ("rescue", {"public_interest": True}, "injured", 14, 15, "第3 2(5)", True),
        ("earthquake", {}, "intensity", "4", "5-", "第2 4(2)ア(ア)", False),
        ("earthquake", {}, "intensity", "5-", "5+", "第3 4(1)", True),
        ("earthquake", {}, "dead", 0, 1, "第2 4(2)ア(イ)", False),
        ("tsunami", {}, "tsunami_warning", "none", "advisory", "第2 4(2)イ(ア)", False),
        ("tsunami", {}, "tsunami_warning", "warning", "major", "第2 4(1)エ", False),
        ("tsunami", {}, "damaged_houses", 0, 1, "第2 4(2)イ(イ)", False),
        ("tsunami", {}, "missing", 0, 1, "第3 4(2)", True),
        ("wind_and_flood", {}, "injured", 0, 1, "第2 4(2)ウ", False),
        ("wind_and_flood", {}, "dead", 0, 1, "第3 4(2)", True),
        ("snow", {}, "dead", 0, 1, "第2 4(2)エ(ア)", False),
        ("volcano", {}, "injured", 0, 1, "第2 4(2)オ(イ)", False),
        ("volcano", {}, "dead", 0, 1, "第3 4(2)", True),
        ("casualties", {"hazard": "tsunami"}, "dead", 0, 1, "第3 4(2)", True),
    ],
)
def test_a_criterion_is_met_at_its_threshold_and_not_under_it(
    category, others, fact, under, at, clause, direct
):
    before, after = (judged(category, **others, **{fact: value}) for value in (under, at))
    assert clause not in clauses(before.met + before.undecided)
    assert not before.direct
    assert clause in clauses(after.met)
    assert after.direct is direct


@pytest.mark.parametrize(
    ("category", "facts", "clause", "direct", "form"),
    [
        ("fire", {"forces_requested": True}, "第2 1(1)ウ", False, 1),
        ("fire", {"high_or_underground": True}, "第2 1(2)ア(ア)b", False, 1),
        ("fire", {"embassy_or_heritage": True}, "第2 1(2)ア(ア)c", False, 1),
        ("fire", {"in_violation": True}, "第2 1(2)ア(ア)d", False, 1),
        ("fire", {"unusual": True}, "第2 1(2)ア(エ)", False, 1),
        ("fire", {"crew_accident": True}, "第2 1(2)カ", False, 1),
        ("fire", {"public_interest": True}, "第2 1(3)", False, 1),
        ("fire", {"building": "hospital"}, "第3 1(5)", True, 1),
        ("forest_fire", {"aerial": True}, "第2 1(2)ア(イ)b", False, 1),
        ("forest_fire", {"threatens_homes": True}, "第2 1(2)ア(イ)c", False, 1),
        ("transport_fire", {"vehicle": "aircraft"}, "第2 1(2)ア(ウ)a", True, 1),
        ("transport_fire", {"vehicle": "tanker"}, "第2 1(2)ア(ウ)b", True, 1),
        ("transport_fire", {"vehicle": "ship", "public_interest": True}, "第2 1(2)ア(ウ)c", True, 1),
        ("transport_fire", {"vehicle": "in_tunnel"}, "第2 1(2)ア(ウ)d", True, 1),
        ("transport_fire", {"vehicle": "train"}, "第2 1(2)ア(ウ)e", True, 1),
        ("transport_fire", {"lorry": "built_up"}, "第3 1(3)オ", True, 2),
        ("hazardous_materials", {"neighbours": True}, "第2 1(2)ウ(ウ)", False, 2),
        ("hazardous_materials", {"spill": "spilled", "facility": True}, "第2 1(2)ウ(オ)", False, 2),
        ("hazardous_materials", {"spill": "needs_recovery", "facility": True}, "第3 1(3)ウ(ア)", True, 2),
        ("hazardous_materials", {"lorry": "expressway"}, "第2 1(2)ウ(カ)", False, 2),
        ("hazardous_materials", {"lorry": "built_up", "road_closed": True}, "第3 1(3)エ", True, 2),
        ("nuclear", {"nuclear_event": "facility"}, "第2 1(2)エ(ア)", True, 2),
        ("nuclear", {"nuclear_event": "transport"}, "第2 1(2)エ(イ)", True, 2),
        ("nuclear", {"nuclear_event": "article_10"}, "第2 1(2)エ(ウ)", True, 2),
        ("nuclear", {"nuclear_event": "isotopes"}, "第2 1(2)エ(エ)", True, 2),
        ("explosion", {"public_interest": True}, "第2 1(2)オ", True, 2),
        ("rescue", {"fleet_accident": True}, "第2 2(5)", False, 3),
        ("rescue", {"crew_accident": True}, "第2 2(6)", False, 3),
        ("rescue", {"forces_requested": True}, "第2 2(7)", False, 3),
        ("rescue", {"public_interest": True}, "第2 2(8)", False, 3),
        ("armed_attack", {}, "第2 3", True, 3),
        ("other_disaster", {"relief_act": True}, "第2 4(1)ア", False, 4),
        ("tsunami", {"headquarters": True}, "第2 4(1)イ", False, 4),
        ("earthquake", {"widespread": True}, "第2 4(1)ウ", False, 4),
        ("wind_and_flood", {"emergency_warning": True}, "第2 4(1)エ", False, 4),
        ("snow", {"forces_requested": True}, "第2 4(1)オ", False, 4),
        ("snow", {"isolated": True}, "第2 4(2)エ(イ)", False, 4),
        ("volcano", {"crater_warning": True}, "第2 4(2)オ(ア)", False, 4),
        ("volcano", {"public_interest": True}, "第2 4(3)", False, 4),
        ("earthquake", {"intensity": "7"}, "第3 4(1)", True, 4),
        ("earthquake", {"calls_flooding": True}, "第1 5(5)", True, 4),
    ],
)
def test_an_event_that_the_rules_name_is_reported_on_its_form(category, facts, clause, direct, form):
    found = judged(category, **facts)
    assert clause in clauses(found.met)
    assert (found.direct, found.forms) == (direct, [f"第{form}号様式"])


@pytest.mark.parametrize(
    ("category", "facts"),
    [
        ("fire", {"dead": 1}),
        ("fire", {"building": "none", "loss_yen": 100_000_000}),
        ("transport_fire", {"vehicle": "ship"}),
        ("hazardous_materials", {"dead": 1, "traffic_deaths": True}),
        ("hazardous_materials", {"lorry": "elsewhere", "road_closed": True}),
        ("other", {}),
    ],
)
def test_an_event_that_the_rules_leave_out_calls_for_no_report(category, facts):
    assert judged(category, **facts) == criteria.Assessment([], [], False, [])


@pytest.mark.parametrize(
    ("category", "facts", "clause"),
    [
        ("fire", {"facility": True}, "第2 1(2)イ(ア)"),
        ("explosion", {"accident": "explosion", "facility": True}, "第2 1(2)イ(ア)"),
        ("hazardous_materials", {"accident": "fire", "facility": True}, "第2 1(2)イ(ア)"),
        ("hazardous_materials", {"emergency_measures": True}, "第2 1(2)イ(イ)"),
    ],
)
def test_an_accident_inside_a_special_area_goes_direct_whatever_its_category(category, facts, clause):
    inside = judged(category, AREA, **facts)
    assert clauses(inside.met) == {clause, "第3 1(2)"}
    assert (inside.direct, inside.forms) == (True, ["第2号様式"])
    assert judged(category, **facts).met == []


def test_another_fire_on_a_designated_site_goes_through_the_prefecture_on_the_second_form():
    found = judged("fire", AREA, designated_site=True, dead=3)
    assert clauses(found.met) == {"第2 1(2)イ(ウ)", "第2 1(1)ア"}
    assert (found.direct, found.forms) == (False, ["第2号様式"])


def test_a_special_area_accident_is_not_counted_again_as_one_of_hazardous_materials():
    found = judged("fire", AREA, facility=True, designated_site=True, injured=5)
    assert keys(found.met) == {"special_area_facility"}


def test_a_fire_in_a_special_area_goes_direct_until_the_facts_rule_it_out():
    found = assess("fire", {}, AREA, located=True)
    assert found.direct
    assert "第2 1(2)イ(ア)" in clauses(found.undecided)
    assert not assess("fire", {"facility": False}, AREA, located=True).direct


def test_a_place_not_located_leaves_the_special_area_undecided():
    lost, outside = (assess("fire", {"facility": True}, None, located) for located in (False, True))
    assert lost.met == []
    assert "第2 1(2)イ(ア)" in clauses(lost.undecided)
    assert "第2 1(2)イ(ア)" not in clauses(outside.met + outside.undecided)


def test_a_sum_is_undecided_while_a_part_is_missing_unless_the_rest_reaches_it():
    assert "第2 1(1)イ" in clauses(assess("fire", {"injured": 9}, None, True).undecided)
    assert "第2 1(1)イ" in clauses(assess("fire", {"injured": 10}, None, True).met)


@pytest.mark.parametrize("facts", [{}, {"intensity": None}, {"intensity": ""}, {"intensity": "5強"}])
def test_an_intensity_not_given_is_undecided(facts):
    found = assess("earthquake", facts, None, True)
    assert {"第2 4(2)ア(ア)", "第3 4(1)"} <= clauses(found.undecided)
    assert found.met == []


def test_a_category_that_does_not_exist_is_refused():
    with pytest.raises(BadParameter, match="meteor"):
        assess("meteor", {}, None, True)


def answers(blank):
    if blank.type == "choice":
        return st.sampled_from(list(blank.choices))
    return st.booleans() if blank.type == "flag" else st.sampled_from([0, 1, 5, 500])


@pytest.mark.parametrize("category", categories())
@settings(max_examples=30, deadline=None)
@given(data=st.data(), area=st.sampled_from([None, AREA]))
def test_a_full_entry_is_decided_and_leaving_facts_out_never_hides_that_a_report_is_due(category, data, area):
    blanks = categories()[category].blanks
    facts = data.draw(st.fixed_dictionaries({key: answers(blank) for key, blank in blanks.items()}))
    full = assess(category, facts, area, True)
    fewer = assess(category, {key: facts[key] for key in facts if data.draw(st.booleans())}, None, False)
    assert full.undecided == []
    assert keys(full.met) <= keys(fewer.met + fewer.undecided)


def test_the_criteria_name_only_categories_and_criteria_that_exist():
    rules = form_fields.read("criteria")["criteria"]
    names = {rule["key"] for rule in rules}
    assert len(names) == len(rules)
    assert {name for rule in rules for name in rule.get("unless", [])} <= names
    assert {name for rule in rules for name in rule["categories"]} <= categories().keys()


PUBLIC = {"education_loss": 1, "primary_industry_loss": 2, "public_works_loss": 3, "other_public_loss": 4}


@pytest.mark.parametrize(
    ("figures", "wrong"),
    [
        ({"dead": 2, "related_deaths": 3}, {"related_deaths"}),
        ({"dead": 3, "related_deaths": 3}, set()),
        ({"related_deaths": 3}, set()),
        ({"destroyed_households": 3, "destroyed_people": 2}, {"destroyed_households"}),
        ({"destroyed_houses": 1, "destroyed_households": 8}, set()),
        ({"missing": -1, "outline": "浸水"}, {"missing"}),
        ({**PUBLIC, "public_loss": 10}, set()),
        ({**PUBLIC, "public_loss": 11}, {"public_loss"}),
        ({"education_loss": 5, "public_loss": 11}, set()),
        ({"education_loss": 5, "crop_loss": 5, "total_loss": 9}, {"total_loss"}),
    ],
)
def test_only_figures_that_cannot_be_are_faults(figures, wrong):
    assert faults(figures).keys() == wrong


def workbook(*columns, disaster="相模湾の地震", notices=(), form="flash"):
    as_of = datetime(2026, 3, 10, 15, 5, tzinfo=UTC)
    heading = Heading(disaster, "防災課", "神奈川県", as_of, 3, False, list(notices), form)
    return openpyxl.load_workbook(io.BytesIO(to_xlsx(heading, columns)))


def cell(book, key):
    [(sheet, address)] = book.defined_names[key].destinations
    return book[sheet][address]


def texts(sheet):
    return [value for row in sheet.values for value in row if isinstance(value, str)]


def beside(figure, count):
    """The nearest headings to the left of a figure, read through merged cells."""
    sheet, found = figure.parent, []
    for column in range(figure.column - 1, 0, -1):
        at = sheet.cell(figure.row, column)
        merged = next((area for area in sheet.merged_cells.ranges if at.coordinate in area), None)
        found.append((merged.start_cell if merged else at).value)
    return list(dict.fromkeys(found))[:count][::-1]


def test_every_item_has_a_cell_of_its_own():
    figures = {key: key if blank.type == "text" else n for n, (key, blank) in enumerate(items().items())}
    found = {}
    for form in ("flash", "final"):
        book = workbook(Column("神奈川県", figures), form=form)
        found |= {key: cell(book, key).value for key in book.defined_names}
    assert found == figures


@pytest.mark.parametrize(
    ("key", "headings"),
    [
        ("dead", ["人的被害", "死者", "人"]),
        ("slightly_injured", ["人的被害", "負傷者", "軽傷", "人"]),
        ("half_destroyed_households", ["住家被害", "半壊", "世帯"]),
        ("fields_flooded_ha", ["その他", "畑", "冠水", "ha"]),
        ("telephones_cut", ["その他", "電話", "回線"]),
        ("total_loss", ["被害総額", "千円"]),
        ("self_defense_forces", ["応急対策の状況", "自衛隊の災害派遣"]),
    ],
)
def test_a_figure_stands_beside_its_headings(key, headings):
    assert beside(cell(workbook(Column("神奈川県", {})), key), len(headings)) == headings


def test_a_figure_not_given_is_not_zero():
    book = workbook(Column("平塚市", {"dead": 0, "outline": ""}))
    assert [cell(book, key).value for key in ("dead", "missing", "outline")] == [0, "不明", "不明"]
    silent = workbook(Column("平塚市", None))
    assert {cell(silent, key).value for key in silent.defined_names} == {"未報告"}


def test_a_sum_that_lacks_someone_is_marked_and_stays_a_number():
    book = workbook(Column("神奈川県", {"dead": 4, "missing": 2}, partial=frozenset({"dead"})))
    for marked, whole in [
        (cell(book, "dead"), cell(book, "missing")),
        (book["内訳"]["C3"], book["内訳"]["E3"]),
    ]:
        assert (marked.value, whole.value) == (4, 2)
        assert "以上" in marked.number_format
        assert "以上" not in whole.number_format


def test_the_form_is_one_a4_page_in_japan_time_and_both_sheets_carry_the_notices():
    form, breakdown = workbook(Column("神奈川県", {}), notices=["【訓練】"]).worksheets
    assert form.page_setup.paperSize == int(form.PAPERSIZE_A4)
    assert form.sheet_properties.pageSetUpPr.fitToPage
    assert "第3報　2026年3月11日 0時05分現在" in texts(form)
    assert form["A2"].value == "【訓練】"
    assert breakdown["A1"].value.startswith("【訓練】")


def test_the_breakdown_has_a_row_for_each_place():
    book = workbook(
        Column("神奈川県", {"dead": 4}), Column("平塚市", {}, "9時の報告"), Column("鎌倉市", None)
    )
    assert [row[:3] for row in book["内訳"].values][1:] == [
        ("団体名", "備考", "死者（人）"),
        ("神奈川県", "", 4),
        ("平塚市", "9時の報告", "不明"),
        ("鎌倉市", "", "未報告"),
    ]


@pytest.mark.parametrize("text", ["=1+1", "{=A1}", "<r>a & b</r>"])
def test_what_users_wrote_stays_text(text):
    book = workbook(Column(text, {"outline": text}, text), disaster=text, notices=[text])
    assert cell(book, "outline").value.strip() == text
    assert not [at for sheet in book for row in sheet.rows for at in row if at.data_type == "f"]


def test_a_long_text_is_given_the_room_to_be_read():
    book = workbook(Column("神奈川県", {"outline": "\n".join(["平塚市：浸水"] * 60)}))
    rows = range(cell(book, "outline").row, cell(book, "fire_services").row)
    heights = [book.worksheets[0].row_dimensions[row].height for row in rows]
    assert sum(heights) >= 60 * 12
    assert max(heights) <= 409  # Excel's limit
