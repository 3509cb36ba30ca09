"""Chooses a file's coordinate reference system, and transforms it to longitude and latitude."""

import re

from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from geo.files.messages import Warnings, bad_file, brief

LON_LAT = CRS.from_epsg(4326)
TOKYO_DATUM = CRS.from_epsg(4301)

# 平成14年国土交通省告示第9号. Hokkaido, Tokyo, Kagoshima and Okinawa span several zones.
PLANE_ZONES = {
    1: "42 46", 2: "40 41 43 44 45 46", 3: "32 34 35", 4: "36 37 38 39", 5: "28 31 33",
    6: "18 24 26 27 29 30", 7: "16 17 21 23", 8: "15 19 20 22", 9: "07 08 09 10 11 12 13 14",
    10: "02 03 04 05 06", 11: "01", 12: "01", 13: "01", 14: "13", 15: "47", 16: "47", 17: "47",
    18: "13", 19: "13",
}  # fmt: skip
_ZONE_0 = 6668

NAMES_A_FILE = re.compile(r"(?:grids|init|\+file)\s*=(?!@null\s)|PARAMETERFILE|PROJ4_GRIDS", re.IGNORECASE)


def chosen_crs(name: str, option: str | None, declared: str | None, warnings: Warnings) -> CRS | None:
    """--crs, else what the file declares, else None."""
    own = _parse(declared) if declared else None
    if option:
        crs = _parse(option)
        if crs is None:
            raise bad_file(
                name,
                f"--crs {brief(option)} is not a known coordinate system. Give a code such as EPSG:6673.",
                f"--crs {brief(option)} は座標系として使えません。EPSG:6673 のように指定してください。",
            )
        if own and not own.equals(crs, ignore_axis_order=True):
            warnings.add(
                f"The file declares {own.name}; --crs {option} is used instead.",
                f"ファイルの座標系は {own.name} ですが、指定された {option} を使います。",
            )
        return crs
    if declared and own is None:
        raise bad_file(
            name,
            "the coordinate system that it declares is not understood. "
            "Give it with --crs, such as EPSG:6668.",
            "ファイルの座標系を解釈できません。「座標系」（--crs EPSG:6668 など）を指定してください。",
        )
    return own


def _parse(text: str) -> CRS | None:
    if NAMES_A_FILE.search(text):
        return None
    try:
        crs = CRS.from_user_input(text.strip()).to_2d()
        if crs.is_geographic or crs.is_projected:
            to_lon_lat(crs)
            return crs
    except (ProjError, ValueError):
        pass
    return None


def assumed_plane(name: str, prefecture: str | None, warnings: Warnings) -> CRS:
    """For coordinates in metres that came with no system."""
    zones = [zone for zone, codes in PLANE_ZONES.items() if prefecture in codes.split()]
    if len(zones) != 1:
        codes = ", ".join(f"EPSG:{_ZONE_0 + zone}" for zone in zones) or "EPSG:6669 … EPSG:6687"
        raise bad_file(
            name,
            "its coordinates are not degrees, and it does not say which plane zone they are in. "
            f"Give --crs ({codes}).",
            f"座標が経緯度ではなく、平面直角座標の系も不明です。「座標系」（--crs）を指定してください（{codes}）。",
        )
    zone = zones[0]
    code = _ZONE_0 + zones[0]
    warnings.add(
        f"The coordinates are assumed to be in the prefecture's plane zone {zone} (EPSG:{code}). "
        "Check the positions; --crs changes it.",
        f"座標は平面直角座標第{zone}系（EPSG:{code}）とみなしました。"
        "位置を確認し、違う場合は「座標系」（--crs）を指定してください。",
    )
    return CRS.from_epsg(code)


def to_lon_lat(crs: CRS) -> Transformer:
    """Takes easting first, whatever the system's own axis order."""
    # PROJ's last resort is no datum shift at all, which would leave the Tokyo datum 450 m off.
    is_tokyo = crs.datum is not None and "tokyo" in crs.datum.name.lower()
    return Transformer.from_crs(crs, LON_LAT, always_xy=True, allow_ballpark=not is_tokyo)
