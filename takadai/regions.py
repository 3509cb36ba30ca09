"""Reads and loads regions: TOML files that list sources and declarations.

Loading a region twice changes nothing.
"""

import hashlib
import tempfile
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import transaction
from rich.console import Console
from rich.progress import (
    BarColumn,
    Progress,
    SpinnerColumn,
    TaskProgressColumn,
    TextColumn,
    TimeElapsedColumn,
)

from geo.codes import FICTIONAL_PREFECTURE, is_fictional
from geo.errors import BadFile, BadParameter
from geo.imports import declarations, engine
from geo.installation.home import home_code, make_home
from geo.models import Jurisdiction, Source, Town
from geo.text import say
from takadai import paths
from takadai.models import LoadedStep

SHARED = ("credit", "date", "fictional")
HEADING = {"name", "start", "source", *SHARED}
SAMPLE = "sample"
# Begins the name of a LoadedStep that stands for a removed government.
REMOVED = "removed "


@dataclass(frozen=True)
class Step:
    region: str
    kind: str
    facts: dict[str, Any]
    file: Path | None = None

    @property
    def title(self) -> str:
        return (
            f"{self.kind} {self.file.name if self.file else self.facts.get('slug') or self.facts.get('code')}"
        )

    @property
    def name(self) -> str:
        return " ".join(
            str(part)
            for part in (self.region, self.title, self.facts.get("jurisdiction", self.facts.get("rank", "")))
        )

    @property
    def code(self) -> str | None:
        """The government that it is about, if it names one."""
        code = self.facts.get("jurisdiction", self.facts.get("code"))
        return None if code is None else str(code)

    def is_due(self) -> bool:
        return not LoadedStep.objects.filter(name=self.name, digest=self.digest).exists()

    @cached_property
    def digest(self) -> str:
        digest = hashlib.sha256(repr(sorted(self.facts.items())).encode())
        for path in filter(Path.is_file, [self.file, *sorted(self.file.rglob("*"))] if self.file else []):
            with path.open("rb") as file:
                digest.update(hashlib.file_digest(file, "sha256").digest())
        return digest.hexdigest()


@dataclass(frozen=True)
class Region:
    path: Path
    name: str
    start: str | None
    shared: dict[str, Any]
    steps: list[Step]


def read(path: Path, folder: Path | None = None) -> Region:
    """Its files lie relative to `folder`, by default its own."""
    try:
        listed = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise BadFile.at(
            path, f"It is not a readable TOML file ({error}).", f"TOML として読めません（{error}）。"
        ) from None
    declarable = declarations.declarations()
    if strangers := set(listed) - HEADING - set(declarable):
        raise BadFile.at(
            path, f"{min(strangers)} is not a part of a region.", f"{min(strangers)} は使えない項目です。"
        )
    name = str(listed.get("name", path.stem))
    shared = {key: listed[key] for key in SHARED if key in listed}
    steps = []
    for section in ("source", *declarable):
        tables = listed.get(section, [])
        if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
            raise BadFile.at(
                path, f"Write each {section} as [[{section}]].", f"{section} は [[{section}]] と書きます。"
            )
        for table in tables:
            steps.append(
                _source(path, folder or path.parent, name, shared | table)
                if section == "source"
                else Step(name, section, table)
            )
    return Region(path, name, listed.get("start"), shared, steps)


def _source(path: Path, folder: Path, region: str, table: dict[str, Any]) -> Step:
    kind = table.pop("kind", None)
    file = folder / str(table.pop("file", ""))
    if not isinstance(kind, str) or kind not in engine.importers():
        kinds = ", ".join(engine.importers())
        raise BadFile.at(
            path, f"A source's kind must be one of {kinds}.", f"source の kind は {kinds} のどれかです。"
        )
    if not file.exists() or file == folder:
        raise BadFile.at(
            path, f"The {kind} file {file} is missing.", f"{kind} のファイル {file} がありません。"
        )
    return Step(
        region, kind, {key: str(value) if key == "date" else value for key, value in table.items()}, file
    )


