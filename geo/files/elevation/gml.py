"""Parses one mesh of GSI's elevation model (基盤地図情報 数値標高モデル) in JPGIS GML."""

import re
import unicodedata
import zlib
from xml.etree.ElementTree import Element

import numpy as np
from affine import Affine
from defusedxml.ElementTree import ParseError, fromstring

from geo.errors import BadFile
from geo.files import limits
from geo.files.elevation.members import Member
from geo.files.elevation.pieces import (
    GSI_NODATA,
    HIGHEST_M,
    LAYERS,
    LOWEST_M,
    WATER,
    Lattice,
    Piece,
    Spool,
    layer_named,
)
from geo.files.messages import Warnings, bad_file, brief, damaged

# DEM1A's cells, of 0.04 seconds.
_PER_DEGREE = 90_000
DEGREES = Lattice(6668, Affine(1 / _PER_DEGREE, 0, 0, 0, -1 / _PER_DEGREE, 0))
_STEPS = {"dem1a": 1, "dem5a": 5, "dem5b": 5, "dem5c": 5, "dem10a": 10, "dem10b": 10}
_TYPES = {
    "1mメッシュ(標高)": "dem1a",
    "5mメッシュ(標高)": "dem5a",
    "5mメッシュ(数値地形)": "dem5b",
    "10mメッシュ(火山標高)": "dem10a",
    "10mメッシュ(標高)": "dem10b",
}
_DATUMS = ("fguuid:jgd2000.bl", "fguuid:jgd2011.bl", "fguuid:jgd2024.bl")
_GROUND, _INLAND_WATER, _SEA, _NOTHING = range(4)
_POINTS = {
    "地表面": _GROUND,
    "表層面": _GROUND,
    "その他": _GROUND,
    "内水面": _INLAND_WATER,
    "内水底面": _INLAND_WATER,
    "海水面": _SEA,
    "海水底面": _SEA,
    "データなし": _NOTHING,
}
_MESH_CELLS = 1125 * 750
# All but the list of points takes some 2,000 characters.
_MARKUP = 20_000


def mesh_piece(member: Member, spool: Spool, warnings: Warnings) -> Piece | None:
    """None for other XML, such as the metadata that GSI packs with its meshes."""
    name = member.name
    with member.open() as stream:
        head = stream.read(_MARKUP)
    named_as_mesh = re.match(r"FG-GML-[-0-9]+-DEM", member.path.name, re.IGNORECASE)
    if not re.search(rb"<(\w+:)?DEM[\s>]", head) and (b"MD_Metadata" in head or not named_as_mesh):
        return None
    try:
        dem, points = _split(member.read(limits.MESH_BYTES))
        layer = _layer(member, dem, warnings)
        _check_datum(name, dem, warnings)
        top, left, shape = _place(name, dem, _STEPS[layer])
        start = _start(dem, shape)
        size = shape[0] * shape[1]
        heights = _heights(name, points, size - start)
    except (ValueError, ParseError) as error:
        raise damaged(name) from error
    content = spool.keep(zlib.compress(heights.tobytes(), 1))

    def load() -> np.ndarray:
        # The list may start in mid-grid and end early.
        given = np.frombuffer(zlib.decompress(content()), np.float32)
        cells = np.full(size, np.nan, np.float32)
        cells[start : start + len(given)] = given
        return cells.reshape(shape)

    edition = dem.findtext("{*}devDate/{*}timePosition", "").strip()[:10]
    return Piece(DEGREES, layer, _STEPS[layer], top, left, shape, load, edition)


def _split(content: bytes) -> tuple[Element, str]:
    """The DEM element, and its list of points. The XML parser gets only the little that is left without it."""
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp932")
    opening = re.search(r"<(\w+:)?tupleList(\s[^<>]*)?>", text[:_MARKUP])
    if not opening:
        raise ValueError("no list of points")
    end = text.index("<", opening.end())
    if opening.end() + len(text) - end > _MARKUP:
        raise ValueError("more than one mesh's markup")
    (dem,) = fromstring(text[: opening.end()] + text[end:], forbid_dtd=True).findall("{*}DEM")
    (emptied,) = dem.findall(".//{*}tupleList")
    if emptied.text or len(emptied):
        raise ValueError("markup among the points")
    return dem, text[opening.end() : end]


