"""Each parser as a function of bytes, with inputs that it accepts and the words of its format."""

import json
import math
import re
import tempfile
import zipfile
from collections.abc import Callable
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from rasterio.windows import Window

from facilities.special_areas import lots
from geo import codes
from geo.addresses import geocoder, indexes
from geo.addresses.municipalities import Government, Municipalities
from geo.addresses.towns import Place, Towns, stem
from geo.boundaries import spelling
from geo.errors import BadValue, TakadaiError
from geo.files import Column, ReadOptions, open_elevation, open_table, values
from incidents.jma import state, telegrams
from layers import cql
from layers.layer import Field
from tests.fuzz import seeds
from tests.fuzz.packing import members, packed, zipped
from tests.geo.files.test_elevation import gml
from tests.incidents.telegrams import START, STEPS, telegram
from tsunami.zones import district_parser


class Target(NamedTuple):
    read: Callable[[bytes], None]
    seeds: list[bytes]
    words: list[str]

    def accepts(self, content: bytes) -> bool:
        try:
            self.read(content)
        except TakadaiError as error:
            assert str(error), "an error says nothing"
            return False
        return True


def _text(content):
    return content.decode(errors="ignore")


def _encoded(texts):
    return [text.encode() for text in texts]


@contextmanager
def _file(name, content):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_bytes(packed(content))
        yield path


@cache
def _indexes():
    """What the geocoder would read from the database."""
    known = Municipalities(
        {row[0]: Government(*row[1:3], row[3] or "") for row in codes.governments().values()}
    )
    towns, directory = {}, {}
    for code, names in seeds.TOWNS.items():
        places = [Place(name, 139 + n / 10, 35.3, 1, numbered=True) for n, name in enumerate(names.split())]
        towns[code] = Towns([*places, Place("無点町", None, None, 1)])
        for key in {stem(key) for key in towns[code].by_key}:
            directory.setdefault(key, []).append(code)
    point, nothing = indexes.Point(139.3, 35.3, 1), Towns([])
    numbered = indexes.Numbered({("5", "20"): point}, {"5": point}, {"105": point})
    return SimpleNamespace(
        municipalities=lambda: known,
        towns=lambda code: towns.get(code, nothing),
        numbered=lambda code, names: numbered,
        directory=lambda: directory,
    )


def read_address(content):
    """The last line, under the address above it."""
    above, _, text = _text(content).rpartition("\n")
    text = spelling.undo_ditto(text, above)
    spelling.town_key(text)
    with patch.object(geocoder, "indexes", _indexes()):
        for within in (None, SimpleNamespace(codes=["14203"], lineage=["14203", "14"], fictional=False)):
            match, candidates = geocoder.geocode(text, within)
            assert not (match and candidates)
            assert not match or (match.lon is None) == (match.precision is None)


def read_districts(content):
    found = district_parser.parse(_text(content), ["灘区", "東灘区", "須磨区"])
    assert all(each.name or each.code for each in found)
    district_parser.run_together(each.name for each in found[:200])


def read_lots(content):
    """A notice, then an address to look for in it."""
    notice, _, address = _text(content).partition("@")
    lot = lots.parse_address(address)
    listed = lots.parse_notice(notice)
    assert 0 < len(listed) <= lots.MOST_LOTS
    assert all(type(each.number) is int for each in listed)
    if lot:
        lots.holds(listed, lot)


COLUMNS = [
    Column("name", ("名称", "施設名"), required=True),
    Column("address", ("住所", "所在地")),
    Column("tsunami", ("津波",)),
    Column("capacity", ("収容人数",), unless=values.SCALED),
]


def read_table(content):
    with _file("list", content) as path, open_table(path, COLUMNS, ReadOptions(prefecture="14")) as table:
        for row in table:
            assert row.geometry is None or np.isfinite(row.geometry.bounds).all()
            for key, read in (("capacity", values.people), ("tsunami", values.flag)):
                with suppress(BadValue):
                    read(row.values.get(key, ""))


def read_gml(content):
    with _file("FG-GML-5339-25-00-DEM5A.xml", content) as path, open_elevation(path) as ground:
        rows, cols = ground.shape
        heights, _ = ground.read_layered(Window(0, 0, min(cols, 32), min(rows, 32)))
        assert not np.isinf(heights).any()


EARLIER = [telegrams.parse(telegram(step, minute)) for minute, step in enumerate(["advisory", "warning"])]


def read_telegram(content):
    """As it is stored, then folded with the warnings that are in force."""
    parsed = json.loads(json.dumps(telegrams.parse(content), ensure_ascii=False).encode())
    folded = state.fold([*EARLIER, parsed], START)
    assert folded == state.fold([parsed, *reversed(EARLIER), parsed], START)
    assert all(math.isfinite(alert.wave_m) for alert in folded.alerts.values())


TYPES = {"name": "string", "people": "integer", "open": "boolean", "day": "date"}
FIELDS = {name: Field(name, kind, f"it.{name}") for name, kind in TYPES.items()}


def read_filter(content):
    condition, bound = cql.compile_filter(_text(content), FIELDS, lambda shape: shape)
    assert set(re.findall(r"%\((\w+)\)s", condition)) == set(bound)
    assert not set(condition) & set("'\";\\"), "the filter's own text is in the SQL"


def _tables():
    texts = [form + text.encode() for text in seeds.TABLES for form in (b"", b"cp932\n")]
    first = seeds.TABLES[0].encode()
    texts += [form + first for form in (b"utf-16\n", b"utf-16-be\n", b"gzip\n", b"xz\n")]
    archives = [members({"a/list.csv": seeds.TABLES[0], "readme.txt": "説明"}), members(seeds.WORKBOOK)]
    methods = (zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
    whole = [zipped({"一覧.csv": first}, method) for method in methods]
    return [*texts, *archives, *whole, *map(packed, [*archives, *texts[-2:]])]


def _meshes():
    points = [1.5, "海水面,-9999.", "内水面,-9999.", "データなし,-9999.", 12]
    meshes = {
        f"FG-GML-5339-25-DEM{kind}.xml": gml(points, product=kind) for kind in ("1A", "5A", "5B", "10B")
    }
    late = gml([3, 4], start="1 1")
    archive = members(
        {name: mesh.decode() for name, mesh in meshes.items()} | {"fmdid.xml": "<MD_Metadata/>"}
    )
    wrapped = [b"cp932\n" + late, b"gzip\n" + late, archive, b"nested" + archive.removeprefix(b"zip")]
    return [*meshes.values(), late, *wrapped, zipped({"a.xml": late}, zipfile.ZIP_DEFLATED)]


TARGETS = {
    "addresses": Target(read_address, _encoded(seeds.ADDRESSES), seeds.ADDRESS_WORDS),
    "districts": Target(read_districts, _encoded(seeds.DISTRICTS), seeds.DISTRICT_WORDS),
    "lots": Target(read_lots, _encoded(seeds.NOTICES), seeds.LOT_WORDS),
    "tables": Target(read_table, _tables(), seeds.TABLE_WORDS),
    "gml": Target(read_gml, _meshes(), seeds.GML_WORDS),
    "telegrams": Target(
        read_telegram,
        [*(telegram(step, 5) for step in STEPS), *_encoded(seeds.TELEGRAMS)],
        seeds.TELEGRAM_WORDS,
    ),
    "cql": Target(read_filter, _encoded(seeds.FILTERS), seeds.FILTER_WORDS),
}
