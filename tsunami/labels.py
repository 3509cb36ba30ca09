"""Japanese headers and values for this app's answers as tables."""

from geo.exports import labels
from geo.homes import basis
from geo.text import Text

labels.declare(
    columns={
        "level_m": "水位 (T.P. m)",
        "wave_m": "津波の高さ (m)",
        "tide_m": "満潮位 (T.P. m)",
        "scenario": "想定",
        "zone": "区域",
        "towns": "町丁・字の数",
        "towns_below": "浸水する町丁・字の数",
        "towns_possibly_below": "浸水の可能性がある町丁・字の数",
        "towns_unknown": "判定できない町丁・字の数",
        "population_unknown": "判定できない町丁・字の人口",
        "basis": "判定基準",
        "lowest_m": "最低標高 (m)",
        "ground_m": "標高 (m)",
        "onset_m": "海とつながる水位 (m)",
        "depth_m": "浸水深 (m)",
        "error_m": "標高の誤差 (m)",
        "share_below": "水位より低い面積の割合",
        "share_inside": "区域内の面積の割合",
        "population_below": "水位より低い土地の人口 (推計)",
        "population_inside": "区域内の人口 (推計)",
        "population_exposed": "区域・浸水範囲内の人口 (推計)",
        "people_basis": "人口の配分方法",
        "marked": "※印",
        "width_m": "幅 (m)",
        "uncertain": "誤差の範囲内",
        "partly_covered": "標高データが一部のみ",
        "partly_included": "一部のみ対象",
    },
    values={
        "basis": {"ground": "水位より低い", "connected": "海とつながる"},
        "people_basis": {key: name.ja for key, name in basis.NAMES.items()},
    },
    statuses={
        "possibly_below": Text("possibly_below", "該当の可能性あり"),
        "shore": Text("shore", "海岸付近"),
    },
)

SIDES = {"first": "基準のみ", "other": "比較相手のみ", "both": "両方"}
labels.declare(
    columns={
        "water": "基準の想定",
        "other_water": "比較相手の想定",
        "reached_by": "浸水する想定",
        "unknown_in": "判定できない想定",
        "other_share_below": "比較相手で浸水する面積の割合",
        "other_population_below": "比較相手で浸水する土地の人口 (推計)",
        "population_change": "人口の増減 (推計)",
    },
    values={"reached_by": SIDES, "unknown_in": SIDES},
)
