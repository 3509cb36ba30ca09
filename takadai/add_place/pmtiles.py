"""Reads tiles from a remote PMTiles archive (version 3) by range requests.

GDAL can do this too, but not with the cache, the retries and the proxy rules of the other downloads.
"""

import struct
import zlib
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from geo.errors import BadValue
from geo.text import say
from takadai.add_place.downloads import Download, DownloadFailed
from takadai.add_place.workspace import Work

MAGIC = b"PMTiles\x03"
# The root directory's offset and length; the offsets of the leaves and the tiles; the compression of each.
HEADER = struct.Struct("<8xQQ16xQ8xQ33xBB28x")
UNCOMPRESSED, GZIP = 1, 2
DEEPEST = 4
LARGEST = 64 << 20
# Neighbouring tiles lie close together in the archive, so they share a request.
REQUEST_BYTES = 4 << 20
GAP_BYTES = 64 << 10

Tile = tuple[int, int]


class Entry(NamedTuple):
    tile_id: int
    # How many tiles in a row have this content. 0 marks a leaf directory.
    run: int
    length: int
    offset: int


def tile_id(zoom: int, x: int, y: int) -> int:
    """Tiles are numbered along a Hilbert curve, zoom after zoom."""
    number = ((1 << 2 * zoom) - 1) // 3
    for level in reversed(range(zoom)):
        side = 1 << level
        right, below = x >> level & 1, y >> level & 1
        number += side * side * (3 * right ^ below)
        x, y = x % side, y % side
        if not below:
            x, y = (side - 1 - y, side - 1 - x) if right else (y, x)
    return number


class Archive:
    def __init__(self, work: Work, url: str) -> None:
        self.work = work
        self.url = url
        header = self._get(range(HEADER.size))
        self.date = header.date
        content = header.path.read_bytes()
        if not content.startswith(MAGIC):
            raise self._unreadable()
        root, length, self._leaves, self._tiles, self._directory_packing, self._tile_packing = HEADER.unpack(
            content
        )
        self._root = range(root, root + length)
        self._directories: dict[range, list[Entry]] = {}

    def read(self, title: str, zoom: int, tiles: Iterable[Tile]) -> Iterator[tuple[Tile, bytes]]:
        """The unpacked content of those of the tiles that it holds."""
        self.work.teller.progress(title)
        spans = {tile: span for tile in tiles if (span := self._find(tile_id(zoom, *tile)))}
        requests = _joined(spans.values())
        paths = self.work.each(title, self._fetch, requests)
        for tile, span in spans.items():
            index = bisect_right(requests, span.start, key=lambda request: request.start) - 1
            with paths[index].open("rb") as file:
                file.seek(span.start - requests[index].start)
                yield tile, self._unpack(file.read(len(span)), self._tile_packing)

    def _find(self, number: int) -> range | None:
        span = self._root
        for _ in range(DEEPEST):
            entries = self._directory(span)
            if not (after := bisect_right(entries, number, key=lambda entry: entry.tile_id)):
                return None
            entry = entries[after - 1]
            start = entry.offset + (self._tiles if entry.run else self._leaves)
            span = range(start, start + entry.length)
            if entry.run:
                return span if number < entry.tile_id + entry.run else None
        raise self._unreadable()

    def _directory(self, span: range) -> list[Entry]:
        if span not in self._directories:
            numbers = list(_varints(self._unpack(self._fetch(span).read_bytes(), self._directory_packing)))
            if not numbers or len(numbers) != 1 + 4 * (count := numbers[0]):
                raise self._unreadable()
            steps, runs, lengths, offsets = (
                numbers[1 + at * count : 1 + (at + 1) * count] for at in range(4)
            )
            entries = self._directories[span] = []
            end = 0
            for number, run, length, offset in zip(accumulate(steps), runs, lengths, offsets, strict=True):
                # Offsets are stored plus 1, and 0 means straight after the entry before.
                start = offset - 1 if offset else end
                entries.append(Entry(number, run, length, start))
                end = start + length
        return self._directories[span]

    def _fetch(self, span: range) -> Path:
        found = self._get(span)
        if found.date != self.date:
            raise DownloadFailed(
                say(f"{self.url} changed while it was read.", f"{self.url} が取得中に更新されました。")
            )
        return found.path

    def _get(self, span: range) -> Download:
        def check(path: Path) -> None:
            if path.stat().st_size != len(span):
                raise BadValue(say("it was cut short", "途中で切れました"))

        if not 0 < span.stop - span.start <= LARGEST:
            raise self._unreadable()
        if found := self.work.downloads.get(self.url, check, span=span):
            return found
        raise DownloadFailed(f"{self.url}: HTTP 404")

    def _unpack(self, content: bytes, packing: int) -> bytes:
        if packing == UNCOMPRESSED:
            return content
        unpacker = zlib.decompressobj(zlib.MAX_WBITS | 16)
        try:
            content = unpacker.decompress(content, LARGEST)
        except zlib.error:
            raise self._unreadable() from None
        if packing != GZIP or not unpacker.eof:
            raise self._unreadable()
        return content

    def _unreadable(self) -> DownloadFailed:
        return DownloadFailed(
            say(f"{self.url} cannot be read as PMTiles.", f"{self.url} を PMTiles として読めません。")
        )


def _varints(content: bytes) -> Iterator[int]:
    value = shift = 0
    for byte in content:
        value |= (byte & 127) << shift
        shift += 7
        if byte < 128:
            yield value
            value = shift = 0


def _joined(spans: Iterable[range]) -> list[range]:
    joined: list[range] = []
    for span in sorted(set(spans), key=lambda span: span.start):
        if (
            joined
            and span.start <= joined[-1].stop + GAP_BYTES
            and span.stop <= joined[-1].start + REQUEST_BYTES
        ):
            joined[-1] = range(joined[-1].start, max(span.stop, joined[-1].stop))
        else:
            joined.append(span)
    return joined
