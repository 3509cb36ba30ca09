"""Restores a backup in place of all of an installation's data.

A restore that fails leaves the installation as it was.
"""

import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from subprocess import PIPE
from typing import IO

from django.conf import settings
from django.db import Error

from geo import storage
from geo.db import sql
from geo.db.locks import Lock
from geo.errors import BadFile, Conflict, SetupError
from geo.text import say
from takadai.backups import archive, pg_tools, schema, upgrade
from takadai.backups import create as backups
from takadai.backups.archive import Archive, Manifest

# It lets go and tries again sooner than a deadlock would be declared, so that no request is killed for it.
LOCK = """
    DO $$ BEGIN
        SET LOCAL lock_timeout = '200ms';
        FOR attempt IN 1..200 LOOP
            BEGIN
                LOCK TABLE {tables} IN {mode} MODE;
                SET LOCAL lock_timeout = 0;
                RETURN;
            EXCEPTION WHEN lock_not_available OR deadlock_detected THEN
                PERFORM pg_sleep(0.1);
            END;
        END LOOP;
        RAISE 'The database stayed busy for a minute. Stop what is using it, and try again.';
    END $$;
"""
# Everything in the schema but what an extension owns. Dropping the schema itself would take PostGIS with it.
CLEAR = """
    DO $$ DECLARE statement text; BEGIN
        FOR statement IN
            SELECT format('DROP %s IF EXISTS %s CASCADE', replace(object.type, 'composite ', ''), object.identity)
            FROM pg_depend member, pg_identify_object(classid, objid, 0) object
            WHERE refclassid = 'pg_namespace'::regclass AND refobjid = quote_ident(current_schema())::regnamespace
              AND classid IN ('pg_class'::regclass, 'pg_proc'::regclass, 'pg_type'::regclass)
              AND NOT EXISTS (
                  SELECT FROM pg_depend WHERE (classid, objid, deptype) = (member.classid, member.objid, 'e'))
            ORDER BY object.type = 'sequence'
        LOOP
            EXECUTE statement;
        END LOOP;
    END $$;
"""
# Views and foreign keys of other schemas. They would go with our tables, and no backup has them.
DEPENDANTS = """
    SELECT theirs.oid::regclass::text AS name FROM pg_depend
    JOIN pg_class ours ON refclassid = 'pg_class'::regclass AND ours.oid = refobjid
    LEFT JOIN pg_rewrite rule ON classid = 'pg_rewrite'::regclass AND rule.oid = objid
    LEFT JOIN pg_constraint link ON classid = 'pg_constraint'::regclass AND link.oid = objid
    JOIN pg_class theirs ON theirs.oid = coalesce(rule.ev_class, link.conrelid)
    WHERE ours.oid = ANY(%(tables)s::regclass[]) AND theirs.relnamespace <> ours.relnamespace
"""
# A version must never come round again: what was cached under it may have seen the write that ended it.
RENEW_VERSIONS = """
    RESET search_path;
    DO $$ BEGIN
        IF to_regclass('geo_revision') IS NOT NULL THEN
            DELETE FROM geo_revision;
            INSERT INTO geo_revision (relation)
            SELECT relname FROM pg_trigger JOIN pg_class ON pg_class.oid = tgrelid WHERE tgfoid = to_regproc('geo_revise');
        END IF;
    END $$;
"""


def restore(path: Path, replace: bool, tell: Callable[[str], None]) -> Manifest:
    with (
        archive.reading(path) as backup,
        Lock.MIGRATION.held(),
        Lock.REMOVAL.held(shared=True),
        Lock.IMPORT.held(),
    ):
        _require_fit(path, backup.manifest)
        _require_consent(replace)
        upgrade.enable_postgis()
        earlier = None
        with _files_stored(backup):
            with _writers_held() as script:
                # Asked again now that nobody can write, so that nothing falls between this backup and the restore.
                if _require_consent(replace):
                    backups.make(earlier := backups.fresh_path("before-restore"))
                    tell(
                        say(
                            f"What was here is kept in {earlier}.",
                            f"これまでのデータは {earlier} に保存しました。",
                        )
                    )
                _replace(script, backup)
            try:
                if upgrade.is_behind():
                    upgrade.apply_migrations()
            except BaseException:
                _go_back(earlier)
                raise
        if tables := ", ".join(schema.tables().values()):
            sql.execute(f"ANALYZE {tables}")
        return backup.manifest


