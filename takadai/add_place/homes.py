"""Fetches the evidence of where people live: the census mesh, and buildings.

Neither is required, since without them people are placed along the streets.
"""

import math
import shutil
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import shapely
from django.conf import settings

from geo import models
from geo.codes import Government
from geo.text import say
from takadai.add_place import buildings, place_names, published_files
from takadai.add_place.pmtiles import Archive
from takadai.add_place.workspace import Attempts, Source, Work

KINDS = ("mesh", "buildings")


def first_meshes(outline: shapely.Geometry) -> list[str]:
    """The first-level squares of JIS X 0410 that it meets. Each is 40 minutes high and a degree wide."""
    west, south, east, north = outline.bounds
    return [
        f"{row}{column - 100}"
        for row in range(math.floor(south * 1.5), math.floor(north * 1.5) + 1)
        for column in range(math.floor(west), math.floor(east) + 1)
        if outline.intersects(shapely.box(column, row / 1.5, column + 1, (row + 1) / 1.5))
    ]


def loaded_from_gsi() -> set[str]:
    """The municipalities whose buildings an earlier addition took from GSI."""
    sources = models.Source.objects.filter(key__startswith="buildings:", credit=buildings.GSI_CREDIT)
    return {key.rpartition("_")[2] for key in sources.values_list("key", flat=True)}


@dataclass
class Homes:
    work: Work
    attempts: Attempts
    place: Government
    extract: Path | None

    def meshes(self, outline: shapely.Geometry) -> list[Source]:
        sources = []
        for square in first_meshes(outline):
            label = say(f"census mesh {square}", f"国勢調査の人口メッシュ {square}")
            sources += self.attempts.optional(label, partial(self._mesh, label, square)) or []
        return sources

    def buildings(self, outlines: Mapping[str, shapely.Geometry], keeping: Collection[str]) -> list[Source]:
        """`keeping` names the municipalities that have GSI's already: OpenStreetMap's must not replace those."""
        gsi = list[Source]()
        self.attempts.optional(
            say("GSI's buildings", "国土地理院の建物"), partial(self._from_gsi, outlines, gsi)
        )
        lacking = set(outlines) - _codes(gsi)
        kept = lacking.intersection(keeping)
        osm = self._from_osm({code: outlines[code] for code in sorted(lacking - kept)})
        self._tell(_codes(gsi), say("from GSI", "国土地理院のデータを使います"))
        self._tell(kept, say("GSI's that are loaded stay", "取り込み済みの国土地理院のデータを使い続けます"))
        self._tell(
            _codes(osm),
            say(
                "from OpenStreetMap, which lacks most homes in some places",
                "OpenStreetMap のデータを使います。地域によっては、住宅の多くが欠けています",
            ),
        )
        self._tell(
            lacking - kept - _codes(osm),
            say(
                "none were fetched. Without any, people are placed by the census mesh, or else along the streets",
                "取得できませんでした。建物がない場合は、人口メッシュか道路をもとに居住地を推定します",
            ),
        )
        return gsi + osm

    def _mesh(self, label: str, square: str) -> list[Source]:
        url = settings.SERVICES["mesh"].format(code=square)
        self.work.probes.require(url)
        found = self.work.downloads.get(
            url, published_files.check_zip, lambda done: self.work.teller.progress(label, done)
        )
        if found is None:
            self.work.teller.say(f"  {label}: {say('not published (404)', '公開されていません（404）')}")
            return []
        file = f"mesh_{square}.zip"
        shutil.copyfile(found.path, self.work.folder / file)
        return [
            {
                "kind": "mesh",
                "file": file,
                "jurisdiction": self.place.code,
                "title": f"国勢調査 地域メッシュ統計 (M{square})",
                "date": "2020",
            }
        ]

    def _from_gsi(self, outlines: Mapping[str, shapely.Geometry], sources: list[Source]) -> None:
        """Adds to `sources`, so that what came before a failure is kept."""
        self.work.probes.require(settings.SERVICES["buildings"])
        archive = Archive(self.work, settings.SERVICES["buildings"])
        for code, outline in outlines.items():
            sources += buildings.from_gsi(self.work, archive, code, outline)

    def _from_osm(self, outlines: Mapping[str, shapely.Geometry]) -> list[Source]:
        if outlines and self.extract:
            step = partial(buildings.from_extract, self.work, self.extract, outlines)
        elif self.place.code in outlines:
            step = partial(buildings.from_overpass, self.work, self.place.code, outlines[self.place.code])
        else:
            # A prefecture is too much to ask of Overpass.
            return []
        return self.attempts.optional(say("OpenStreetMap's buildings", "OpenStreetMap の建物"), step) or []

    def _tell(self, codes: Collection[str], outcome: str) -> None:
        if names := [place_names.of(code) for code in sorted(codes)]:
            self.work.teller.say(
                say(
                    f"  buildings of {', '.join(names)}: {outcome}.",
                    f"  {'、'.join(names)}の建物: {outcome}。",
                )
            )


def _codes(sources: list[Source]) -> set[str]:
    return {source["jurisdiction"] for source in sources}
