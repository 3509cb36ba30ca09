"""Fetches every source of a place into the working folder, and lists them in the order to load them."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import shapely

from geo.codes import Government
from geo.geometry import shapes
from geo.models import Jurisdiction
from geo.text import say
from takadai.add_place import official_maps, place_names, published_files, roads, terrain
from takadai.add_place.downloads import DownloadFailed
from takadai.add_place.homes import Homes
from takadai.add_place.published_files import Published
from takadai.add_place.workspace import Attempts, Source, Work, megabytes

T = TypeVar("T")
Outlines = dict[str, shapely.Geometry]
ANY_TILE = (terrain.COARSE, 5, 28, 12)


@dataclass
class Gathering:
    work: Work
    attempts: Attempts
    place: Government
    extract: Path | None

    def run(self, shelters_of: str, keeping: Collection[str]) -> list[Source]:
        """`keeping` names the municipalities whose loaded buildings are GSI's."""
        listed = published_files.published(self.place, shelters_of)
        maps = official_maps.published(self.place)
        self._announce(listed + maps)
        sizes = self.work.probes.sizes
        files = [
            self._fetch(each.label, each.url, published_files.fetch, each, sizes.get(each.url)) or []
            for each in listed
        ]
        sources = [source for found in files for source in found]
        rest = say("terrain, roads, official map and homes", "標高・道路・津波浸水想定・居住地")
        if not (outlines := self.attempts.required(rest, partial(self._outlines, files[0]))):
            return sources
        whole = shapely.union_all(list(outlines.values()))
        ground = self._terrain(outlines)
        streets = self._roads(outlines)
        official = self._official_maps(maps, whole)
        homes = Homes(self.work, self.attempts, self.place, self.extract)
        # People are placed before the terrain comes, so that they are counted by height only once.
        return (
            sources + homes.meshes(whole) + homes.buildings(outlines, keeping) + streets + ground + official
        )

    def _announce(self, listed: list[Published]) -> None:
        teller = self.work.teller
        teller.progress(say("asking the sizes", "サイズを確認中"))
        urls = [*(each.url for each in listed), terrain.url(ANY_TILE)]
        if not self.work.probes.survey(urls):
            raise DownloadFailed(_by_hand(self.place.code, listed))
        name = place_names.full_name(self.place)
        teller.say(say(f"To download for {name}:", f"{name}のダウンロード予定:"))
        unknown = say("size unknown", "サイズ不明")
        for each in listed:
            size = self.work.probes.sizes.get(each.url)
            teller.say(f"  {each.label}: {megabytes(size) if size else unknown}")
        teller.say(f"  {say('census mesh and buildings', '国勢調査の人口メッシュと建物')}: {unknown}")

    def _fetch(self, what: object, url: str, step: Callable[..., T], *arguments: Any) -> T | None:
        def if_reachable() -> T:
            self.work.probes.require(url)
            return step(self.work, *arguments)

        return self.attempts.required(what, if_reachable)

    def _outlines(self, towns: list[Source]) -> Outlines:
        """From the towns just fetched, or else from those already loaded."""
        if towns and (found := published_files.outlines(self.work.folder / towns[0]["file"], self.place)):
            return found
        chosen = (
            {"code": self.place.code}
            if self.place.parent
            else {"parent": self.place.code, "kind": "municipality"}
        )
        if loaded := Jurisdiction.objects.filter(geom__isnull=False, **chosen).values_list("code", "geom"):
            return {code: shapes.to_shape(geom) for code, geom in loaded if geom}
        raise DownloadFailed(
            say("Without its towns, its extent is unknown.", "町丁・字がないため、範囲を決められません。")
        )

    def _terrain(self, outlines: Outlines) -> list[Source]:
        url = terrain.url(ANY_TILE)
        named = {code: place_names.of(code) for code in outlines}
        labels = {code: say(f"terrain of {name}", f"{name}の標高") for code, name in named.items()}
        extents = {
            code: self._fetch(labels[code], url, terrain.plan, outlines[code]) or [] for code in outlines
        }
        self.work.teller.say(
            say("  terrain: ", "  標高: ") + terrain.size([one for each in extents.values() for one in each])
        )
        sources = []
        for code, planned in extents.items():
            if planned:
                sources += self._fetch(labels[code], url, terrain.fetch, code, named[code], planned) or []
        return sources

    def _roads(self, outlines: Outlines) -> list[Source]:
        name = self.place.name
        label = say(f"roads of {name}", f"{name}の道路")
        if self.extract:
            return self.attempts.required(label, partial(roads.cut, self.work, self.extract, outlines)) or []
        return self.attempts.required(label, partial(self._roads_from_overpass, outlines)) or []

    def _roads_from_overpass(self, outlines: Outlines) -> list[Source]:
        code = self.place.code
        if not self.place.parent:
            command = f"takadai add {code} --pbf FILE"
            raise DownloadFailed(
                say(
                    "A prefecture is too much to ask of Overpass, a shared server. Download an OpenStreetMap "
                    f"extract (.osm.pbf) and run `{command}`, or add its municipalities one by one.",
                    "都道府県全体の道路は、共用のサーバー（Overpass）からは取得できません。市区町村ごとに追加するか、"
                    f"OpenStreetMap の地域別データ（.osm.pbf）を入手して「{command}」を実行してください。",
                )
            )
        queries = len(roads.plan(outlines[code]))
        self.work.teller.say(
            say(f"  roads: {queries} queries, size unknown", f"  道路: 問い合わせ {queries} 回、サイズ不明")
        )
        return roads.fetch(self.work, code, self.place.name, outlines[code])

    def _official_maps(self, maps: list[Published], outline: shapely.Geometry) -> list[Source]:
        editions = [self._fetch(each.label, each.url, official_maps.fetch, each, outline) for each in maps]
        sources = [source for found in editions for source in found or []]
        if not sources and None not in editions:
            self.work.teller.say(official_maps.why_none(self.place))
        return sources


