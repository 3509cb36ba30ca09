"""Reads roads, buildings, tagged nodes and named places from OpenStreetMap PBF, XML or an Overpass reply."""

import gzip
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import orjson
import osmium
import shapely

from geo.errors import BadFile

CREDIT = "© OpenStreetMap contributors (ODbL)"
LARGEST_REPLY = 512 << 20

# None where the file lacks a node, as an extract does beyond its edge.
Points = list[tuple[float, float] | None]
Tag = tuple[str, str]


class Way(NamedTuple):
    tags: Mapping[str, str]
    points: Points


class Feature(NamedTuple):
    """A node, or a point that stands for a way or a relation."""

    tags: Mapping[str, str]
    lon: float
    lat: float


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
    """Those with a `highway` tag."""
    with _reading(path):
        if kind == "json":
            reply = _Reply(path)
            for way in reply.of_type("way"):
                if "highway" in way.get("tags", {}):
                    yield Way(_tags(way["tags"].items()), reply.points(way))
        else:
            for way in _ways_in_file(path, kind, osmium.filter.KeyFilter("highway")):
                yield Way(_tags(way.tags), _points(way))


def buildings(path: Path, kind: str) -> Iterator[Way]:
    """The ways and nodes with a `building` tag. A node, or a way given by its centre, is one point."""
    with _reading(path):
        if kind == "json":
            reply = _Reply(path)
            for element in [*reply.of_type("node"), *reply.of_type("way")]:
                if "building" in element.get("tags", {}):
                    yield from (Way(_tags(element["tags"].items()), each) for each in reply.outline(element))
        else:
            chosen = osmium.filter.KeyFilter("building")
            for node in _nodes_in_file(path, kind, chosen):
                yield Way(node.tags, [(node.lon, node.lat)])
            for way in _ways_in_file(path, kind, chosen):
                yield Way(_tags(way.tags), _points(way))


def nodes(path: Path, kind: str, keys: Collection[str]) -> Iterator[Feature]:
    """Those with any of these keys."""
    with _reading(path):
        if kind == "json":
            for node in _Reply(path).of_type("node"):
                if "lon" in node and any(key in node.get("tags", {}) for key in keys):
                    yield Feature(_tags(node["tags"].items()), float(node["lon"]), float(node["lat"]))
        else:
            yield from _nodes_in_file(path, kind, osmium.filter.KeyFilter(*keys))


def features(path: Path, kind: str, wanted: Collection[Tag]) -> Iterator[Feature]:
    """The nodes, ways and relations with any of these tags."""
    with _reading(path):
        yield from (
            _features_in_reply(path, wanted) if kind == "json" else _features_in_file(path, kind, wanted)
        )


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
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


def _tags(pairs: Iterable[tuple[str, object]]) -> dict[str, str]:
    return {key: str(value).replace("\0", "") for key, value in pairs if value is not None}


def _at_a_point(tags: Mapping[str, str], outline: Sequence[Points]) -> Iterator[Feature]:
    """A point within the outline, since the centre of a curved beach lies in the sea. None without nodes."""
    known = [[point for point in points if point] for points in outline]
    shape = shapely.build_area(shapely.MultiLineString([points for points in known if len(points) > 1]))
    if shape.is_empty:
        shape = shapely.MultiPoint([point for points in known for point in points])
    if not shape.is_empty:
        yield Feature(tags, *shape.representative_point().coords[0])


def _open(path: Path, kind: str, entities: Any) -> Any:
    if kind == "osm":
        with path.open("rb") as file:
            file.seek(max(path.stat().st_size - 2048, 0))
            _refuse_remark(
                path,
                file.read().partition(b"<remark>")[2].partition(b"</remark>")[0].decode(errors="replace"),
            )
    # Absolute, because libosmium would fetch a name that starts with http:.
    return osmium.FileProcessor(osmium.io.File(str(path.resolve()), kind), entities)


def _nodes_in_file(path: Path, kind: str, chosen: Any) -> Iterator[Feature]:
    for node in _open(path, kind, osmium.osm.NODE).with_filter(chosen):
        if node.location.valid():
            yield Feature(_tags(node.tags), node.lon, node.lat)


def _ways_in_file(path: Path, kind: str, chosen: Any) -> Any:
    reader = _open(path, kind, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    return reader.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY)).with_filter(chosen)


def _points(way: Any) -> Points:
    return [(node.lon, node.lat) if node.location.valid() else None for node in way.nodes]


def _features_in_file(path: Path, kind: str, wanted: Collection[Tag]) -> Iterator[Feature]:
    chosen = osmium.filter.TagFilter(*wanted)
    yield from _nodes_in_file(path, kind, chosen)
    for way in _ways_in_file(path, kind, chosen):
        yield from _at_a_point(_tags(way.tags), [_points(way)])
    relations = [
        # An editor numbers the ways that it has not uploaded below 0, which IdFilter does not take.
        (_tags(relation.tags), [each.ref for each in relation.members if each.type == "w" and each.ref > 0])
        for relation in _open(path, kind, osmium.osm.RELATION).with_filter(chosen)
    ]
    if relations:
        members = osmium.filter.IdFilter(number for _, numbers in relations for number in numbers)
        outlines = {way.id: _points(way) for way in _ways_in_file(path, kind, members)}
        for tags, numbers in relations:
            yield from _at_a_point(tags, [outlines.get(number, []) for number in numbers])


class _Reply:
    """Overpass's JSON. A way carries its own geometry, or the numbers of nodes that are listed apart."""

    def __init__(self, path: Path) -> None:
        if path.stat().st_size > LARGEST_REPLY:
            raise BadFile.at(
                path, "It is over 512 MB. Use a PBF extract.", "512 MB を超えています。PBF を使ってください。"
            )
        reply = orjson.loads(path.read_bytes())
        _refuse_remark(path, reply.get("remark", ""))
        self.elements: list[dict[str, Any]] = reply["elements"]
        self.nodes = {node["id"]: node for node in self.of_type("node") if "lon" in node}
        self.ways = {way.get("id"): way for way in self.of_type("way")}

    def of_type(self, name: str) -> list[dict[str, Any]]:
        return [element for element in self.elements if element["type"] == name]

    def points(self, way: Mapping[str, Any]) -> Points:
        points = way.get("geometry") or [self.nodes.get(number) for number in way.get("nodes", [])]
        return [(float(point["lon"]), float(point["lat"])) if point else None for point in points]

    def outline(self, element: Mapping[str, Any]) -> list[Points]:
        point = element.get("center", element)
        if "lon" in point:
            return [[(float(point["lon"]), float(point["lat"]))]]
        if element["type"] == "way":
            return [self.points(element)]
        members = [member for member in element.get("members", []) if member["type"] == "way"]
        return [
            self.points(each if "geometry" in each else self.ways.get(each["ref"], {})) for each in members
        ]


def _features_in_reply(path: Path, wanted: Collection[Tag]) -> Iterator[Feature]:
    reply = _Reply(path)
    for element in reply.elements:
        tags = _tags(element.get("tags", {}).items())
        if any(tag in wanted for tag in tags.items()):
            yield from _at_a_point(tags, reply.outline(element))


def _refuse_remark(path: Path, remark: str) -> None:
    """Overpass answers 200 even when it gives up, and says so only in a remark."""
    if remark:
        raise BadFile.at(
            path,
            f"Overpass cut it short ({remark[:200]}). Ask again.",
            f"Overpass の応答が途中で終わっています（{remark[:200]}）。",
        )
