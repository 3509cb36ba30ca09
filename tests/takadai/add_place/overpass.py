"""A part of Overpass QL, as its manual describes it. A statement outside that part is an error.

Each statement replaces the default set, or the set named after `->`. `node(w)` takes the nodes of the ways in the
default set, even those outside the box. `out tags` prints no coordinates and no members, `out body` prints both,
and `geom` adds the coordinates of a way's or a relation's members.
"""

import json
import re
from typing import NamedTuple

import shapely

STATEMENT = re.compile(r"\(.*?;\);|[^;]+;")
QUERY = re.compile(r"(node|way|nwr)(?:\.(\w+))?((?:\[[^\]]+\])*)(?:\((w|[-0-9.,]+)\))?(?:->\.(\w+))?;")
TAG = re.compile(r'\["([^"]+)"(?:="([^"]+)")?\]')
TYPES = {"Point": "node", "LineString": "way", "Polygon": "way", "MultiPolygon": "relation"}


class Element(NamedTuple):
    type: str
    id: int
    shape: shapely.Geometry
    tags: dict


def answer(query, mapped):
    """`mapped` holds (shape, tags) pairs. A point on a line's vertex is that way's node."""
    settings, _, program = query.partition(";")
    assert re.fullmatch(r"\[out:json\](\[timeout:\d+\])?", settings), settings
    world = [
        Element(TYPES[shape.geom_type], number, shape, tags) for number, (shape, tags) in enumerate(mapped)
    ]
    sets = {"_": []}
    output = []
    for statement in STATEMENT.findall(program):
        if out := re.fullmatch("out (tags|body)( geom)?;", statement):
            output += [printed(element, out[1] == "body", bool(out[2])) for element in sets["_"]]
        elif statement.startswith("("):
            found = {
                each.id: each
                for part in STATEMENT.findall(statement[1:-2])
                for each in run(part, sets, world)
            }
            sets["_"] = [found[number] for number in sorted(found)]
        else:
            run(statement, sets, world)
    about = {
        "timestamp_osm_base": "2026-10-01T00:00:00Z",
        "copyright": "The data is made available under ODbL.",
    }
    return json.dumps(
        {"version": 0.6, "generator": "Overpass API", "osm3s": about, "elements": output}
    ).encode()


def run(statement, sets, world):
    kind, source, tags, where, target = QUERY.fullmatch(statement).groups()
    found = [each for each in (sets[source] if source else world) if kind in ("nwr", each.type)]
    for key, value in TAG.findall(tags):
        found = [each for each in found if key in each.tags and value in ("", each.tags[key])]
    if where == "w":
        vertices = {point for each in sets["_"] if each.type == "way" for point in vertices_of(each.shape)}
        found = [each for each in found if each.type == "node" and each.shape.coords[0] in vertices]
    elif where:
        south, west, north, east = map(float, where.split(","))
        hit = shapely.intersects(shapely.box(west, south, east, north), [each.shape for each in found])
        found = [each for each, within in zip(found, hit, strict=True) if within]
    sets[target or "_"] = found
    return found


def vertices_of(shape):
    return [tuple(point) for point in shapely.get_coordinates(shape).tolist()]


def geometry(shape):
    return [{"lat": lat, "lon": lon} for lon, lat in vertices_of(shape)]


def printed(element, body, geom):
    shown = {"type": element.type, "id": element.id, "tags": element.tags}
    if element.type == "node" and (body or geom):
        shown |= geometry(element.shape)[0]
    if element.type == "way" and body:
        shown["nodes"] = [abs(hash(point)) for point in vertices_of(element.shape)]
    if element.type == "way" and geom:
        shown["geometry"] = geometry(element.shape)
    if element.type == "relation" and body:
        shown["members"] = [
            {"type": "way", "ref": abs(hash(part)), "role": "outer"}
            | ({"geometry": geometry(part)} if geom else {})
            for part in element.shape.geoms
        ]
    return shown