def _by_hand(code: str, listed: list[Published]) -> str:
    lines = [
        say("None of the services can be reached.", "どの配布元にも接続できません。"),
        say(
            "In Takadai's folder, type ./run in place of takadai in the commands below.",
            "以下のコマンドの takadai は、Takadai のフォルダーでは ./run と入力します。",
        ),
        say("On a machine with the internet, run:", "インターネットにつながる端末で次を実行し、"),
        f"  takadai add {code} --save FOLDER",
        say("then bring the folder here, and run:", "そのフォルダをここに運んで、次を実行してください。"),
        "  takadai load FOLDER",
        say(
            "Or fetch these by hand, and import each:",
            "または、次のファイルを手動でダウンロードして取り込みます。",
        ),
    ]
    for each in listed:
        options = "".join(f" --only {one}" for one in each.source.get("only", []))
        if each.source["kind"] == "inundation":
            options = f" --jurisdiction {code} --date {each.source['date']}"
        lines += [f"  {each.label}: {each.url}", f"    takadai import {each.source['kind']} FILE{options}"]
    return "\n".join(
        [
            *lines,
            say(
                "  terrain: the zips of 数値標高モデル from GSI's 基盤地図情報, as far as the open sea",
                "  標高: 国土地理院 基盤地図情報の数値標高モデル（zip、外海までの範囲）",
            ),
            f"    takadai import terrain FOLDER --jurisdiction {code}",
            say(
                "  roads: an OpenStreetMap extract (.osm.pbf)",
                "  道路: OpenStreetMap の地域別データ（.osm.pbf）",
            ),
            "    takadai import roads FILE",
            f"    takadai import facilities FILE --only {code}",
            say(
                "  census mesh: the 125 m mesh of the 2020 census, from e-Stat's 統計GIS",
                "  人口メッシュ: e-Stat 統計GIS の2020年国勢調査（125 m メッシュ）",
            ),
            f"    takadai import mesh FILE --jurisdiction {code}",
        ]
    )
