"""Opens elevation data in any supported format: GeoTIFF, GML meshes or PNG tiles."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import Protocol

import numpy as np
import rasterio
import shapely
from affine import Affine
from rasterio.windows import Window

from geo.files.archives import Kind, kind_of, printable, reading, unpacked
from geo.files.elevation.gml import mesh_piece
from geo.files.elevation.members import Member, file_member, members
from geo.files.elevation.mosaic import Bbox, Mosaic
from geo.files.elevation.pieces import Piece, Spool
from geo.files.elevation.tiles import tile_piece
from geo.files.messages import Warnings, bad_file
from geo.files.raster import TIFF_SUFFIXES, Raster, raster_of


class Elevation(Protocol):
    name: str
    warnings: Warnings
    shape: tuple[int, int]
    transform: Affine
    crs: rasterio.CRS
    footprint: shapely.Polygon
    layers: list[str]
    """GSI's layers that are present, best first, or [""] if the files name none."""

    def read_layered(self, window: Window) -> tuple[np.ndarray, np.ndarray]:
        """float32 metres with NaN for nodata, and each cell's uint8 index into `layers` (0 where NaN)."""


class _GeoTiff:
    def __init__(self, raster: Raster) -> None:
        self.name = raster.name
        self.warnings = raster.warnings
        self.layers = [""]
        self.shape = raster.shape
        self.transform = raster.transform
        self.crs = raster.crs
        self.footprint = raster.footprint
        self._raster = raster

    def read_layered(self, window: Window) -> tuple[np.ndarray, np.ndarray]:
        heights = self._raster.read(window)
        return heights, np.zeros(heights.shape, np.uint8)


@contextmanager
def open_elevation(path: Path, crs: str | None = None, bbox: Bbox | None = None) -> Iterator[Elevation]:
    """`crs` is for a GeoTIFF. `bbox` (west, south, east, north) sets the extent of meshes and tiles."""
    with ExitStack() as stack:
        name = printable(path.name or str(path))
        with reading(name):
            elevation = _open(name, path, crs, bbox, stack)
        yield elevation


def _open(name: str, path: Path, crs: str | None, bbox: Bbox | None, stack: ExitStack) -> Elevation:
    spool = Spool(stack.enter_context(tempfile.TemporaryFile()))  # noqa: SIM115
    warnings = Warnings()
    pieces = []
    if path.is_dir() or (path.is_file() and kind_of(name, path) is Kind.ZIP):
        pieces = list(_pieces(members(name, path), spool, warnings))
    if not pieces and not path.is_dir():
        source = stack.enter_context(unpacked(path, TIFF_SUFFIXES))
        if source.kind is Kind.TIFF:
            return _GeoTiff(stack.enter_context(raster_of(source, crs)))
        mesh = mesh_piece(file_member(source.name, source.path, PurePosixPath(name)), spool, warnings)
        pieces = [mesh] if mesh else []
    if not pieces:
        raise bad_file(
            name,
            "it is not a GeoTIFF, and holds no GSI elevation GML and no tiles laid out as <z>/<x>/<y>.png.",
            "GeoTIFF ではなく、数値標高モデルの GML も <z>/<x>/<y>.png の標高タイルも入っていません。",
        )
    if crs:
        warnings.add(
            "--crs is ignored: GSI's meshes and tiles have their own coordinate system.",
            "国土地理院のメッシュとタイルは座標系が決まっているため、--crs は使いません。",
        )
    return Mosaic(name, pieces, bbox, warnings)


def _pieces(found: Iterable[Member], spool: Spool, warnings: Warnings) -> Iterator[Piece]:
    for member in found:
        suffix = member.path.suffix.lower()
        piece = (
            mesh_piece(member, spool, warnings) if suffix in (".xml", ".gml") else tile_piece(member, spool)
        )
        if piece:
            yield piece
        elif suffix in (".xml", ".gml", ".png", *TIFF_SUFFIXES) and not member.path.name.startswith("fmdid"):
            warnings.add(
                f"{member.name} is neither an elevation mesh nor a tile, and is not read.",
                f"{member.name} は標高のメッシュでもタイルでもないため、読み込みません。",
            )
