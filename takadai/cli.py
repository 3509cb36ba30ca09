"""The `takadai` command: Django's management commands, with the database running around them."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from types import FrameType

import django
import psycopg
from django.conf import settings
from django.core.management import execute_from_command_line, get_commands, load_command_class
from django.db import Error, OperationalError, connection, connections

from geo import storage
from geo.errors import SetupError, TakadaiError
from geo.text import language, say
from takadai.backups.upgrade import back_up_if_behind, migrate, refuse_newer
from takadai.processes.postgres_cluster import Cluster

# These must see the schema as it is.
SCHEMA_COMMANDS = {
    "migrate",
    "makemigrations",
    "showmigrations",
    "sqlmigrate",
    "dbshell",
    "backup",
    "restore",
}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "takadai.settings")
    locale = os.environ.get("LC_ALL") or os.environ.get("LANG", "")
    language.set("ja" if locale.startswith("ja") else "en")
    for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(stop, _interrupt)
    try:
        django.setup()
        _dispatch(sys.argv[1:])
    except TakadaiError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (Error, psycopg.Error, OSError) as error:
        if os.environ.get("TAKADAI_DEBUG") == "1":
            raise
        sys.exit(_explained(error))


def _explained(error: Exception) -> str:
    cause = str(error).strip().partition("\n")[0]
    if not isinstance(error, OSError):
        return say(f"The database failed: {cause}", f"データベースでエラーが起きました: {cause}")
    if error.errno in storage.NO_ROOM:
        return say(
            f"The disk is full: {cause}. Make room and try again.",
            f"ディスクに空きがありません: {cause}。空きを作ってやり直してください。",
        )
    return say(f"The system refused: {cause}", f"システムのエラーです: {cause}")


def _dispatch(arguments: list[str]) -> None:
    if arguments in ([], ["help"], ["-h"], ["--help"]):
        print(_overview())
        return
    needs_database = arguments[0] in get_commands() and not {"-h", "--help"} & set(arguments)
    with database(migrated=arguments[0] not in SCHEMA_COMMANDS) if needs_database else nullcontext():
        if needs_database and arguments[0] == "migrate" and not {"--plan", "--check"} & set(arguments):
            refuse_newer()
            back_up_if_behind()
        execute_from_command_line(["takadai", *arguments])


def _overview() -> str:
    ours = sorted(name for name, app in get_commands().items() if app == "takadai")
    lines = [f"  {name:<10}{load_command_class('takadai', name).help}" for name in ours]
    closing = (
        "`takadai COMMAND --help` tells more. Django's own commands work too: `takadai help --commands`."
    )
    return "\n".join(["usage: takadai COMMAND ...", "", *lines, "", closing])


@contextmanager
def database(migrated: bool = True) -> Iterator[None]:
    """A running database: the private cluster, unless DATABASE_URL names another."""
    with nullcontext() if os.environ.get("DATABASE_URL") else Cluster(settings.TAKADAI_HOME).running():
        try:
            try:
                connection.ensure_connection()
            except OperationalError as error:
                raise SetupError(f"The database cannot be reached: {str(error).splitlines()[0]}") from None
            if migrated:
                migrate()
            yield
        finally:
            connections.close_all()


def _interrupt(number: int, frame: FrameType | None) -> None:
    raise KeyboardInterrupt
