"""Reads roads from OpenStreetMap PBF, XML or an Overpass reply."""

import gzip
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import orjson
import osmium

from geo.errors import BadFile

LARGEST_REPLY = 512 << 20


class Way(NamedTuple):
    tags: Mapping[str, str]
    # None where the file lacks a node, as an extract does beyond its edge.
    points: list[tuple[float, float] | None]


def format_of(path: Path) -> str | None:
    """By its content. None if it is not OpenStreetMap's."""
    try:
        with path.open("rb") as file:
            packed = file.read(2) == b"\x1f\x8b"
            head = b""
        with gzip.open(path) if packed else path.open("rb") as content:
            head = content.read(2048)
    except (OSError, EOFError):
        return None
    if b"OSMHeader" in head[:32]:
        return "pbf"
    if b"<osm" in head:
        return "osm.gz" if packed else "osm"
    return "json" if b'"elements"' in head and b'"features"' not in head and not packed else None


def ways(path: Path, kind: str) -> Iterator[Way]:
    try:
        yield from _of_reply(path) if kind == "json" else _of_file(path, kind)
    except (
        RuntimeError,
        ValueError,
        KeyError,
        TypeError,
        AttributeError,
        osmium.InvalidLocationError,
    ) as error:
        raise BadFile.at(
            path, f"It is damaged or cut short ({error}).", f"壊れているか、途中で切れています（{error}）。"
        ) from None


def _of_file(path: Path, kind: str) -> Iterator[Way]:
    if kind == "osm":
        with path.open("rb") as file:
            file.seek(max(path.stat().st_size - 2048, 0))
            _refuse_remark(
                path,
                file.read().partition(b"<remark>")[2].partition(b"</remark>")[0].decode(errors="replace"),
            )
    # Absolute, because libosmium would fetch a name that starts with http:.
    reader = osmium.FileProcessor(
        osmium.io.File(str(path.resolve()), kind), osmium.osm.NODE | osmium.osm.WAY
    ).with_locations()
    way: Any
    for way in reader.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY)).with_filter(
        osmium.filter.KeyFilter("highway")
    ):
        yield Way(
            dict(way.tags), [(node.lon, node.lat) if node.location.valid() else None for node in way.nodes]
        )


def _of_reply(path: Path) -> Iterator[Way]:
    if path.stat().st_size > LARGEST_REPLY:
        raise BadFile.at(
            path, "It is over 512 MB. Use a PBF extract.", "512 MB を超えています。PBF を使ってください。"
        )
    reply = orjson.loads(path.read_bytes())
    _refuse_remark(path, reply.get("remark", ""))
    nodes = {each["id"]: each for each in reply["elements"] if each["type"] == "node" and "lon" in each}
    for way in reply["elements"]:
        if way["type"] == "way" and "highway" in way.get("tags", {}):
            points = way.get("geometry") or [nodes.get(number) for number in way["nodes"]]
            tags = {key: str(value) for key, value in way["tags"].items()}
            yield Way(
                tags, [(float(point["lon"]), float(point["lat"])) if point else None for point in points]
            )


def _refuse_remark(path: Path, remark: str) -> None:
    """Overpass answers 200 even when it gives up, and says so only in a remark."""
    if remark:
        raise BadFile.at(
            path,
            f"Overpass cut it short ({remark[:200]}). Ask again.",
            f"Overpass の応答が途中で終わっています（{remark[:200]}）。",
        )
