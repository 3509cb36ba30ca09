"""The import engine: runs a registered importer on files, all or nothing, and returns a report.

Each app's `importers` module adds its kinds.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import shapely
from django.conf import settings
from django.contrib.gis.geos import MultiPolygon
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Model, Q
from django.utils.module_loading import autodiscover_modules
from django.utils.text import slugify
from rest_framework import serializers

from geo import codes, storage
from geo.accounts import change_log, permissions
from geo.accounts.change_log import COMMAND_LINE, Actor
from geo.accounts.models import Account, Change
from geo.api.fields import Named, Query, Words
from geo.db.locks import Lock
from geo.errors import BadFile, BadParameter, BadValue
from geo.files import Column, ReadOptions, Row, Table, open_table
from geo.geometry import shapes
from geo.imports.report import Rejection, Report
from geo.models import Jurisdiction, Source
from geo.text import Text, say

T = TypeVar("T")
PREVIEW_ROWS = 10
OWN = "-own"


class EnsuredJurisdiction(Named):
    def find(self, text: str) -> Jurisdiction:
        return Jurisdiction.objects.ensure(codes.normalise(text) if text[0].isdigit() else text)


class Options(Query):
    """What any import can be told, by the command line, a region file or a request."""

    jurisdiction = EnsuredJurisdiction(required=False, help_text="The government whose file this is.")
    only = Words(required=False, help_text="Take only the rows of these jurisdictions: 14,28100.")
    skip_bad_rows = serializers.BooleanField(
        default=False, help_text="Import the good rows despite bad ones."
    )
    columns = serializers.DictField(child=serializers.CharField(allow_blank=True), required=False)
    crs = serializers.CharField(required=False, help_text="The coordinate system, such as EPSG:6677.")
    encoding = serializers.CharField(required=False, help_text="The text encoding, such as cp932.")
    sheet = serializers.CharField(required=False, help_text="The sheet, layer or zip member to read.")
    source = serializers.CharField(  # type: ignore[assignment]
        required=False, help_text="Files with one source name replace each other. Default: the file's name."
    )
    title = serializers.CharField(required=False, help_text="The source's title, as answers will name it.")
    credit = serializers.CharField(required=False, help_text="The publisher's credit.")
    date = serializers.CharField(required=False, help_text="The data's date, such as 2025-10.")
    accuracy = serializers.CharField(required=False, help_text="How accurate the data is, in words.")
    note = serializers.CharField(required=False, help_text="What users must be told about the source.")
    fictional = serializers.BooleanField(default=False, help_text="Mark the data as made up.")


@dataclass
class Job:
    """One file being imported."""

    path: Path
    options: dict[str, Any]
    report: Report
    # The names of the files that it stored, to remove if the import is not kept.
    written: list[str]
    actor: Actor = COMMAND_LINE
    changes: list[Change] = field(default_factory=list)

    @property
    def jurisdiction(self) -> Jurisdiction | None:
        return self.options.get("jurisdiction")

    @cached_property
    def source_name(self) -> str:
        """A real file never takes the place of the sample's of the same name, such as towns.geojson."""
        name = str(self.options.get("source") or self.path.name.split(".")[0])
        if self.options.get("fictional") or (self.jurisdiction and self.jurisdiction.fictional):
            return name
        return name + OWN if _is_the_samples(self.report.kind, name) else name

    def require_jurisdiction(self) -> Jurisdiction:
        if self.jurisdiction is None:
            raise BadParameter(
                "jurisdiction",
                say("Say whose file this is, by its code.", "どの団体のファイルかを指定してください。"),
            )
        return self.jurisdiction

    def slug(self) -> str:
        """The one given, else the same for every import of a file of this name."""
        name = self.source_name
        plain = slugify(name)[:40] if name.isascii() else ""
        made = f"{self.require_jurisdiction().code}-{plain or hashlib.sha256(name.encode()).hexdigest()[:8]}"
        return str(self.options.get("slug") or made)

    def wants(self, code: str) -> bool:
        """Whether rows of this ward or municipality were asked for."""
        if self.actor.officer and not self.actor.officer.may_write(code):
            return False
        asked = self.options.get("only") or (self.jurisdiction and self.jurisdiction.codes)
        return not asked or any(each in asked for each in (code, codes.parent_of(code), code[:2]))

    def rows(
        self,
        columns: Sequence[Column],
        understand: Callable[[Row], T | None],
        survey: Callable[[Table], None] | None = None,
    ) -> Iterator[T]:
        """Each row as `understand` reads it. It returns None to pass a row over, or raises BadValue.

        `survey` is shown the table before its first row.
        """
        reading = ReadOptions(
            prefecture=self.jurisdiction.lineage[-1] if self.jurisdiction else None,
            **{
                key: self.options[key]
                for key in ("columns", "crs", "encoding", "sheet")
                if key in self.options
            },
        )
        read = self.report.read
        repaired = []
        used = 0
        rejected = len(self.report.rejected)
        with open_table(self.path, columns, reading) as table:
            self.report.headers = table.headers
            self.report.columns = {column.key: None for column in columns} | table.matched
            used_headers = {*table.matched.values(), *table.position_headers}
            self.report.unused_columns = [each for each in table.headers if each not in used_headers]
            if survey:
                survey(table)
            for row in table:
                self.report.read += 1
                try:
                    if row.problem:
                        raise BadValue(row.problem)
                    understood = understand(row)
                except BadValue as error:
                    self.report.rejected.append(Rejection(table.name, row.number, str(error)))
                    continue
                if understood is None:
                    self.report.skipped += 1
                    continue
                repaired += [row.number] if row.repaired else []
                used += 1
                yield understood
            self.report.warnings += table.warnings
        if repaired:
            self.warn(
                f"{len(repaired)} invalid polygons were repaired (rows {some(repaired)}).",
                f"形に誤りのある図形 {len(repaired)} 件を修復しました（{some(repaired)} 行目）。",
            )
        if self.report.read == read:
            raise self.bad_file(
                "It has only a header, and no rows.", "見出しだけで、データの行がありません。"
            )
        if not used and len(self.report.rejected) == rejected:
            raise self.bad_file(
                "It has no rows for the jurisdictions asked for.", "対象となる行がありません。"
            )

    def warn(self, en: str, ja: str) -> None:
        self.report.warnings.append(f"{self.path.name}: {say(en, ja)}")

    def bad_file(self, en: str, ja: str) -> BadFile:
        return BadFile.at(self.path, en, ja)

    def show(self, **understood: Any) -> None:
        if len(self.report.preview) < PREVIEW_ROWS:
            self.report.preview.append(understood)

    def source_key(self, name: str | None = None) -> str:
        """A source with a `name` is shared by all governments."""
        owner = self.jurisdiction.code if self.jurisdiction and not name else ""
        return f"{self.report.kind}:{owner}:{name or self.source_name}"

    def source(self, name: str | None = None, **defaults: str) -> Source:
        """The file's source. What the user says wins over what is stored, and that over the defaults."""
        key = self.source_key(name)
        source = Source.objects.filter(key=key).first()
        source = source or Source(key=key, **{"title": self.path.name, **defaults})
        told: dict[str, Any] = {
            key: self.options[key]
            for key in ("title", "credit", "date", "accuracy", "note")
            if key in self.options
        }
        told |= {"fictional": True} if self.options["fictional"] else {}
        if told and self.actor.officer and name:
            told = {}
            self.warn(
                "Its source is shared with other governments, so its description is left as it is.",
                "他の団体と共通の出典のため、出典の記載は変更しません。",
            )
        if self._assign(source, told) or not source.pk:
            source.save()
        return source

    def store(self, record: Model, values: Mapping[str, Any], new: bool = False) -> bool:
        """Give a record these values and count it. Says whether it needs saving."""
        self.actor.require(change_log.owner(record))
        changed = assign(record, values) if new else self._assign(record, values)
        self.actor.require(change_log.owner(record))
        for value in values.values() if self.actor.officer else ():
            if isinstance(value, MultiPolygon):
                permissions.require_touching(change_log.owner(record), value)
        if new or record._state.adding:
            self.report.created += 1
        elif changed:
            self.report.updated += 1
        else:
            self.report.unchanged += 1
        return changed or record._state.adding

    def remove(self, records: Iterable[Model]) -> None:
        """Count and log records that the importer is about to delete."""
        for record in records:
            self.actor.require(change_log.owner(record))
            self.report.removed += 1
            self.changes.append(change_log.entry(self.actor, record, change_log.state(record), None))

    def _assign(self, record: Model, values: Mapping[str, Any]) -> bool:
        before = change_log.values(record, *values)
        changed = assign(record, values)
        if changed and not record._state.adding:
            self.changes.append(change_log.entry(self.actor, record, before, dict(values)))
        return changed


