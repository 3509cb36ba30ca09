"""Imports the geocoder's town, block and house points, told apart by their columns."""

import re
import unicodedata
from collections import Counter, defaultdict
from functools import cache
from itertools import islice
from typing import NamedTuple

import shapely
from django.db import connection

from geo import codes
from geo.addresses import indexes, other_names
from geo.addresses.models import AddressPoint
from geo.boundaries.spelling import town_key
from geo.db import sql
from geo.errors import BadValue
from geo.files import Column, Row
from geo.imports.engine import Job, importer, some
from geo.models import Jurisdiction, Source
from geo.signals import addresses_changed
from geo.text import Text, say

COLUMNS = [
    Column("code", ("全国地方公共団体コード", "市区町村コード", "団体コード")),
    Column("prefecture", ("都道府県名",)),
    Column("city", ("市区町村名",)),
    Column(
        "town", ("大字町丁目名", "大字・丁目名", "大字_丁目名", "大字・町丁目名", "町字名"), required=True
    ),
    Column("town_code", ("大字町丁目コード",)),
    Column("koaza", ("小字・通称名", "小字_通称名")),
    Column("block", ("街区符号・地番", "街区符号_地番", "街区符号")),
    Column("number", ("住居番号",)),
    Column("residential", ("住居表示フラグ",)),
    Column("representative", ("代表フラグ",)),
    Column("history", ("更新後履歴フラグ",)),
]
DELETED = "3"
BATCH_ROWS = 10_000
FIELDS = ("town", "town_code", "block", "number", "lot", "lon", "lat")
GOVERNMENT = re.compile(
    "(東京都|北海道|京都府|大阪府|.{2,3}県)(?:.{1,4}郡)?(.+?市(?:.{1,4}?区)?|.+?[区町村])"
)

Key = tuple[str, str, str, str, bool]
Position = tuple[float, float] | tuple[None, None]


class Listed(NamedTuple):
    code: str
    key: Key
    point: shapely.Geometry | None
    secondary: bool


class Reader:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.known = indexes.municipalities()
        self.strangers: Counter[str] = Counter()
        self.unplaced = 0
        self.locate = cache(self._locate)

    def understand(self, row: Row) -> Listed | None:
        cell = row.values.get
        if "code" not in row.values and "city" not in row.values:
            raise self.job.bad_file(
                "It needs a column 市区町村名 or 全国地方公共団体コード.",
                "「市区町村名」か「全国地方公共団体コード」の列が必要です。",
            )
        code, town = self.locate(cell("code", ""), cell("prefecture", ""), cell("city", ""), cell("town", ""))
        if code is None:
            self.strangers[cell("prefecture", "") + cell("city", "")] += 1
        if not code or cell("history") == DELETED:
            return None
        block = _plain(cell("block", ""))
        number = _plain(cell("number", ""))
        if not town or (number and not block):
            raise BadValue(say("It lacks its town or its block.", "町字名または街区符号がありません。"))
        if row.geometry is None:
            self.unplaced += 1
            if block:
                return None
        key = town + cell("koaza", ""), cell("town_code", ""), block, number, cell("residential") == "0"
        return Listed(code, key, row.geometry, cell("representative") == "0")

    def _locate(self, given: str, prefecture: str, city: str, town: str) -> tuple[str | None, str]:
        """The code (None if unknown, empty if not asked for), and the town without its municipality."""
        if given:
            code = codes.from_cell(given)
            if len(code) != 5:
                raise BadValue(say(f"{given} is no municipality.", f"{given} は市区町村ではありません。"))
        else:
            named = self.known.by_key.get(town_key(prefecture + city), [])
            if not named and (ward := other_names.ward_today(prefecture + city, town)):
                named = [ward]
            if len(named) != 1 or len(named[0]) != 5:
                return None, town
            code = named[0]
        if not self.job.wants(code):
            return "", town
        if code not in self.known.governments:
            self._add(code, prefecture + city or town)
        for length in range(len(town) - 1, 1, -1) if not city else ():
            if town[length - 1] in "市区町村" and code in self.known.by_key.get(town_key(town[:length]), []):
                return code, town[length:]
        return code, town

    def _add(self, code: str, address: str) -> None:
        """A retired or fictional municipality, which the national table lacks."""
        named = GOVERNMENT.match(address)
        names = {code[:2]: named[1], code: re.sub(".+市(?=.+区$)", "", named[2])} if named else {}
        Jurisdiction.objects.ensure(code, names)
        self.known = indexes.municipalities()


