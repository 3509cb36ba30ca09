"""The geocoder's in-memory indexes, read from the database and cached until it changes."""

from collections import defaultdict
from functools import lru_cache
from statistics import fmean
from typing import NamedTuple

from geo import codes
from geo.addresses.municipalities import Government, Municipalities
from geo.addresses.towns import SAME_TOWN_DEG, Place, Towns, stem
from geo.boundaries.spelling import town_key
from geo.db import revisions, sql
from geo.installation.home import is_hidden
from geo.models import Jurisdiction

POINTS = "addresses_addresspoint"
# A published town point stands among the houses, so it outranks a point within the census outline, and
# that the mean of the town's houses. Between files, the later date wins, whichever was imported first.
PLACES = """
    WITH places AS (
        SELECT town AS name, lon, lat, source_id, 0 AS kind
        FROM addresses_addresspoint WHERE code = %(code)s AND block = ''
        UNION ALL
        SELECT name, ST_X(point), ST_Y(point), source_id, 1 FROM (
            SELECT name, min(source_id) AS source_id,
                   (array_agg(ST_PointOnSurface(geom) ORDER BY population DESC NULLS LAST, code))[1] AS point
            FROM (SELECT *, ST_ClusterDBSCAN(ST_Envelope(geom), %(near)s, 1) OVER (PARTITION BY name) AS cluster
                  FROM geo_town WHERE jurisdiction_id = %(code)s) towns
            GROUP BY name, cluster) census
        UNION ALL
        SELECT town, avg(lon), avg(lat), source_id, 2
        FROM addresses_addresspoint WHERE code = %(code)s AND block <> '' GROUP BY town, source_id)
    SELECT name, lon, lat, source_id, kind = 2 AS numbered,
           dense_rank() OVER (ORDER BY kind, date DESC, key) AS rank
    FROM places JOIN geo_source ON id = source_id ORDER BY rank, name, lon, lat
"""
NUMBERED = """
    SELECT block, number, lot, lon, lat, source_id
    FROM addresses_addresspoint JOIN geo_source source ON source.id = source_id
    WHERE code = %(code)s AND town = ANY(%(names)s) AND block <> '' ORDER BY date DESC, key, lon, lat
"""
NAMES = "SELECT code, town FROM addresses_addresspoint UNION SELECT jurisdiction_id, name FROM geo_town"


class Point(NamedTuple):
    lon: float
    lat: float
    source_id: int


class Numbered(NamedTuple):
    houses: dict[tuple[str, str], Point]
    blocks: dict[str, Point]
    lots: dict[str, Point]


@revisions.remembered("geo_jurisdiction", size=1)
def municipalities() -> Municipalities:
    """The national table, and the retired or fictional ones that are loaded."""
    stored = Jurisdiction.objects.exclude(kind="group").values_list("code", "name", "county", "parent")
    rows = [*stored, *codes.governments().values()]
    return _municipalities(frozenset({row[0]: (*row[:3], row[3] or "") for row in rows}.values()))


@lru_cache(2)
def _municipalities(rows: frozenset[tuple[str, ...]]) -> Municipalities:
    """Most changes to the jurisdictions leave their names as they were."""
    return Municipalities({code: Government(*facts) for code, *facts in rows})


@revisions.remembered(POINTS, "geo_town", "geo_source", size=512)
def towns(code: str) -> Towns:
    return Towns(
        Place(**row) for row in sql.rows(PLACES, {"code": code, "near": SAME_TOWN_DEG}, prepare=True)
    )


@revisions.remembered(POINTS, "geo_source", size=512)
def numbered(code: str, names: tuple[str, ...]) -> Numbered:
    """The houses, blocks and lots of one town. A block with no point of its own lies amid its houses."""
    found = Numbered({}, {}, {})
    for row in sql.rows(NUMBERED, {"code": code, "names": list(names)}, prepare=True):
        point = Point(row["lon"], row["lat"], row["source_id"])
        if row["number"]:
            found.houses.setdefault((row["block"], row["number"]), point)
        else:
            (found.lots if row["lot"] else found.blocks).setdefault(row["block"], point)
    members = defaultdict(list)
    for (block, _), point in found.houses.items():
        members[block].append(point)
    for block, points in members.items():
        lons, lats, sources = zip(*points, strict=True)
        found.blocks.setdefault(block, Point(fmean(lons), fmean(lats), sources[0]))
    return found


@revisions.remembered(POINTS, "geo_town", size=1)
def directory() -> dict[str, list[str]]:
    """Which municipalities have a town of each name, for an address that names none."""
    found = defaultdict(set)
    rows = sql.rows(NAMES, {})
    hidden = set(filter(is_hidden, {row["code"] for row in rows}))
    for row in rows:
        if row["code"] not in hidden:
            found[stem(town_key(row["town"]))].add(row["code"])
    return {key: sorted(where) for key, where in found.items()}
