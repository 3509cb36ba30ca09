"""Runs the steps of adding a place: fetches each source into a region folder, then loads it.

A source that fails does not stop the others.
"""

import fcntl
import json
import shutil
import tempfile
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from django.conf import settings

from geo.codes import Government
from geo.errors import TakadaiError
from geo.imports import engine
from geo.text import say
from takadai import regions
from takadai.add_place import homes, osm_data, place_names
from takadai.add_place.downloads import Downloads
from takadai.add_place.gathering import Gathering
from takadai.add_place.workspace import Attempts, Source, Teller, Work
from takadai.add_place.workspace import T as T

# An addition left unfinished for longer than this asks for everything again.
RESUMES_WITHIN_S = 24 * 3600


@dataclass
class Addition:
    place: Government
    teller: Teller
    # Whole prefectures by default, since the nearest shelter may lie across a municipal border.
    shelters_of: str = ""
    failed: list[str] = field(default_factory=list)
    # An OpenStreetMap extract, to read in place of Overpass.
    pbf: Path | None = None

    def __post_init__(self) -> None:
        if self.pbf:
            osm_data.extract_format(self.pbf)

    @property
    def name(self) -> str:
        return place_names.full_name(self.place)

    def load(self) -> None:
        with self._working() as work:
            region = regions.read(self._gather(work, homes.loaded_from_gsi()))
            regions.bring_back(region)
            for step in region.steps:
                self._run(region, step)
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

    def _run(self, region: regions.Region, step: regions.Step) -> None:
        assert step.file
        title = f"{engine.importers()[step.kind].label or step.kind} {step.file.name}"
        self.teller.progress(say(f"loading {title}", f"{title} を取り込み中"))
        attempt = self._attempts.optional if step.kind in homes.KINDS else self._attempts.required
        lines = attempt(title, partial(regions.run, region, step))
        if lines is not None:
            self.teller.say(
                lines.replace(step.title, title, 1) or f"  {title}: {say('no change', '変更なし')}"
            )

    @property
    def _attempts(self) -> Attempts:
        return Attempts(self.teller, self.failed)

    def _gather(self, work: Work, keeping: Collection[str] = ()) -> Path:
        gathering = Gathering(work, self._attempts, self.place, self.pbf)
        return self._write(work.folder, gathering.run(self.shelters_of or self.place.code[:2], keeping))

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

    def failure(self) -> str:
        failed = ", ".join(self.failed)
        return say(
            f"These failed: {failed}. The rest is done. Add it again to fetch only what is missing.",
            f"失敗したもの: {failed}。ほかは完了しています。もう一度追加すると、足りないものだけを取得します。",
        )