def progress_bar(console: Console) -> Progress:
    title = TextColumn("{task.description}", markup=False)
    columns = SpinnerColumn(), BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), title
    return Progress(*columns, console=console, transient=True)


def load(region: Region, console: Console) -> int:
    """Each step is all or nothing, so an interrupted load goes on from where it was. Returns the steps run."""
    if not (due := [step for step in region.steps if step.is_due()]):
        return 0
    console.print(say(f"Loading {region.name}", f"{region.name} を読み込みます"))
    with progress_bar(console) as progress:
        task = progress.add_task("", total=len(due))
        for step in due:
            progress.update(task, description=step.title)
            console.print(run(region, step))
            progress.advance(task)
    feature(region)
    return len(due)


@transaction.atomic
def run(region: Region, step: Step) -> str:
    """What it did, which is nothing if it is not due."""
    if not step.is_due():
        return ""
    first, *more = _run(region, step)
    LoadedStep.objects.update_or_create(name=step.name, defaults={"digest": step.digest})
    return "\n    ".join([f"  {step.title}{first}", *more])


def feature(region: Region) -> None:
    """The map opens on the first real region."""
    home = home_code()
    if Jurisdiction.objects.filter(code=region.start or "").exists() and (home is None or is_fictional(home)):
        make_home(str(region.start))


def note_removal(codes: list[str]) -> None:
    """Its steps stay loaded, so that the next start does not bring the place back."""
    LoadedStep.objects.bulk_create([LoadedStep(REMOVED + code, "") for code in codes], ignore_conflicts=True)


def _removed() -> set[str]:
    names = LoadedStep.objects.filter(name__startswith=REMOVED).values_list("name", flat=True)
    return {name.removeprefix(REMOVED) for name in names}


@transaction.atomic
def bring_back(region: Region) -> None:
    """For a region that someone asks for by name: makes due again the steps of any place that was removed."""
    removed = _removed()
    back = removed & {region.start, *(step.code for step in region.steps)}
    if back or (removed and region.start is None):
        above = {code[:2] for code in removed}
        due = [step.name for step in region.steps if step.code in (None, *removed, *above)]
        LoadedStep.objects.filter(name__in=[*due, *(REMOVED + code for code in back)]).delete()


def _run(region: Region, step: Step) -> list[str]:
    try:
        if step.file is None:
            facts = {"title": region.name, **region.shared}
            source, _ = Source.objects.update_or_create(key=f"region::{region.name}", defaults=facts)
            declarations.declare(step.kind, step.facts, source)
            return [""]
        report = engine.import_files(step.kind, [step.file], step.facts)
    except BadParameter as error:
        raise BadFile(f"{region.path.name}, {step.title}: {error.parameter}: {error}") from None
    if not report.applied:
        raise BadFile(report.refusal("skip_bad_rows = true"))
    return [f": {report.counts()}", *report.warnings, *map(str, report.rejected)]


@contextmanager
def named(name: str) -> Iterator[Region]:
    """A region by its path, or the sample city."""
    if name != SAMPLE:
        path = Path(name)
        yield read(path / "region.toml" if path.is_dir() else path)
        return
    # Imported here, because generating a city needs libraries that take a second to load.
    from takadai.sample import write_sample

    with tempfile.TemporaryDirectory() as folder:
        yield read(write_sample(Path(folder)))


def plans() -> list[Region]:
    return [read(path) for path in sorted((settings.BUNDLED_DATA / "plans").glob("*/region.toml"))]


def load_defaults(console: Console) -> None:
    """The real data if its folder is here, else the sample city unless the user has towns; then the plans."""
    if folder := paths.data_folder():
        load(read(settings.BUNDLED_DATA / "regions" / "public-data.toml", folder), console)
    elif _wants_sample():
        with named(SAMPLE) as region:
            load(region, console)
    for plan in plans():
        load(plan, console)


def _wants_sample() -> bool:
    """A region's start is featured only once all its steps are loaded."""
    has_own_place = Town.objects.exclude(code__startswith=FICTIONAL_PREFECTURE).exists()
    settled = Jurisdiction.objects.filter(featured=True).exists() or any(map(is_fictional, _removed()))
    return not (has_own_place or settled)
