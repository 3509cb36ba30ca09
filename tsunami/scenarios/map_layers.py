"""The layers of an official map, and how a cell's text or a raster's number becomes each one's value."""

import re
import unicodedata
from collections.abc import Iterator

import numpy as np
import shapely
from affine import Affine
from rasterio import features

from geo.errors import BadValue
from geo.files import Column, values
from geo.text import say
from tsunami.scenarios import depth_classes

COLUMNS = {
    "depth": Column("depth", ("A40_003", "浸水深", "浸水深区分", "最大浸水深", "depth_m"), required=True),
    "arrival": Column(
        "arrival",
        ("到達時間", "津波到達時間", "浸水開始時間", "arrival_min"),
        required=True,
        shapes=(".{0,12}(到達|浸水開始)(予想|予測)?時[間刻].{0,12}",),
    ),
    "reference": Column(
        "reference", ("基準水位", "reference_m"), required=True, shapes=(".{0,8}基準水位.{0,8}",)
    ),
}
LATEST_MIN = 1440
SECONDS = re.compile(r"秒|\((s|sec)\)|_(s|sec)$")


def arrival_min(text: str, in_seconds: bool) -> float | None:
    """The earliest that the words allow, in whole minutes: 10 of 10分以上20分未満, and 0 of 5分未満."""
    plain = unicodedata.normalize("NFKC", text).replace(",", "")
    if values.is_blank(text) or re.fullmatch(r"-9+(\.0+)?", plain):
        return None
    found = re.match(r"\D*?(?:(\d+)時間(?=\d))?(\d+(?:\.\d+)?)(時間|分|秒)?", plain)
    if found and not plain.startswith("-"):
        unit = found[3] or ("秒" if in_seconds else "分")
        minutes = 60 * int(found[1] or 0) + float(found[2]) * {"時間": 60, "分": 1, "秒": 1 / 60}[unit]
        is_upper_bound = re.match("[~〜<]", plain) or re.fullmatch("未満|以内|以下", plain[found.end() :])
        if minutes <= LATEST_MIN:
            return 0.0 if is_upper_bound else float(np.floor(minutes + 1e-9))
    raise BadValue(
        say(
            f"{text!r} is not an arrival time within a day. If it is in seconds, pass --seconds.",
            f"「{text}」は到達時間（1日以内）として読めません。秒単位の場合は --seconds を指定してください。",
        )
    )


def reference_m(text: str) -> float | None:
    """Rounded up to 0.1 m, or the top of a class."""
    try:
        metres = values.number(text)
    except BadValue:
        from_m, to_m = depth_classes.parse(text)
        metres = to_m or from_m
    if metres and metres > depth_classes.DEEPEST_M:
        raise BadValue(
            say(f"{text} is not a depth in metres.", f"「{text}」はメートル単位の浸水深ではありません。")
        )
    return float(np.ceil(metres * 10 - 1e-4) / 10) if metres and metres > 0 else None


def traced(cells: np.ndarray, transform: Affine, layer: str) -> Iterator[tuple[float, shapely.Polygon]]:
    """The positive cells of a raster of minutes or of 基準水位, as polygons of one value each."""
    given = np.nan_to_num(cells)
    steps = np.floor(given + 1e-4) if layer == "arrival" else np.ceil(given * 10 - 1e-4)
    for outline, step in features.shapes(steps.astype(np.int32), given > 0, transform=transform):
        yield step if layer == "arrival" else step / 10, shapely.geometry.shape(outline)
