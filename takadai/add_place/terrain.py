"""Downloads GSI's elevation tiles for a place, into a zip that the terrain importer reads."""

import zipfile
from functools import lru_cache
from pathlib import Path

import numpy as np
import shapely
from django.conf import settings

from geo.files.elevation import decode_tile
from geo.text import say
from takadai.add_place import extent
from takadai.add_place.downloads import Download, DownloadFailed
from takadai.add_place.extent import TILE, Extent, Tiles
from takadai.add_place.workspace import Source, Work, megabytes

# Cells of about 4 m, the finest that DEM5 has. DEM1A is taken at this zoom too, not at its 16 times larger best.
ZOOM = 15
FINE = ("dem1a_png", "dem5a_png", "dem5b_png", "dem5c_png")
COARSE = "dem_png"
COARSE_ZOOM = 14
# Roughly, over all the layers that one tile needs.
TILE_BYTES = 150_000

Key = tuple[str, int, int, int]


def url(key: Key) -> str:
    return str(settings.SERVICES["elevation"].format(**dict(zip(("layer", "z", "x", "y"), key, strict=True))))


def plan(work: Work, outline: shapely.Geometry) -> list[Extent]:
    found = []
    for island in extent.islands(outline):
        overview = extent.overview_of(island)
        found.append(extent.reach(island, overview, _overview(work, overview), ZOOM))
    return found


def size(extents: list[Extent]) -> str:
    tiles = sum(len(each.wanted) for each in extents)
    return say(f"{tiles:,} tiles, up to about ", f"{tiles:,} タイル、最大で約 ") + megabytes(
        tiles * TILE_BYTES
    )


def fetch(work: Work, code: str, name: str, extents: list[Extent]) -> list[Source]:
    sources = []
    for number, each in enumerate(extents, 1):
        if not (tiles := _best_tiles(work, name, each.wanted)):
            continue
        file = f"terrain_{code}_{number}.zip" if number > 1 else f"terrain_{code}.zip"
        # With no dates in it, the same tiles give the same zip, which is then not imported again.
        with zipfile.ZipFile(work.folder / file, "w") as archive:
            for key, tile in sorted(tiles.items()):
                archive.writestr(zipfile.ZipInfo("/".join(map(str, key)) + ".png"), tile.path.read_bytes())
        date = max(tile.date for tile in tiles.values())
        sources.append(
            {
                "kind": "terrain",
                "file": file,
                "jurisdiction": code,
                "bbox": ",".join(f"{degrees:.9f}" for degrees in each.tiles.bbox),
                "title": f"標高タイル ({name})",
                "credit": "国土地理院 標高タイルを加工",
                **({"date": date} if date else {}),
            }
        )
    if not sources:
        raise DownloadFailed(
            say("GSI has no elevation tile of it.", "国土地理院に、この地域の標高データがありません。")
        )
    return sources


def _best_tiles(work: Work, name: str, wanted: list[tuple[int, int]]) -> dict[Key, Download]:
    """A coarser layer is asked for only where the finer ones leave cells empty."""

    def layers(tile: tuple[int, int]) -> tuple[dict[Key, Download], bool]:
        found = {}
        empty = np.ones((TILE, TILE), bool)
        for layer in FINE:
            if empty.any() and (download := _get(work, key := (layer, ZOOM, *tile))):
                found[key] = download
                empty &= np.isnan(_heights(download.path))
        return found, bool(empty.any())

    title = say(f"terrain of {name}", f"{name}の標高")
    fine = work.each(title, layers, wanted)
    lacking = sorted(
        {
            (COARSE, COARSE_ZOOM, x // 2, y // 2)
            for (x, y), (_, gaps) in zip(wanted, fine, strict=True)
            if gaps
        }
    )
    coarse = work.each(title, lambda key: _get(work, key), lacking)
    return {key: each for found, _ in fine for key, each in found.items()} | {
        key: each for key, each in zip(lacking, coarse, strict=True) if each
    }


def _overview(work: Work, tiles: Tiles) -> np.ndarray:
    keys = [(COARSE, tiles.zoom, *tile) for tile in tiles.each()]
    found = work.each(say("the way to the sea", "海までの標高"), lambda key: _get(work, key), keys)
    cells = [_heights(each.path) if each else np.full((TILE, TILE), np.nan, np.float32) for each in found]
    across = tiles.right - tiles.left
    return np.block([cells[start : start + across] for start in range(0, len(cells), across)])


def _get(work: Work, key: Key) -> Download | None:
    return work.downloads.get(url(key), _heights)


def _heights(path: Path) -> np.ndarray:
    return _decoded(path.read_bytes())


# A tile is decoded to check it, and at once again to use it.
_decoded = lru_cache(maxsize=16)(decode_tile)