def _unsupported(name: str, field: str, value: str) -> BadFile:
    return bad_file(
        name,
        f'its {field} "{brief(value)}" is not one that GSI\'s elevation has. Download it again.',
        f"{field}「{brief(value)}」は基盤地図情報の数値標高モデルにない値です。ダウンロードし直してください。",
    )


def _layer(member: Member, dem: Element, warnings: Warnings) -> str:
    kind = dem.findtext("{*}type", "").strip()
    layer = _TYPES.get(unicodedata.normalize("NFKC", kind))
    if layer is None:
        raise _unsupported(member.name, "type", kind)
    # Only the name tells DEM5C from DEM5B. It may lower a file's rank, but never raise it.
    named = layer_named(member.path.name)
    if _STEPS.get(named) == _STEPS[layer] and LAYERS.index(named) >= LAYERS.index(layer):
        return named
    if layer == "dem5b":
        warnings.add(
            "Meshes whose names do not say DEM5B or DEM5C are taken as DEM5C, the less accurate.",
            "名前で DEM5B か DEM5C か分からないメッシュは、精度の低い DEM5C として扱います。",
        )
        return "dem5c"
    return layer


def _attribute(dem: Element, tag: str, key: str) -> str:
    (element,) = dem.findall(f".//{{*}}{tag}")
    return element.get(key, "")


def _pair(dem: Element, tag: str) -> list[str]:
    first, second = dem.findtext(f".//{{*}}{tag}", "").split()
    return [first, second]


def _check_datum(name: str, dem: Element, warnings: Warnings) -> None:
    datum = _attribute(dem, "Envelope", "srsName")
    if datum.lower() not in _DATUMS:
        raise _unsupported(name, "srsName", datum)
    if "2000" in datum:
        warnings.add(
            "Meshes in JGD2000 are read as JGD2011. They do not show how the ground moved and sank in 2011.",
            "JGD2000 のメッシュは JGD2011 として読み込みます。2011年の地殻変動と沈下は反映されていません。",
        )


def _place(name: str, dem: Element, step: int) -> tuple[int, int, tuple[int, int]]:
    if (order := _attribute(dem, "sequenceRule", "order")) != "+x-y":
        raise _unsupported(name, "sequenceRule", order)
    cols, rows = (int(last) + 1 for last in _pair(dem, "high"))
    if _pair(dem, "low") != ["0", "0"] or min(rows, cols) < 1 or rows * cols > _MESH_CELLS:
        raise ValueError("not a mesh's grid")
    corners = _pair(dem, "lowerCorner") + _pair(dem, "upperCorner")
    degrees = [float(value) for value in corners]
    if not all(abs(value) <= 180 for value in degrees):
        raise ValueError("not degrees")
    # The corners are written rounded, so they are put back on the lattice.
    exact = np.array(degrees) * _PER_DEGREE / step
    south, west, north, east = (round(float(value)) for value in exact)
    if np.abs(exact - exact.round()).max() > 0.1 or (north - south, east - west) != (rows, cols):
        raise _unsupported(name, "Envelope", " ".join(corners))
    return -north, west, (rows, cols)


def _start(dem: Element, shape: tuple[int, int]) -> int:
    col, row = map(int, _pair(dem, "startPoint"))
    if not (0 <= row < shape[0] and 0 <= col < shape[1]):
        raise ValueError("starts outside the grid")
    return row * shape[1] + col


def _heights(name: str, points: str, most: int) -> np.ndarray:
    count = points.count(",")
    if count > most:
        raise ValueError("more points than cells")
    words = points.replace(",", " ").split(maxsplit=2 * count)
    if len(words) != 2 * count:
        raise ValueError("not pairs")
    try:
        kinds = np.frombuffer(bytes(map(_POINTS.__getitem__, words[::2])), np.uint8)
    except KeyError as error:
        raise _unsupported(name, "tupleList", error.args[0]) from error
    heights = np.array(words[1::2], np.float64)
    absent = (heights == GSI_NODATA) | (kinds == _SEA) | (kinds == _NOTHING)
    wrong = ~absent & ~((heights >= LOWEST_M) & (heights <= HIGHEST_M))
    if wrong.any():
        raise _unsupported(name, "tupleList", words[2 * wrong.argmax() + 1])
    heights[absent] = np.nan
    heights[absent & ((kinds == _SEA) | (kinds == _INLAND_WATER))] = WATER
    return heights.astype(np.float32)
