import io

import openpyxl

from tests.build import CITY, at


def test_a_workbook_puts_names_first_words_for_kinds_percentages_and_sources_apart(load, ask):
    load.coast()
    load.list("facilities", [{"name": "浜小学校", **at(1)}], credit="平塚市")

    def book(path):
        response = ask(path, jurisdiction=CITY, level_m=1, format="xlsx", lang="ja")
        return openpyxl.load_workbook(io.BytesIO(response.content))

    facilities = book("facilities/below")
    header, row = facilities["一覧"].values
    assert (header[:2], row[:2]) == (("名称", "種別"), ("浜小学校", "学校"))
    assert "平塚市" not in row and "平塚市" in [source[1] for source in facilities["出典"].values]
    header, beach, *_ = book("towns/below")["一覧"].rows
    share = beach[[cell.value for cell in header].index("水位より低い面積の割合")]
    assert (beach[0].value, share.value, share.number_format) == ("浜", 0.5, "0.0%")
