"""PostgreSQL's client programs, run against the database that Django is using."""

import os
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from django.db import connection
from psycopg.conninfo import make_conninfo

from geo.errors import SetupError
from geo.text import say

SECRETS = {"password", "sslpassword"}


def connecting() -> list[str]:
    """Anyone on the machine can read a command line, so the password goes by the environment."""
    given = connection.get_connection_params().items()
    plain = {
        key: value for key, value in given if (isinstance(value, str) or key == "port") and key not in SECRETS
    }
    return ["--no-password", "--dbname", make_conninfo(**plain)]


@contextmanager
def running(
    name: str, *arguments: str, stdout: int | IO[bytes], stdin: int = subprocess.DEVNULL
) -> Iterator[subprocess.Popen[bytes]]:
    """Waits for it at the end, and raises its complaint if it failed."""
    password = connection.settings_dict["PASSWORD"]
    with tempfile.TemporaryFile() as complaints:
        process = subprocess.Popen(
            [_find(name), *arguments],
            env=os.environ | ({"PGPASSWORD": password} if password else {}),
            stderr=complaints,
            stdin=stdin,
            stdout=stdout,
        )
        cut_off = False
        try:
            yield process
        except BrokenPipeError:
            cut_off = True
        except BaseException:
            process.kill()
            raise
        finally:
            for stream in filter(None, (process.stdin, process.stdout)):
                with suppress(BrokenPipeError):
                    stream.close()
            process.wait()
        if process.returncode or cut_off:
            complaints.seek(0)
            if process.returncode == -signal.SIGPIPE:
                # The program that it was writing to has ended, and knows why.
                raise BrokenPipeError
            said = " ".join(complaints.read(600).decode(errors="replace").split()) or process.returncode
            raise SetupError(say(f"{name} failed: {said}", f"{name} が失敗しました: {said}"))


def _find(name: str) -> str:
    """Of the server's version if that is installed, else the next newer: an older one refuses the server."""
    server = connection.pg_version // 10000  # type: ignore[attr-defined]
    installed = {
        float(path.parents[1].name): path for path in Path("/usr/lib/postgresql").glob(f"*/bin/{name}")
    }
    if fitting := [version for version in installed if version >= server]:
        return str(installed[min(fitting)])
    if found := shutil.which(name):
        return found
    raise SetupError(
        say(
            f"{name} is not installed. Install the client programs of PostgreSQL {server} (postgresql-client-{server}).",
            f"{name} がありません。PostgreSQL {server} のクライアント（postgresql-client-{server}）をインストールしてください。",
        )
    )