def _is_the_samples(kind: str, name: str) -> bool:
    """Or was, when a real file of this name was first imported."""
    renamed = Q(key__startswith=f"{kind}:") & (
        Q(key__endswith=f":{name}{OWN}") | Q(key__contains=f":{name}{OWN}:")
    )
    return Source.objects.filter(Q(key=f"{kind}::{name}", fictional=True) | renamed).exists()


@dataclass(frozen=True)
class Importer:
    run: Callable[[Job], None]
    options: type[Options] = Options
    # What the upload page calls it. Without one, it goes by its kind.
    label: Text | None = None
    # Only for a kind that writes nothing but records of the import's own jurisdiction.
    for_officers: bool = False
    # Its place in the upload page's menu, lowest first.
    menu_order: int = 1000


_importers: dict[str, Importer] = {}


def importer(
    kind: str, options: type[Options] = Options, **declared: Any
) -> Callable[[Callable[[Job], None]], Callable[[Job], None]]:
    """Declares a kind of import. `declared` holds the other fields of `Importer`."""

    def register(run: Callable[[Job], None]) -> Callable[[Job], None]:
        _importers[kind] = Importer(run, options, **declared)
        return run

    return register


def importers() -> dict[str, Importer]:
    autodiscover_modules("importers")
    return _importers


