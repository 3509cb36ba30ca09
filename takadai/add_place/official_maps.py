"""Downloads a prefecture's official inundation maps (国土数値情報 A40), and cuts out the part that a place needs."""

import csv
import zipfile
from collections.abc import Iterator
from pathlib import Path

import shapely
from django.conf import settings

from geo.codes import Government
from geo.errors import BadFile
from geo.files import ReadOptions, Row, archives, limits, open_table
from geo.geometry import shapes
from geo.text import Text, say
from takadai.add_place import place_names, published_files
from takadai.add_place.published_files import Published
from takadai.add_place.workspace import Source, Work, around, write_polygons
from tsunami.importers.inundation import COLUMNS

PAGE = "https://nlftp.mlit.go.jp/ksj/gml/datalist/KsjTmplt-A40-2024.html"
# About 5 km: more than the importer keeps around a place.
MARGIN_DEG = 0.05


def published(place: Government) -> list[Published]:
    """Every edition, oldest first, since each may hold one coast only."""
    prefecture = place.code[:2]
    name = place_names.of(prefecture)
    return [
        Published(
            Text(f"official inundation map of {year}", f"津波浸水想定（{year}年度版）"),
            settings.SERVICES["inundation"].format(yy=year[2:], code=prefecture),
            {
                "kind": "inundation",
                "file": f"A40-{year[2:]}_{prefecture}_GML.zip",
                "jurisdiction": place.code,
                "slug": f"{place.code}-official",
                "name": f"{name}津波浸水想定",
                "title": f"{name}津波浸水想定 (国土数値情報 A40-{year[2:]})",
                "credit": f"国土数値情報 津波浸水想定データ (国土交通省、原典: {name}) を加工",
                "date": year,
            },
        )
        for year in sorted(row["year"] for row in _listed(prefecture) if row["terms"] == "open")
    ]


def fetch(work: Work, file: Published, outline: shapely.Geometry) -> list[Source]:
    """Nothing, if this edition floods no part of the place."""
    found = published_files.download(work, file, work.probes.sizes.get(file.url))
    work.teller.progress(say(f"cutting out the {file.label}", f"{file.label}を切り出し中"))
    # Under its own name, which is what an error in it should show.
    archive = work.folder / file.source["file"]
    archive.symlink_to(found.path.resolve())
    near = around(outline, MARGIN_DEG)
    shapes.prepared(outline)
    polygons, depths = [], []
    floods_it = False
    for row in _rows(archive):
        if row.problem:
            # To pass it over would show flooded land as dry.
            raise BadFile.at(archive, f"Row {row.number}: {row.problem}", f"{row.number} 行目: {row.problem}")
        if row.geometry is not None and near.intersects(row.geometry):
            polygons.append(row.geometry.wkb)
            depths.append(row.values["depth"])
            floods_it = floods_it or outline.intersects(row.geometry)
    if not floods_it:
        return []
    cut = archive.with_suffix(".fgb")
    write_polygons(cut, polygons, {"A40_003": depths})
    return [file.source | {"file": cut.name}]


def why_none(place: Government) -> str:
    """Why the place got no map though nothing failed, and how to get one."""
    name = place_names.of(place.code[:2])
    terms = {row["terms"] for row in _listed(place.code[:2])}
    if "open" in terms:
        reason = say(
            f"{name}'s files flood no part of {place.name}. They may leave out its coast, so this does not "
            f"mean that no tsunami reaches it. Ask the prefecture, or look for another year's file at {PAGE}",
            f"{name}のデータには、{place.name}の浸水域がありません。収録されていない海岸もあるため、"
            f"浸水しないという意味ではありません。{name}に確認するか、ほかの年度のデータを探してください: {PAGE}",
        )
    elif "contact" in terms:
        reason = say(
            f"{name} asks to be contacted before commercial use. Read its terms, and download it, at {PAGE}",
            f"{name}は、商用利用の前に連絡を求めています。利用条件を確認のうえ、入手してください: {PAGE}",
        )
    elif terms:
        reason = say(
            f"the terms of {name}'s are unclear. Read them, and download it, at {PAGE}",
            f"{name}のデータは、利用条件が明確ではありません。利用条件を確認のうえ、入手してください: {PAGE}",
        )
    else:
        reason = say(
            f"no file of {name} is known. Ask the prefecture for its GIS data, or look at {PAGE}",
            f"{name}のデータは、公開を確認できていません。{name}に GIS データの提供を依頼するか、"
            f"次のページを確認してください: {PAGE}",
        )
    command = f"takadai import inundation FILE --jurisdiction {place.code}"
    return say(
        f"  No official inundation map was fetched: {reason}\n    Then upload it, or run: {command}",
        f"  津波浸水想定は取得していません。{reason}\n    入手したファイルは、取り込みのページか次のコマンドで取り込めます: {command}",
    )


def _listed(prefecture: str) -> list[dict[str, str]]:
    with (settings.BUNDLED_DATA / "inundation_maps.csv").open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if row["prefecture"] == prefecture]


def _rows(archive: Path) -> Iterator[Row]:
    for member in _layers(archive):
        with open_table(archive, COLUMNS, ReadOptions(sheet=member)) as table:
            yield from table


def _layers(archive: Path) -> list[str]:
    """Each layer once. A zip repeats its layers as GML and GeoJSON, and may do so in two encodings."""
    with zipfile.ZipFile(archive) as opened:
        members = sorted(archives.zip_members(archive.name, opened, limits.ZIP_MEMBERS))
    for suffix in (".shp", ".geojson"):
        if layers := {each.stem: str(each) for each in members if each.suffix.lower() == suffix}:
            return list(layers.values())
    raise BadFile.at(
        archive,
        "It holds neither a Shapefile nor GeoJSON.",
        "シェープファイルも GeoJSON も含まれていません。",
    )
