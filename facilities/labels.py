"""Japanese headers and values for this app's answers as tables."""

from facilities.kinds import KINDS
from geo.exports import labels

labels.declare(
    columns={
        "id": "番号",
        "facilities": "施設の数",
        "facilities_below": "浸水する施設の数",
        "facilities_unknown": "判定できない施設の数",
        "finding": "点検結果",
        "position_note": "位置の注記",
        "capacity": "収容人数",
        "distance_m": "距離 (m)",
        "accuracy_m": "位置の誤差 (m)",
        "remarks": "備考",
        "conflicts": "出典間の不一致",
    },
    values={
        "finding": {
            "omitted": "計画漏れ",
            "possibly_omitted": "計画漏れの可能性",
            "above": "水位より高い",
            "flooded": "浸水する",
            "conflict": "出典の不一致",
            "unjudged": "判定不能",
        }
    },
    counts=["facilities_below", "facilities", "inside"],
    workbook_values={"kind": {key: kind.label.ja for key, kind in KINDS.items()}},
)