def may_import(account: Account, kind: str) -> bool:
    return account.admin or (kind in importers() and importers()[kind].for_officers)


def require_kind(account: Account, kind: str) -> None:
    if not may_import(account, kind):
        label = importers()[kind].label if kind in importers() else None
        raise PermissionDenied(
            say(
                f"Only an administrator may import {kind}: it affects every jurisdiction.",
                f"「{label or kind}」は他の団体にも影響するため、管理者だけが取り込めます。",
            )
        )


def import_files(
    kind: str,
    paths: Sequence[Path],
    given: Mapping[str, Any] = {},
    dry_run: bool = False,
    actor: Actor = COMMAND_LINE,
) -> Report:
    """Import the files together, or leave everything as it was."""
    chosen = importers()[kind]
    report = Report(kind)
    written = list[str]()
    if officer := actor.officer:
        require_kind(officer, kind)
        given = {**given, "jurisdiction": given.get("jurisdiction") or officer.jurisdiction_id}
    chosen.options.refuse_strangers(given, kind)
    keep = False
    with storage.needing_room(settings.TAKADAI_HOME), transaction.atomic():
        take_turn()
        try:
            options = chosen.options.check(given)
            if officer:
                permissions.require_options(officer, options)
            jobs = [Job(path, options, report, written, actor) for path in paths]
            for job in jobs:
                chosen.run(job)
            wanted = not dry_run and (not report.rejected or options["skip_bad_rows"])
            if wanted and jobs:
                _log(jobs)
            keep = wanted
        finally:
            # Within the turn, or the next import might count on a file that is about to go.
            for name in [] if keep else written:
                storage.remove(name)
        transaction.set_rollback(not keep)
    report.applied = keep
    return report


def _log(jobs: Sequence[Job]) -> None:
    """An entry for each record updated or removed, and one for the whole."""
    first = jobs[0]
    whole = Change(
        who=first.actor.name,
        route=first.actor.route,
        action="import",
        jurisdiction=first.jurisdiction.code if first.jurisdiction else "",
        kind=first.report.kind,
        name=", ".join(job.path.name for job in jobs),
        after={
            key: getattr(first.report, key) for key in ("read", "created", "updated", "unchanged", "removed")
        },
    )
    changes = [*(change for job in jobs for change in job.changes), whole]
    if first.options["fictional"] and not first.actor.account:
        # The sample's towns, terrain and roads name no government, but are the sample's all the same.
        for change in changes:
            change.jurisdiction = change.jurisdiction or codes.FICTIONAL_PREFECTURE
    Change.objects.bulk_create(changes, 1000)


def take_turn() -> None:
    """Wait for other writers of map data, each of which derives facts from what the others wrote."""
    Lock.IMPORT.take()


def assign(record: Model, values: Mapping[str, Any]) -> bool:
    """Set a record's fields, and say whether any changed."""
    changed = {name: value for name, value in values.items() if getattr(record, name, None) != value}
    for name, value in changed.items():
        setattr(record, name, value)
    return bool(changed)


def polygon_of(row: Row) -> shapely.MultiPolygon:
    outline = shapes.polygons(row.geometry) if row.geometry is not None else None
    if outline is None or outline.is_empty:
        raise BadValue(say("It has no polygon.", "範囲の図形（ポリゴン）がありません。"))
    return outline


def some(items: Sequence[Any], most: int = 8) -> str:
    return ", ".join(map(str, items[:most])) + (", …" if len(items) > most else "")
