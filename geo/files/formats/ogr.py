"""Reads Shapefiles and FlatGeobuf through GDAL/OGR.

GDAL sees only checked copies, under names of ours, in an empty folder.
"""

import codecs
import shutil
import struct
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from geo.files import limits
from geo.files.archives import SHAPEFILE_PARTS, Source
from geo.files.columns import Header, distinct
from geo.files.crs import NAMES_A_FILE
from geo.files.layer import Layer, Record, cell_text, from_wkb
from geo.files.messages import bad_file, damaged
from geo.files.text_encoding import codec

BATCH = 10_000
# Latin-1 passes every byte through, so that a character cut in half at a field's end can be dropped.
_RAW = "ISO-8859-1"


def read_flatgeobuf(source: Source) -> Layer:
    path = source.isolated("layer.fgb")
    # A real header's length has a zero byte, which ends the text in which other drivers seek their marks.
    if _head(path, 12)[11:] != b"\x00":
        raise damaged(source.name)
    (length,) = struct.unpack("<8xI", _head(path, 12))
    if NAMES_A_FILE.search(_head(path, 12 + length).decode(_RAW)):
        raise bad_file(
            source.name,
            "its coordinate system refers to another file. Export it again with an EPSG code.",
            "座標系が別のファイルを参照しています。EPSG コードの座標系で書き出し直してください。",
        )
    with _reading(source.name):
        info = pyogrio.read_info(path)
    headers = distinct([Header(field) for field in info["fields"]])
    return Layer(
        source.name, headers, _records(source.name, path, info["features"], None, cell_text), info["crs"]
    )


def read_shapefile(source: Source, encoding: str | None) -> Layer:
    parts = {
        path.suffix.lower(): path
        for path in source.path.parent.iterdir()
        if path.suffix.lower() in SHAPEFILE_PARTS
        and path.stem.lower() == source.path.stem.lower()
        and path.is_file()
    }
    if missing := ", ".join(suffix for suffix in (".dbf", ".shx") if suffix not in parts):
        raise bad_file(
            source.name,
            f"the Shapefile lacks its {missing}. Zip the .shp, .shx, .dbf and .prj files together.",
            f"シェープファイルの {missing} がありません。"
            ".shp、.shx、.dbf、.prj をまとめて zip にしてください。",
        )
    _check_lengths(source, parts)
    chosen = codec(source.name, encoding) if encoding else _encoding(parts)
    path = source.isolated("layer.shp")
    for suffix in (".dbf", ".shx"):
        shutil.copyfile(parts[suffix], path.with_suffix(suffix))

    def text(value: object) -> str:
        if isinstance(value, str) and not value.isascii():
            value = codecs.getincrementaldecoder(chosen)("replace").decode(value.encode(_RAW))
        return cell_text(value)

    with _reading(source.name):
        info = pyogrio.read_info(path, encoding=_RAW)
    headers = distinct([Header(text(field), cut_in=chosen) for field in info["fields"]])
    crs = _head(parts[".prj"], 65536).decode("utf-8-sig", "replace").strip() if ".prj" in parts else None
    return Layer(source.name, headers, _records(source.name, path, info["features"], _RAW, text), crs or None)


def _head(path: Path, size: int) -> bytes:
    with path.open("rb") as file:
        return file.read(size)


def _check_lengths(source: Source, parts: dict[str, Path]) -> None:
    """GDAL reads a cut-off Shapefile as features without geometry or attributes."""
    sizes = [path.stat().st_size for path in (source.path, parts[".shx"], parts[".dbf"])]
    limits.check_size(source.name, sum(sizes), limits.FILE_BYTES)
    if min(sizes[:2]) < 100 or sizes[2] < 32:
        raise damaged(source.name)
    (words,) = struct.unpack(">24xI", _head(source.path, 28))
    rows, start, length = struct.unpack("<4xIHH", _head(parts[".dbf"], 12))
    if sizes[0] < 2 * words or (sizes[1] - 100) // 8 != rows or sizes[2] < start + rows * length:
        raise damaged(source.name)


def _encoding(parts: dict[str, Path]) -> str:
    """Whichever decodes the attributes with fewest faults, since a .cpg is often absent or wrong."""
    table = _head(parts[".dbf"], 16 * limits.MB)
    (start,) = struct.unpack_from("<8xH", table)
    names = b" ".join(table[at : at + 11].partition(b"\x00")[0] for at in range(32, start - 31, 32))
    sample = names + b" " + table[start:]
    declared = _head(parts[".cpg"], 32).upper() if ".cpg" in parts else b""
    if b"EUC" in declared:
        return "euc_jp"
    if sample.isascii():
        return "utf-8" if b"UTF" in declared else "cp932"
    text = sample.decode(errors="replace")
    faults = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - faults
    return "utf-8" if sound > 2 * faults else "cp932"


@contextmanager
def _reading(name: str) -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield
        except (DataSourceError, DataLayerError, ValueError, IndexError, MemoryError) as error:
            raise damaged(name) from error


def _records(
    name: str, path: Path, count: int, encoding: str | None, text: Callable[[object], str]
) -> Iterator[Record]:
    limits.check_rows(name, count)
    # Only a Shapefile can be entered in the middle cheaply.
    batches = [(at, BATCH) for at in range(0, count, BATCH)] if encoding else [(0, None)]
    number = 0
    for skip, most in batches:
        with _reading(name):
            _, ids, shapes, fields = pyogrio.raw.read(
                path,
                encoding=encoding,
                skip_features=skip,
                max_features=most,
                force_2d=True,
                return_fids=True,
                datetime_as_string=True,
            )
        columns = [field.tolist() for field in fields]
        for index, fid in enumerate(ids.tolist()):
            # A deleted record makes a batch run on into the next one.
            if encoding and fid < number:
                continue
            number = fid + 1 if encoding else number + 1
            cells = [text(column[index]) for column in columns]
            yield from_wkb(number, cells, None if shapes is None else shapes[index])
    if not encoding and number < count:
        raise damaged(name)
