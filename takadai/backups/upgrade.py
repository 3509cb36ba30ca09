"""Migrates a database to this release, after backing it up if it holds data."""

import sys

from django.conf import settings
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from geo.db.locks import Lock
from geo.errors import SetupError, TakadaiError
from geo.text import say
from takadai.backups import create as backups
from takadai.backups import schema


def migrate() -> None:
    refuse_newer()
    if is_behind():
        with Lock.MIGRATION.held():
            back_up_if_behind()
            apply_migrations()


def refuse_newer() -> None:
    if newer := schema.unknown(schema.applied_migrations()):
        raise SetupError(
            say(
                f"The database was made by a Takadai newer than this one ({settings.RELEASE}): it has {newer[0]}. "
                "Upgrade, or go back to an earlier backup with `takadai restore FILE --replace`.",
                f"データベースは、この版（{settings.RELEASE}）より新しい Takadai のものです（{newer[0]}）。"
                "更新するか、takadai restore FILE --replace で以前のバックアップに戻してください。",
            )
        )


def is_behind() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def back_up_if_behind() -> None:
    if not (is_behind() and schema.holds_data()):
        return
    path = backups.fresh_path(f"before-{settings.RELEASE}")
    print(
        say(
            f"Backing up to {path} before upgrading the database.",
            f"データベースの更新前に {path} へバックアップします。",
        ),
        file=sys.stderr,
    )
    try:
        manifest = backups.make(path)
    except TakadaiError as error:
        outcome = say(
            "The backup failed, so the database was not upgraded.",
            "バックアップに失敗したため、データベースは更新していません。",
        )
        raise SetupError(f"{error}\n{outcome}") from None
    if manifest.missing:
        print(backups.lacking(manifest), file=sys.stderr)


def apply_migrations() -> None:
    enable_postgis()
    call_command("migrate", verbosity=0, skip_checks=True)


def enable_postgis() -> None:
    try:
        connection.prepare_database()
    except DatabaseError as error:
        raise SetupError(
            f"PostGIS cannot be enabled: {str(error).splitlines()[0]}. "
            "Have the database's administrator install it and run CREATE EXTENSION postgis."
        ) from None
