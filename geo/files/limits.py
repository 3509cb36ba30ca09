"""Size limits on imported files.

Each limit lies well above the national files that are published.
"""

from geo.errors import BadFile
from geo.files.messages import bad_file

MB = 1024 * 1024

FILE_BYTES = 2048 * MB
# A workbook, a GeoJSON or KML document and a plain-text list are held in memory whole.
DOCUMENT_BYTES = 512 * MB
LINE_BYTES = 64 * MB
ZIP_MEMBERS = 10_000
ROWS = 5_000_000
COLUMNS = 2_000
# As many as a cell of Excel holds. An outline written as WKT may be longer.
CELL_CHARACTERS = 32_767
NAME_CHARACTERS = 200
SHEET_CELLS = 20_000_000
RASTER_CELLS = 800_000_000
# GSI's elevation comes in many small files, which are read one at a time.
MOSAIC_FILES = 100_000
MOSAIC_BYTES = 32_768 * MB
MESH_BYTES = 32 * MB
TILE_BYTES = MB


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise too_much(name, limit // MB, "MB, unpacked", "MB（展開後）")


def check_rows(name: str, count: int) -> None:
    if count > ROWS:
        raise too_much(name, ROWS, "rows", "行")


def check_columns(name: str, count: int) -> None:
    if count > COLUMNS:
        raise too_much(name, COLUMNS, "columns", "列")


def too_much(name: str, limit: int, unit_en: str, unit_ja: str) -> BadFile:
    return bad_file(
        name,
        f"it is over the limit of {limit:,} {unit_en}. Split it, or cut it to the area you need.",
        f"上限の {limit:,} {unit_ja}を超えています。分割するか、必要な範囲だけを切り出してください。",
    )
