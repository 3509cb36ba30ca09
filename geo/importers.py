"""Imports census towns, officers' counts for each town, and municipal boundaries.

It also registers the kinds of `geo.homes.importers`.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import shapely

from geo import codes
from geo.boundaries import outlines
from geo.boundaries.town_names import TownNames
from geo.db import sql
from geo.errors import BadValue
from geo.files import Column, Row, values
from geo.geometry import shapes
from geo.homes import importers as home_importers  # noqa: F401
from geo.homes import surface
from geo.imports.engine import Job, importer, polygon_of
from geo.models import Jurisdiction, Source, Town
from geo.provenance import total
from geo.signals import towns_changed
from geo.text import Text, say

WATER = "8154"
BATCH_ROWS = 2000
TOWN_COLUMNS = [
    Column("code", ("KEY_CODE",), required=True),
    Column("name", ("S_NAME", "MOJI"), required=True),
    Column("class", ("HCODE",)),
    Column("population", ("JINKO", "人口")),
    Column("households", ("SETAI", "世帯数")),
    Column("prefecture", ("PREF_NAME", "KEN_NAME")),
    Column("city", ("CITY_NAME", "GST_NAME")),
    Column("ward", ("CSS_NAME",)),
]
BOUNDARY_COLUMNS = [
    Column("code", ("N03_007",), required=True),
    Column("prefecture", ("N03_001",)),
    Column("city", ("N03_004",)),
    Column("ward", ("N03_005",)),
]
COUNT_COLUMNS = [
    Column("code", ("KEY_CODE", "町丁コード", "コード")),
    Column("name", ("町丁名", "町丁", "町丁・字", "町名", "名称")),
    Column("needing_help", ("要支援者数", "避難行動要支援者数", "要配慮者数"), unless=values.SCALED),
    Column("visitors", ("昼間の来訪者数", "来訪者数", "昼間来訪者数"), unless=values.SCALED),
]
# A town that a file lacks stays, unless a town of the file now stands on its ground.
SUPERSEDED = """
    SELECT old.code, old.jurisdiction_id FROM geo_town old
    WHERE left(old.jurisdiction_id, 2) = ANY(%(prefectures)s)
      AND old.code NOT IN (SELECT unnest(%(codes)s::text[]))
      AND (SELECT sum(ST_Area(ST_Intersection(old.geom, new.geom))) FROM geo_town new
           WHERE new.geom && old.geom AND new.source_id = %(source)s
             AND new.code IN (SELECT unnest(%(codes)s::text[]))) > ST_Area(old.geom) / 2
