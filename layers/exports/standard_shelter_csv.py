"""Shelters in the layout of 自治体標準オープンデータセット (指定緊急避難場所一覧)."""

from typing import Any

from facilities.kinds import HAZARDS
from geo import codes
from geo.exports.gis_formats import Features
from geo.models import Jurisdiction

HEADER = [
    "全国地方公共団体コード", "ID", "名称", "名称_カナ", "名称_英字", "所在地_全国地方公共団体コード", "町字ID",
    "所在地_連結表記", "所在地_都道府県", "所在地_市区町村", "所在地_町字", "所在地_番地以下", "建物名等(方書)",
    "緯度", "経度", "標高", "電話番号", "内線番号", "連絡先メールアドレス", "連絡先FormURL", "連絡先備考（その他、SNSなど）",
    "郵便番号", "市区町村コード", "地方公共団体名", *(f"災害種別_{hazard.label.ja}" for hazard in HAZARDS[1:5] + HAZARDS[:1] + HAZARDS[5:]),
    "指定避難所との重複", "想定収容人数", "対象となる町会・自治会", "URL", "画像", "画像_ライセンス", "備考",
]  # fmt: skip


def table(shelters: Features) -> list[list[Any]]:
    """The layout knows only fit and blank, so a conditional flag is blank, and told in 備考."""
    rows = [_row(row, shape) for row, shape in zip(shelters.rows, shelters.shapes, strict=True)]
    return [HEADER, *([row.get(heading) for heading in HEADER] for row in rows)]


def _row(shelter: Any, point: Any) -> dict[str, Any]:
    code = shelter["jurisdiction"].ljust(5, "0")
    six_digits = code + codes.check_digit(code) if code.isdigit() else None
    conditional = [
        f"{hazard.label.ja}は条件付き" for hazard in HAZARDS if shelter[hazard.key] == "conditional"
    ]
    rough = shelter["precision"] in ("town", "block") and "位置は概略"
    notes: list[Any] = [
        shelter["fictional"] and "架空のデータ",
        shelter["usable_part"],
        shelter["accepts"],
        shelter["remarks"],
        *conditional,
        rough,
    ]
    return {
        "全国地方公共団体コード": six_digits,
        "ID": shelter["id"],
        "名称": shelter["name"],
        "所在地_連結表記": shelter["address"],
        "緯度": point and round(point.y, 7),
        "経度": point and round(point.x, 7),
        "標高": shelter["ground_m"],
        "市区町村コード": six_digits,
        "地方公共団体名": Jurisdiction.objects.find(shelter["jurisdiction"]).full_name,
        **{f"災害種別_{hazard.label.ja}": 1 for hazard in HAZARDS if shelter[hazard.key] == "yes"},
        "指定避難所との重複": 1 if shelter["designated_shelter"] else None,
        "想定収容人数": shelter["capacity"],
        "備考": " / ".join(filter(None, [*notes, f"出典: {shelter['credit']}"])),
    }
