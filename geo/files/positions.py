"""Builds a row's geometry from its coordinate columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from pyproj import CRS

from geo.errors import BadValue
from geo.files.columns import ReadOptions, fold
from geo.files.coordinates import coordinate, pair, unpack_dms
from geo.files.crs import TOKYO_DATUM, assumed_plane, to_lon_lat
from geo.files.layer import Record, unreadable_geometry
from geo.files.messages import Warnings, bad_file, brief
from geo.files.values import is_blank
from geo.text import say

LAYOUTS = (("lat", "lon"), ("position",), ("x", "y"))
_WKT = re.compile(r"(?:MULTI)?(?:POINT|LINESTRING|POLYGON)\b", re.IGNORECASE)
# 緯度_分 or 緯度(分), and not 区分.
_UNIT = re.compile(r"(?:^|[_(度緯経])([分秒])\)?(?:\([a-z]+\))?$")
_TOKYO = re.compile(r"日本測地系(?!\(?(20|jgd))|旧測地系|tokyo|tky|^(旧|日本|(epsg:)?4301)$")


def choose_layout(
    name: str, matched: Mapping[str, int], sample: Sequence[Record], options: ReadOptions, warnings: Warnings
) -> tuple[str, ...]:
    """The keys that give positions: those asked for, none if there is geometry, else the first filled in."""
    for keys in LAYOUTS:
        if any(options.columns.get(key) for key in keys):
            if missing := next((key for key in keys if key not in matched), None):
                raise bad_file(
                    name,
                    f"no column for {missing}. Name it with --column {missing}=HEADER.",
                    f"座標の列が足りません。「列の対応」（--column {missing}=見出し）で指定してください。",
                )
            return keys
    if any(record.geometry is not None for record in sample):
        return ()
    present = [keys for keys in LAYOUTS if all(key in matched for key in keys)]
    for keys in present:
        texts = (record.cells[matched[keys[0]]] for record in sample)
        if any((_WKT.match(t) or pair(t)) if len(keys) == 1 else coordinate(t) is not None for t in texts):
            return keys
    if ("lat" in matched) != ("lon" in matched):
        missing = "lon" if "lat" in matched else "lat"
        warnings.add(
            f"There is no column for {missing}, so no coordinates are read. "
            f"Name it with --column {missing}=HEADER.",
            f"緯度か経度の列がないため、座標を読み込みません。「列の対応」（--column {missing}=見出し）で指定してください。",
        )
    # 位置 or location with no coordinates in it is an address.
    return next((keys for keys in present if len(keys) == 2), ())


@dataclass
class Positions:
    """Turns cells into geometry, easting first."""

    keys: tuple[str, ...]
    indexes: list[int]
    headers: Sequence[str]
    warnings: Warnings
    in_metres: bool = False
    northing_first: bool = True

    def __post_init__(self) -> None:
        self.labels = [self.headers[index] for index in self.indexes]
        self.parts = [self._parts(index) for index in self.indexes]

    def _parts(self, index: int) -> slice:
        """Degrees, minutes and seconds may each have a column."""
        units = [_UNIT.search(fold(header)) for header in self.headers[index + 1 : index + 3]]
        following = [unit[1] if unit else "" for unit in units]
        return slice(index, index + (3 if following == ["分", "秒"] else 2 if following[:1] == ["分"] else 1))

    def settle(
        self, name: str, sample: Sequence[Record], crs: CRS | None, prefecture: str | None
    ) -> CRS | None:
        """Decides from the first rows whether the numbers are degrees or metres, and in what system."""
        sizes = []
        for record in sample:
            try:
                found = self._numbers(record.cells)
            except BadValue:
                continue
            if isinstance(found, shapely.Geometry):
                found = found.bounds[:2]
            if found:
                sizes.append(max(map(abs, found)))
        self.in_metres = bool(np.median(sizes) > 360) if sizes else bool(crs and crs.is_projected)
        if not self.in_metres:
            if crs is None and _TOKYO.search(fold(self.labels[0])):
                self.warnings.add(
                    f"{self.labels[0]} is taken to be in the old Tokyo datum (EPSG:4301); --crs changes it.",
                    f"{self.labels[0]} は旧日本測地系（EPSG:4301）とみなしました。"
                    "違う場合は「座標系」（--crs）を指定してください。",
                )
                return TOKYO_DATUM
            return crs.geodetic_crs if crs else None
        crs = crs or assumed_plane(name, prefecture, self.warnings)
        if self.keys != ("lat", "lon") and fold(self.labels[0]) != "northing":
            self.northing_first = crs.axis_info[0].direction == "north"
        if self.keys == ("x", "y") and self.northing_first:
            x, y = self.labels
            self.warnings.add(
                f"{x} is read as northing and {y} as easting, as in Japanese surveying. "
                f"If they are the other way round, give --column x={y} --column y={x}.",
                f"測量の慣例どおり {x} を南北、{y} を東西として読みます。"
                f"逆の場合は「列の対応」（--column x={y} --column y={x}）で入れ替えてください。",
            )
        return crs

    def locate(self, records: Sequence[Record]) -> tuple[np.ndarray, list[str | None]]:
        geometries = np.full(len(records), None, dtype=object)
        problems = [record.problem for record in records]
        rows = []
        points = []
        for index, record in enumerate(records):
            try:
                found = None if record.problem else self._numbers(record.cells)
                if isinstance(found, tuple):
                    points.append(self._east_north(*found))
                    rows.append(index)
                else:
                    geometries[index] = found
            except BadValue as error:
                problems[index] = str(error)
        if rows:
            geometries[rows] = shapely.points(points)
        return geometries, problems

    def on_one_datum(self, geometries: np.ndarray, datums: Sequence[str]) -> np.ndarray:
        """Shifts the rows whose own cell says that they are in the old Tokyo datum."""
        old = np.array([bool(_TOKYO.search(fold(datum))) for datum in datums])
        if old.any():
            self.warnings.add(
                "Rows marked as in the old Tokyo datum are shifted to today's, by about 450 m.",
                "旧日本測地系と記載された行の座標を、世界測地系に変換しました（約 450 m）。",
            )
            shift = to_lon_lat(TOKYO_DATUM).transform
            geometries[old] = shapely.transform(geometries[old], shift, interleaved=False)
        return geometries

    def _numbers(self, cells: list[str]) -> tuple[float, float] | shapely.Geometry | None:
        texts = [" ".join(cells[part]).strip() for part in self.parts]
        if len(texts) == 1:
            return self._one_cell(texts[0])
        first, second = (
            coordinate(texts[0], metres=self.in_metres),
            coordinate(texts[1], metres=self.in_metres),
        )
        if first is None or second is None:
            if all(map(is_blank, texts)):
                return None
            at = 0 if first is None else 1
            raise _not_a_coordinate(self.labels[at], texts[at])
        if first == second == 0:
            self.warnings.add("Coordinates of 0, 0 are read as blank.", "座標 0, 0 は空欄として扱います。")
            return None
        # No plane zone reaches an easting of 1,200 km.
        if 200_000 <= first < 460_000 and 1_220_000 <= second < 1_550_000:
            lat, lon = unpack_dms(first), unpack_dms(second)
            if lat is not None and lon is not None:
                return lat, lon
        return first, second

    def _one_cell(self, text: str) -> tuple[float, float] | shapely.Geometry | None:
        if is_blank(text):
            return None
        if _WKT.match(text):
            geometry = shapely.from_wkt(text, on_invalid="fix")
            if geometry is None:
                raise BadValue(unreadable_geometry())
            return None if geometry.is_empty else geometry
        if found := pair(text):
            return found
        raise _not_a_coordinate(self.labels[0], text)

    def _east_north(self, first: float, second: float) -> tuple[float, float]:
        if self.in_metres:
            if 20 < min(first, second) < 46 and 122 < max(first, second) < 155:
                raise BadValue(
                    say(
                        "This row is in degrees and the others in metres; use one system throughout.",
                        "この行は経緯度、ほかの行はメートル単位です。座標系をそろえてください。",
                    )
                )
            return (second, first) if self.northing_first else (first, second)
        if self.keys != ("lat", "lon"):
            # In Japan a longitude is always the larger number.
            return max(first, second), min(first, second)
        if abs(first) <= 90:
            return second, first
        lat, lon = self.labels
        if abs(second) <= 90 and abs(first) <= 180:
            raise BadValue(
                say(
                    f"{lat} {first:.10g} is not a latitude; {lat} and {lon} look swapped in this row.",
                    f"{lat} {first:.10g} は緯度ではありません。この行は {lat} と {lon} が逆のようです。",
                )
            )
        raise BadValue(
            say(f"{lat} {first:.10g} is not a latitude.", f"{lat} {first:.10g} は緯度ではありません。")
        )


def _not_a_coordinate(label: str, text: str) -> BadValue:
    if is_blank(text):
        return BadValue(
            say(
                f"{label} is blank; give both coordinates or neither.",
                f"{label} が空欄です。座標は両方入力するか、両方空欄にしてください。",
            )
        )
    return BadValue(
        say(
            f"{label} “{brief(text)}” is not a coordinate.",
            f"{label}「{brief(text)}」は座標として読めません。",
        )
    )
