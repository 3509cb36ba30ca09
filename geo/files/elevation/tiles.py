"""Decodes GSI's elevation tiles: PNGs whose RGB is a signed 24-bit number of centimetres."""

import io
import math
import re
import struct

import numpy as np
from affine import Affine
from PIL import Image

from geo.errors import BadFile, BadValue
from geo.files import limits
from geo.files.elevation.members import Member
from geo.files.elevation.pieces import GSI_NODATA, HIGHEST_M, LOWEST_M, Lattice, Piece, Spool, layer_named
from geo.files.messages import bad_file
from geo.text import say

SIZE = 256
FINEST_ZOOM = 17
_HALF_WORLD_M = math.pi * 6_378_137
_CELL_M = 2 * _HALF_WORLD_M / (SIZE << FINEST_ZOOM)
MERCATOR = Lattice(3857, Affine(_CELL_M, 0, -_HALF_WORLD_M, 0, -_CELL_M, _HALF_WORLD_M))

_NODATA = -(1 << 23)
_HEAD = b"\x89PNG\r\n\x1a\n" + struct.pack(">I4sII", 13, b"IHDR", SIZE, SIZE)
# Bit depth and colour type: RGB, RGBA, and the palettes that a PNG optimiser makes of them.
_COLOURS = (b"\x08\x02", b"\x08\x06", b"\x01\x03", b"\x02\x03", b"\x04\x03", b"\x08\x03")
_PATH = re.compile(r"(?:^|/)([^/]*)/([0-9]{1,2})/([0-9]{1,9})/([0-9]{1,9})\.png$", re.IGNORECASE)


def decode_tile(content: bytes) -> np.ndarray:
    """256 x 256 float32 metres, with NaN for nodata."""
    pixels = _pixels(content)
    centimetres = pixels.view(">i4")[..., 0] >> 8
    heights = centimetres.astype(np.float32) / np.float32(100)
    heights[(centimetres == _NODATA) | (centimetres == GSI_NODATA * 100) | (pixels[..., 3] == 0)] = np.nan
    if ((heights < LOWEST_M) | (heights > HIGHEST_M)).any():
        raise BadValue(
            say(
                "it is a picture, not an elevation tile: its colours are not heights in Japan.",
                "標高タイルではなく画像です（色が日本の標高になりません）。",
            )
        )
    return heights


def _pixels(content: bytes) -> np.ndarray:
    problem = say(
        "it is not a whole 256 x 256 PNG elevation tile. Download it again.",
        "256×256 の PNG 標高タイルではないか、壊れています。ダウンロードし直してください。",
    )
    if len(content) > limits.TILE_BYTES or not content.startswith(_HEAD) or content[24:26] not in _COLOURS:
        raise BadValue(problem)
    try:
        # Decoding alone checks no checksum.
        Image.open(io.BytesIO(content), formats=["PNG"]).verify()
        image = Image.open(io.BytesIO(content), formats=["PNG"])
        if image.size != (SIZE, SIZE):
            raise BadValue(problem)
        return np.asarray(image.convert("RGBA"))
    except (
        OSError,
        SyntaxError,
        ValueError,
        IndexError,
        struct.error,
        Image.DecompressionBombError,
    ) as error:
        raise BadValue(problem) from error


def tile_piece(member: Member, spool: Spool) -> Piece | None:
    """None unless the member's path is a tile's."""
    if not (match := _PATH.search(str(member.path))):
        return None
    name = member.name
    zoom, x, y = map(int, match.groups()[1:])
    if zoom > FINEST_ZOOM or max(x, y) >= 1 << zoom:
        raise bad_file(
            name,
            f"its path is not <z>/<x>/<y>.png for a tile of zoom {FINEST_ZOOM} or less. Check the folders.",
            f"パスがズーム {FINEST_ZOOM} 以下のタイルの <z>/<x>/<y>.png ではありません。フォルダを確認してください。",
        )
    content = spool.keep(member.read(limits.TILE_BYTES))

    def load() -> np.ndarray:
        try:
            return decode_tile(content())
        except BadValue as error:
            raise BadFile(f"{name}: {error}") from error

    step = 1 << (FINEST_ZOOM - zoom)
    return Piece(MERCATOR, layer_named(match[1]), step, y * SIZE, x * SIZE, (SIZE, SIZE), load)
