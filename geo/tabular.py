"""An answer as one table or one feature collection, with its unknown rows among the others."""

from collections.abc import Iterator, Mapping
from typing import Any

import orjson
import shapely
from django.contrib.gis.db.models.functions import AsGeoJSON

from geo import sheets
from geo.answers import Provenance, credit_line
from geo.gis_files import Features
from geo.models import Town
from geo.text import Text, say

Answer = Mapping[str, Any]
Row = dict[str, Any]

JAPANESE = {
    "status": "判定",
    "code": "コード",
    "name": "名称",
    "jurisdiction": "団体コード",
    "jurisdiction_name": "市区町村",
    "level_m": "水位 (T.P. m)",
    "basis": "判定基準",
    "lowest_m": "最低標高 (m)",
    "ground_m": "標高 (m)",
    "onset_m": "海とつながる水位 (m)",
    "depth_m": "浸水深 (m)",
    "error_m": "標高の誤差 (m)",
    "share_below": "水位より低い面積の割合",
    "share_inside": "区域内の面積の割合",
    "population": "人口",
    "population_below": "水位より低い土地の人口 (推計)",
    "needing_help": "要支援者数",
    "visitors": "昼間の来訪者数",
    "population_inside": "区域内の人口 (推計)",
    "marked": "※印",
    "finding": "点検結果",
    "width_m": "幅 (m)",
    "position_note": "位置の注記",
    "uncertain": "誤差の範囲内",
    "partly_covered": "標高データが一部のみ",
    "partly_included": "一部のみ対象",
    "people": "避難が必要な人数",
    "in_time": "間に合う",
    "only_doubtful_refuge": "高さ不明の避難先のみ",
    "too_late": "間に合わない",
    "far_from_road": "道路から遠く不明",
    "heard": "聞こえる",
    "lost_if_flooded": "浸水する局が止まると聞こえない",
    "unheard": "聞こえない",
    "capacity": "収容人数",
    "load": "割り当て人数",
    "gain": "効果 (人)",
    "text": "内容",
    "stations": "使用局",
    "sent_at": "放送時刻",
    "sent_by": "放送者",
    "districts": "対象地区",
    "title": "件名",
    "category": "区分",
    "importance": "重要度",
    "progress": "状況",
    "private": "非公開",
    "agency": "機関コード",
    "agency_name": "報告機関",
    "disaster": "災害番号",
    "details": "項目",
    "left": "残量",
    "national_report": "即報",
    "deadline": "第1報の期限",
    "updates": "追記の数",
    "attachments": "添付の数",
    "at": "日時",
    "changed_at": "更新日時",
    "who": "入力者",
    "entered_by": "入力機関",
    "on_behalf": "代行入力",
    "item": "項目",
    "key": "項目キー",
    "value": "値",
    "unit": "単位",
    "formula": "計算式",
    "working": "計算",
    "kind": "種別",
    "address": "所在地",
    "lon": "経度",
    "lat": "緯度",
    "precision": "位置の精度",
    "distance_m": "距離 (m)",
    "remarks": "備考",
    "conflicts": "出典間の不一致",
    "reason": "理由コード",
    "note": "注記",
    "credit": "出典",
}
STATUSES = {
    "results": Text("listed", "該当"),
    "possibly_below": Text("possibly_below", "該当の可能性あり"),
    "stations": Text("station", "無線局"),
    "shore": Text("shore", "海岸付近"),
    "unknown": Text("unknown", "不明"),
}
TYPES = {str: "string", float: "number", int: "integer", bool: "boolean"}
VALUES = {
    "finding": {
        "omitted": "計画漏れ",
        "possibly_omitted": "計画漏れの可能性",
        "above": "水位より高い",
        "flooded": "浸水する",
        "conflict": "出典の不一致",
        "unjudged": "判定不能",
    },
    "basis": {"ground": "水位より低い", "connected": "海とつながる"},
    "precision": {"surveyed": "座標", "house": "住居番号", "block": "街区", "town": "町丁"},
}
# Null when nothing could be judged.
COUNTED = ("facilities_below", "facilities", "inside", "warnings")
NOT_ROWS = {"sources", "caveats"}