def _require_fit(path: Path, manifest: Manifest) -> None:
    if schema.unknown(manifest.migrations) or _numbers(manifest.release) > _numbers(settings.RELEASE):
        raise archive.from_the_future(path, manifest.release)
    if manifest.schema != schema.name():
        raise BadFile(
            say(
                f"{path} is of the schema {manifest.schema}. Put that first in the database's search_path.",
                f"{path} はスキーマ {manifest.schema} のものです。データベースの search_path の先頭に指定してください。",
            )
        )
    if found := sql.rows(DEPENDANTS, {"tables": list(schema.tables().values())}):
        raise SetupError(
            say(
                f"{found[0]['name']} depends on Takadai's tables, and a restore would lose it. Drop it first.",
                f"{found[0]['name']} は Takadai のテーブルに依存しており、復元すると失われます。先に削除してください。",
            )
        )


def _numbers(release: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d{1,9}", release)[:3]]


def _require_consent(replace: bool) -> bool:
    """Says whether there is data to replace."""
    if (held := schema.holds_data()) and not replace:
        raise Conflict(
            say(
                "This installation holds data. Pass --replace to back it up and then replace it.",
                "すでにデータがあります。--replace を指定すると、バックアップしてから置き換えます。",
            )
        )
    return held


@contextmanager
def _files_stored(backup: Archive) -> Iterator[None]:
    """Before the rows that name them. One that is there already is written again, which mends it."""
    added = set()
    try:
        for name in backup.files:
            if not storage.exists(name):
                added.add(name)
            with backup.members.open(name) as file:
                storage.put(name, file)
        yield
    except BaseException:
        with suppress(Error):
            for name in added - schema.named_files():
                storage.remove(name)
        raise


@contextmanager
def _writers_held() -> Iterator[IO[bytes]]:
    """A transaction in psql. However this process ends, only reaching the last line commits it."""
    options = ["--no-psqlrc", "--quiet", "--no-align", "--tuples-only", "--set=ON_ERROR_STOP=1"]
    with pg_tools.running("psql", *pg_tools.connecting(), *options, stdin=PIPE, stdout=PIPE) as psql:
        assert psql.stdin and psql.stdout
        patience = "SET statement_timeout = 0; SET idle_in_transaction_session_timeout = 0;"
        _send(
            psql.stdin,
            f"{patience} SET client_min_messages = error; BEGIN; {_lock('EXCLUSIVE')} SELECT 'held';",
        )
        if not psql.stdout.readline():
            raise BrokenPipeError
        _send(psql.stdin, r"\o /dev/null")
        yield psql.stdin
        _send(psql.stdin, "COMMIT;")


def _replace(script: IO[bytes], backup: Archive | None) -> None:
    _send(script, _lock("ACCESS EXCLUSIVE") + CLEAR)
    if backup:
        options = [
            f"--schema={backup.manifest.schema}",
            "--no-owner",
            "--no-privileges",
            "--no-tablespaces",
            "--file=-",
        ]
        with (
            pg_tools.running("pg_restore", *options, stdin=PIPE, stdout=script) as unpacking,
            backup.members.open(archive.DUMP) as dump,
        ):
            assert unpacking.stdin
            shutil.copyfileobj(dump, unpacking.stdin)
        _send(script, RENEW_VERSIONS)


def _go_back(earlier: Path | None) -> None:
    """Migrations cannot run inside psql's transaction, so their failure is undone by a second restore."""
    with archive.reading(earlier) if earlier else nullcontext() as backup, _writers_held() as script:
        _replace(script, backup)


def _lock(mode: str) -> str:
    tables = ", ".join(schema.tables().values())
    return LOCK.format(tables=tables, mode=mode) if tables else ""


def _send(script: IO[bytes], statements: str) -> None:
    script.write(f"{statements}\n".encode())
    script.flush()
