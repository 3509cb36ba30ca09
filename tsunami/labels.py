"""Japanese headers and values for this app's answers as tables."""

from geo.exports import labels
from geo.text import Text

labels.declare(
    columns={
        "level_m": "水位 (T.P. m)",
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
        "marked": "※印",
        "width_m": "幅 (m)",
        "uncertain": "誤差の範囲内",
        "partly_covered": "標高データが一部のみ",
        "partly_included": "一部のみ対象",
    },
    values={"basis": {"ground": "水位より低い", "connected": "海とつながる"}},
    statuses={
        "possibly_below": Text("possibly_below", "該当の可能性あり"),
        "shore": Text("shore", "海岸付近"),
    },
)