def rows(answer: Answer) -> Iterator[Row]:
    for key, listed in answer.items():
        if isinstance(listed, list) and key not in NOT_ROWS:
            yield from ({"status": str(STATUSES.get(key, key)), **row} for row in listed)


def flat(answer: Answer, columns: list[str]) -> tuple[list[str], list[Row]]:
    """Every row repeats the question and the credit, since rows get copied out of their file."""
    asked = {key: answer["summary"][key] for key in ("level_m", "basis") if key in answer["summary"]}
    marks = [say("FICTIONAL", "架空のデータ")] if answer["fictional"] else []
    marks += [say("DRILL", "訓練")] if answer["summary"].get("drill") else []
    shared = {**asked, "credit": "; ".join(filter(None, [*marks, credit_line(answer["sources"])]))}
    return list(dict.fromkeys([*columns, "status", *shared])), [shared | row for row in rows(answer)]


def table(answer: Answer, columns: list[str]) -> list[list[Any]]:
    keys, listed = flat(answer, columns)
    if not listed and answer["caveats"] and any(answer["summary"].get(key, 0) is None for key in COUNTED):
        # A bare header would read as "none".
        listed = [{"name": " ".join(answer["caveats"]), "status": str(STATUSES["unknown"])}]
    for row in listed:
        row |= {
            key: say(row[key], words.get(row[key]) or row[key])
            for key, words in VALUES.items()
            if row.get(key)
        }
    return [[say(key, JAPANESE.get(key, key)) for key in keys], *([*map(row.get, keys)] for row in listed)]


def to_features(answer: Answer, columns: list[str], name: str) -> Features:
    keys, listed = flat(answer, columns)
    shapes = [geometry and shapely.from_geojson(orjson.dumps(geometry)) for geometry in geometries(listed)]
    cells = [
        {key: "; ".join(row[key]) if isinstance(row.get(key), list) else row.get(key) for key in keys}
        for row in listed
    ]
    found = {key: {type(row[key]) for row in cells} for key in keys}
    types = {
        key: next((word for kind, word in TYPES.items() if kind in found[key]), "string") for key in keys
    }
    about = Provenance(sources=answer["sources"], caveats=answer["caveats"], fictional=answer["fictional"])
    return Features(name, types, cells, shapes, about)


def to_xlsx(answer: Answer, columns: list[str]) -> bytes:
    about: list[list[Any]] = [[say("About this answer", "この表について")]]
    about += [[key, value] for key, value in answer["summary"].items() if not isinstance(value, dict)]
    about += [[say("caveat", "注意"), caveat] for caveat in answer["caveats"]]
    about += [[say("source", "出典"), *source.values()] for source in answer["sources"]]
    return sheets.to_xlsx({say("results", "一覧"): table(answer, columns), say("about", "出典と注意"): about})


def geometries(listed: list[Row]) -> list[Any]:
    """A row is drawn by its own geometry or position, else by the town that it names."""
    towns = Town.objects.filter(code__in=[row["code"] for row in listed if row.get("code")])
    outlines = {
        code: orjson.Fragment(outline)
        for code, outline in towns.values_list("code", AsGeoJSON("geom", precision=7))
    }

    def position(row: Row) -> Row | None:
        return None if row.get("lon") is None else {"type": "Point", "coordinates": [row["lon"], row["lat"]]}

    return [row.pop("geometry", None) or position(row) or outlines.get(row.get("code", "")) for row in listed]


def to_geojson(answer: Answer) -> Row:
    listed = list(rows(answer))
    features = [
        {"type": "Feature", "geometry": geometry, "properties": row}
        for row, geometry in zip(listed, geometries(listed), strict=True)
    ]
    rest = {key: value for key, value in answer.items() if key in NOT_ROWS or not isinstance(value, list)}
    return {"type": "FeatureCollection", **rest, "features": features}