"""


@dataclass(slots=True)
class TownPart:
    code: str
    name: str
    population: int | None
    households: int | None
    wkb: bytes


class Places:
    """Makes each jurisdiction that a file mentions, once."""

    def __init__(self) -> None:
        self.seen: set[str] = set()

    def note(self, code: str, row: Row) -> None:
        if code not in self.seen:
            name = row.values.get("ward") or row.values.get("city", "")
            Jurisdiction.objects.ensure(code, {code: name, code[:2]: row.values.get("prefecture", "")})
            self.seen.add(code)


@importer("towns", label=Text("Towns", "町丁・字の境界"), menu_order=90)
def import_towns(job: Job) -> None:
    """Census small areas from e-Stat."""
    places = Places()

    def understand(row: Row) -> TownPart | None:
        code = row.values["code"]
        if not re.fullmatch(r"[0-9]{0,11}", code):
            raise BadValue(say(f"{code} is not a KEY_CODE.", f"{code} は KEY_CODE ではありません。"))
        if len(code) < 8 or row.values.get("class") == WATER:
            return None
        if len(code) in (8, 10):
            raise BadValue(
                say(
                    f"KEY_CODE {code} has lost its leading zero.",
                    f"KEY_CODE {code} の先頭の 0 が欠けています。",
                )
            )
        if not job.wants(code[:5]):
            return None
        counts = [values.count(row.values.get(key, "")) for key in ("population", "households")]
        part = TownPart(code, row.values["name"], counts[0], counts[1], polygon_of(row).wkb)
        places.note(code[:5], row)
        return part

    source = job.source(credit="政府統計の総合窓口 (e-Stat) 国勢調査 町丁・字等別境界データを加工")
    # Held as WKB, the towns of all Japan take some 300 MB.
    towns: dict[str, list[TownPart]] = defaultdict(list)
    for part in job.rows(TOWN_COLUMNS, understand):
        towns[part.code].append(part)
    listed = list(towns)
    changed = set[str]()
    for start in range(0, len(listed), BATCH_ROWS):
        changed |= _store_towns(
            job, source, {code: towns.pop(code) for code in listed[start : start + BATCH_ROWS]}
        )
    if changed:
        sql.execute("ANALYZE geo_town")
        changed |= _remove_superseded(job, source, listed)
        outlines.redraw(changed)
        surface.place_around(Town.objects.filter(jurisdiction__in=changed))
        towns_changed.send(Town, codes=changed)


def _store_towns(job: Job, source: Source, towns: dict[str, list[TownPart]]) -> set[str]:
    """Returns the jurisdictions in which a town changed."""
    stored = Town.objects.in_bulk(towns)
    changed = []
    for code, parts in towns.items():
        town = stored.get(code) or Town(code=code, jurisdiction_id=code[:5])
        outline = _joined(part.wkb for part in parts)
        fields = {
            "name": max(parts, key=lambda part: (bool(part.name), part.population or 0)).name,
            "population": total(part.population for part in parts),
            "households": total(part.households for part in parts),
            "geom": shapes.to_model(outline),
            "source_id": source.pk,
        }
        if job.store(town, fields):
            changed.append(town)
        job.show(
            code=code,
            name=town.name,
            population=town.population,
            lon=outline.centroid.x,
            lat=outline.centroid.y,
        )
    updated = ["name", "population", "households", "geom", "source"]
    Town.objects.bulk_create(
        changed, 200, update_conflicts=True, update_fields=updated, unique_fields=["code"]
    )
    return {town.jurisdiction_id for town in changed}


def _joined(parts: Iterable[bytes]) -> shapely.MultiPolygon:
    return shapes.union(shapely.from_wkb(list(parts)))


def _remove_superseded(job: Job, source: Source, listed: list[str]) -> set[str]:
    prefectures = list({code[:2] for code in listed})
    old = sql.rows(SUPERSEDED, {"prefectures": prefectures, "codes": listed, "source": source.pk})
    superseded = Town.objects.filter(code__in=[town["code"] for town in old])
    job.remove(superseded)
    superseded.delete()
    return {town["jurisdiction_id"] for town in old}


@importer("municipalities", label=Text("Municipal boundaries", "行政区域"), menu_order=80)
def import_municipalities(job: Job) -> None:
    """Boundaries from 国土数値情報 N03."""
    places = Places()

    def understand(row: Row) -> tuple[str, bytes] | None:
        # Land that belongs to no municipality yet (所属未定地) has no code, or only its prefecture's.
        code = codes.from_cell(row.values["code"]) if row.values["code"] else ""
        if len(code) != 5 or not job.wants(code):
            return None
        outline = polygon_of(row)
        places.note(code, row)
        return code, outline.wkb

    source = job.source(credit="国土数値情報 行政区域データ (国土交通省) を加工")
    parts = defaultdict(list)
    for code, wkb in job.rows(BOUNDARY_COLUMNS, understand):
        parts[code].append(wkb)
    changed = []
    for code, pieces in parts.items():
        jurisdiction = Jurisdiction.objects.defer("geom").get(code=code)
        outline = _joined(pieces)
        fields = {"boundary": shapes.to_model(outline), "source_id": source.pk}
        if job.store(jurisdiction, fields, new=jurisdiction.boundary is None):
            jurisdiction.save(update_fields=["boundary", "source"])
            changed.append(code)
        job.show(code=code, name=jurisdiction.name, lon=outline.centroid.x, lat=outline.centroid.y)
    outlines.redraw(changed)
    towns_changed.send(Jurisdiction, codes=set(changed))


@importer(
    "town-counts",
    label=Text("People needing help, and visitors", "町丁・字別の要支援者数・来訪者数"),
    for_officers=True,
    menu_order=70,
)
def import_town_counts(job: Job) -> None:
    """For each town, how many people need help and how many visit by day. No other column is read."""
    jurisdiction = job.require_jurisdiction()
    towns = Town.objects.filter(jurisdiction__in=jurisdiction.codes).defer("geom").in_bulk()
    names = TownNames(jurisdiction)
    seen = set()

    def understand(row: Row) -> tuple[Town, dict[str, int | None]]:
        counts: dict[str, int | None] = {
            key: values.people(row.values[key]) for key in ("needing_help", "visitors") if key in row.values
        }
        if not counts:
            raise job.bad_file(
                "It needs a column 要支援者数 or 来訪者数.", "「要支援者数」か「来訪者数」の列が必要です。"
            )
        given = row.values.get("code") or row.values.get("name", "")
        found, like = names.find(given)
        town = towns.get(given) or (towns[found[0].code] if len(found) == 1 else None)
        if town is None:
            hint = say(f" Did you mean {'、'.join(like)}?", f"候補: {'、'.join(like)}") if like else ""
            raise BadValue(
                say(
                    f"{given} is no one town of {jurisdiction}.",
                    f"「{given}」に当たる町丁・字を特定できません。",
                )
                + hint
            )
        if town.code in seen:
            raise BadValue(say(f"{town} is listed twice.", f"{town} が重複しています。"))
        seen.add(town.code)
        return town, counts

    for town, counts in job.rows(COUNT_COLUMNS, understand):
        if job.store(town, counts):
            town.save(update_fields=list(counts))
        job.show(code=town.code, name=town.name, **counts)
