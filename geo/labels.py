"""Japanese headers and values for this app's answers as tables."""

from geo.exports import labels
from geo.text import Text

labels.declare(
    columns={
        "status": "判定",
        "code": "コード",
        "name": "名称",
        "jurisdiction": "団体コード",
        "jurisdiction_name": "市区町村",
        "population": "人口",
        "needing_help": "要支援者数",
        "visitors": "昼間の来訪者数",
        "kind": "種別",
        "address": "所在地",
        "lon": "経度",
        "lat": "緯度",
        "precision": "位置の精度",
        "reason": "理由コード",
        "note": "注記",
        "credit": "出典",
    },
    values={"precision": {"surveyed": "座標", "house": "住居番号", "block": "街区", "town": "町丁"}},
    statuses={"results": Text("listed", "該当"), "unknown": Text("unknown", "不明")},
)
