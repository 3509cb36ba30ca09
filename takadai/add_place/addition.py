"""Runs the steps of adding a place: fetches each source into a region folder, then loads it.

A source that fails does not stop the others.
"""

import fcntl
import json
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import shapely
from django.conf import settings

from geo.codes import Government
from geo.errors import TakadaiError
from geo.geometry import shapes
from geo.models import Jurisdiction
from geo.text import say
from takadai import regions
from takadai.add_place import downloads, place_names, published_files, roads, terrain
from takadai.add_place.downloads import DownloadFailed, Downloads
from takadai.add_place.published_files import Published
from takadai.add_place.workspace import Source, Teller, Work, megabytes

T = TypeVar("T")
# An addition left unfinished for longer than this asks for everything again.
RESUMES_WITHIN_S = 24 * 3600


@dataclass
class Addition:
    place: Government
    teller: Teller
    # Whole prefectures by default, since the nearest shelter may lie across a municipal border.
    shelters_of: str = ""
    failed: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return place_names.full_name(self.place)

    def load(self) -> None:
        with self._working() as work:
            region = regions.read(self._gather(work))
            for step in region.steps:
                self.teller.progress(say(f"loading {step.title}", f"{step.title} を取り込み中"))
                if lines := self._attempt(step.title, partial(regions.run, region, step)):
                    self.teller.say(lines)
                elif lines == "":
                    self.teller.say(f"  {step.title}: {say('no change', '変更なし')}")
            regions.feature(region)

    def save(self, folder: Path) -> None:
        """A region folder, which `takadai load` takes on a machine with no network."""
        listing = folder / "region.toml"
        if listing.exists() and not listing.read_bytes().startswith(self._heading().encode()):
            raise TakadaiError(
                say(
                    f"{folder} holds another region. Choose a new folder.",
                    f"{folder} には別の地域があります。新しいフォルダを指定してください。",
                )
            )
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with self._working() as work:
                made = self._gather(work)
                for file in [*(step.file for step in regions.read(made).steps if step.file), made]:
                    shutil.copyfile(file, folder / file.name)
        except OSError as error:
            raise TakadaiError(f"{error.filename or folder}: {error.strerror}") from None

    @contextmanager
    def _working(self) -> Iterator[Work]:
        """One addition at a time on a machine, which spares the servers and lets them share the cache."""
        cache = Path(settings.TAKADAI_HOME, "downloads")
        cache.mkdir(exist_ok=True)
        with (cache / "lock").open("a") as lock:
            self.teller.progress(say("waiting for another addition", "ほかの追加の終了を待っています"))
            fcntl.flock(lock, fcntl.LOCK_EX)
            for abandoned in cache.glob("region-*"):
                shutil.rmtree(abandoned)
            begun = cache / f"begun-{self.place.code}"
            if not begun.exists() or begun.stat().st_mtime < time.time() - RESUMES_WITHIN_S:
                begun.touch()
            with tempfile.TemporaryDirectory(prefix="region-", dir=cache) as folder:
                yield Work(Path(folder), Downloads(cache, begun.stat().st_mtime), self.teller)
            if not self.failed:
                begun.unlink()

    def _attempt(self, what: object, step: Callable[[], T]) -> T | None:
        try:
            return step()
        except TakadaiError as error:
            self.failed.append(str(what))
            self.teller.say(say(f"  FAILED, {what}: {error}", f"  失敗（{what}）: {error}"))
            return None

    def _gather(self, work: Work) -> Path:
        listed = published_files.published(self.place, self.shelters_of or self.place.code[:2])
        tiles = terrain.url((terrain.COARSE, 5, 28, 12))
        overpass = settings.SERVICES["roads"]
        urls = [tiles, overpass, *(each.url for each in listed)]
        self.teller.progress(say("asking the sizes", "サイズを確認中"))
        with ThreadPoolExecutor(downloads.AT_A_TIME) as pool:
            # One address of each service is enough to tell that there is no network.
            probes = dict(zip(urls[:4], pool.map(downloads.probe, urls[:4]), strict=True))
            if not any(each.reachable for each in probes.values()):
                raise DownloadFailed(self._by_hand(listed))
            probes |= zip(urls[4:], pool.map(downloads.probe, urls[4:]), strict=True)

        def attempt(what: object, url: str, step: Callable[..., T], *arguments: Any) -> T | None:
            def if_reachable() -> T:
                if not probes[url].reachable:
                    raise DownloadFailed(say(f"{url} cannot be reached.", f"{url} に接続できません。"))
                return step(work, *arguments)

            return self._attempt(what, if_reachable)

        self.teller.say(say(f"To download for {self.name}:", f"{self.name}のダウンロード予定:"))
        for each in listed:
            size = probes[each.url].size
            self.teller.say(
                f"  {each.label}: {megabytes(size) if size else say('size unknown', 'サイズ不明')}"
            )
        fetched = [
            attempt(each.label, each.url, published_files.fetch, each, probes[each.url].size) or []
            for each in listed
        ]
        ground = say("terrain and roads", "標高と道路")
        outlines = self._attempt(ground, partial(self._outlines, work, fetched[0])) or {}
        named = {code: place_names.of(code) for code in outlines}
        heights = {code: say(f"terrain of {name}", f"{name}の標高") for code, name in named.items()}
        extents = {
            code: attempt(heights[code], tiles, terrain.plan, outline) for code, outline in outlines.items()
        }
        if outlines:
            queries = len({box for outline in outlines.values() for box in roads.plan(outline)})
            self.teller.say(
                say("  terrain: ", "  標高: ")
                + terrain.size([one for each in extents.values() for one in each or []])
            )
            self.teller.say(
                say(
                    f"  roads: {queries} queries, size unknown",
                    f"  道路: 問い合わせ {queries} 回、サイズ不明",
                )
            )
        for code, outline in outlines.items():
            if extents[code]:
                fetched.append(
                    attempt(heights[code], tiles, terrain.fetch, code, named[code], extents[code]) or []
                )
            what = say(f"roads of {named[code]}", f"{named[code]}の道路")
            fetched.append(attempt(what, overpass, roads.fetch, code, named[code], outline) or [])
        return self._write(work.folder, [source for sources in fetched for source in sources])

    def _outlines(self, work: Work, towns: list[Source]) -> dict[str, shapely.Geometry]:
        """From the towns just fetched, or else from those already loaded."""
        if towns and (found := published_files.outlines(work.folder / towns[0]["file"], self.place)):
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

    def _heading(self) -> str:
        return f"# Written by `takadai add {self.place.code}`. Load it with `takadai load`.\n"

    def _write(self, folder: Path, sources: list[Source]) -> Path:
        def table(facts: Source) -> str:
            return "".join(
                f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in facts.items()
            )

        top = self._heading() + table({"name": self.name, "start": self.place.code})
        path = folder / "region.toml"
        path.write_text("\n[[source]]\n".join([top, *map(table, sources)]), encoding="utf-8")
        return path

    def _by_hand(self, listed: list[Published]) -> str:
        code = self.place.code
        lines = [
            say(
                "None of the services can be reached. On a machine with the internet, run:",
                "どの配布元にも接続できません。インターネットにつながる端末で次を実行し、",
            ),
            f"  takadai add {code} --save FOLDER",
            say("then bring the folder here, and run:", "そのフォルダをここに運んで、次を実行してください。"),
            "  takadai load FOLDER",
            say(
                "Or fetch these by hand, and import each:", "または、次のファイルを手で入手して取り込みます。"
            ),
        ]
        for each in listed:
            only = "".join(f" --only {one}" for one in each.source.get("only", []))
            lines += [f"  {each.label}: {each.url}", f"    takadai import {each.source['kind']} FILE{only}"]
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
            ]
        )

    def failure(self) -> str:
        failed = ", ".join(self.failed)
        return say(
            f"These failed: {failed}. The rest is done. Add it again to fetch only what is missing.",
            f"失敗したもの: {failed}。ほかは完了しています。もう一度追加すると、足りないものだけを取得します。",
        )