def _plain(number: str) -> str:
    return (number if number.isascii() else unicodedata.normalize("NFKC", number)).lstrip("0") or number


@importer("addresses", label=Text("Address points", "住所の位置参照情報"), menu_order=100)
def import_addresses(job: Job) -> None:
    """Points of towns, blocks (街区レベル位置参照情報) or houses, for the geocoder."""
    reader = Reader(job)
    points: dict[str, dict[Key, Position]] = defaultdict(dict)
    rows = job.rows(COLUMNS, reader.understand)
    while batch := list(islice(rows, BATCH_ROWS)):
        centres = shapely.centroid([each.point for each in batch])
        for each, lon, lat in zip(
            batch, shapely.get_x(centres).tolist(), shapely.get_y(centres).tolist(), strict=True
        ):
            town = points[each.code]
            if each.key in town:
                job.report.skipped += 1
                if each.secondary or each.point is None:
                    continue
            town[each.key] = (None, None) if each.point is None else (lon, lat)
    if points and all(at[0] is None for town in points.values() for at in town.values()):
        raise job.bad_file("It has no coordinates (緯度, 経度).", "座標（緯度・経度）がありません。")
    _warn(job, reader)
    source = job.source()
    if changed := {code for code, listed in points.items() if _store(job, source, code, listed)}:
        sql.execute("ANALYZE addresses_addresspoint")
        addresses_changed.send(AddressPoint, codes=changed)


def _warn(job: Job, reader: Reader) -> None:
    if reader.unplaced:
        job.warn(
            f"{reader.unplaced:,} rows have no coordinates, and place nothing.",
            f"座標のない {reader.unplaced:,} 行は位置の特定に使いません。",
        )
    # Those of a prefecture that was not asked for are no loss.
    asked = job.options.get("only") or (job.jurisdiction.codes if job.jurisdiction else [])
    prefectures = tuple(
        reader.known.prefecture(code) for code in asked if code[:2] in reader.known.governments
    )
    if lost := [name for name in reader.strangers if name.startswith(prefectures or "")]:
        count = sum(reader.strangers[name] for name in lost)
        names = some(lost)
        job.warn(
            f"{count:,} rows were passed over, as their municipality is retired or unknown: {names}.",
            f"廃止済みまたは不明な市区町村の {count:,} 行を対象外としました: {names}",
        )


def _store(job: Job, source: Source, code: str, listed: dict[Key, Position]) -> bool:
    """Replaces what this source had for one municipality. Says whether anything changed."""
    held = AddressPoint.objects.filter(code=code, source=source)
    stored = {row[:5]: row[5:] for row in held.values_list(*FIELDS)}
    kept = listed.keys() & stored.keys()
    same = sum(listed[key] == stored[key] for key in kept)
    job.report.created += len(listed) - len(kept)
    job.report.updated += len(kept) - same
    job.report.unchanged += same
    job.report.removed += len(stored) - len(kept)
    for (town, _, block, number, _), (lon, lat) in islice(listed.items(), 10):
        job.show(code=code, name=town + "-".join(filter(None, [block, number])), lon=lon, lat=lat)
    if stored == listed:
        return False
    if stored:
        held.delete()
    statement = f"COPY addresses_addresspoint (code, source_id, {', '.join(FIELDS)}) FROM STDIN"
    with connection.cursor() as cursor, cursor.copy(statement) as copy:
        for key, position in listed.items():
            copy.write_row((code, source.pk, *key, *position))
    return True
