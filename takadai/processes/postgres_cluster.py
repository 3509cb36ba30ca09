"""The private PostgreSQL cluster under TAKADAI_HOME, reached by a Unix socket only."""

import fcntl
import hashlib
import os
import pwd
import shutil
import signal
import stat
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psycopg

from geo.errors import SetupError

ROLE = DATABASE = "takadai"
PATIENCE_S = 120
TUNING = {
    "listen_addresses": "",
    "shared_buffers": "256MB",
    "work_mem": "32MB",
    "max_wal_size": "2GB",
    "random_page_cost": "1.1",
    # PostGIS functions look so costly to the planner that it would compile even a look-up.
    "jit": "off",
    "max_connections": "200",
    # A failed statement may hold a resident's position.
    "log_min_error_statement": "panic",
    "log_error_verbosity": "terse",
}


def find_binaries(version: str | None = None) -> Path:
    """The bin folder of the newest PostgreSQL that has PostGIS, or of the version that made a cluster."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin"), key=lambda path: -float(path.parent.name))
    for folder in debian:
        control = Path("/usr/share/postgresql", folder.parent.name, "extension", "postgis.control")
        if control.exists() and version in (None, folder.parent.name):
            return folder
    if not debian and (initdb := shutil.which("initdb")):
        return Path(initdb).resolve().parent
    raise SetupError(
        f"PostgreSQL {version + ' ' if version else ''}with PostGIS is not installed. Install it "
        "(./run does so on Debian and Ubuntu), or set DATABASE_URL to a server that has PostGIS."
    )


@dataclass(frozen=True)
class Cluster:
    home: Path

    @property
    def folder(self) -> Path:
        return self.home / "postgres"

    @property
    def log(self) -> Path:
        return self.home / "postgres.log"

    @property
    def socket_folder(self) -> Path:
        """Outside the home, whose path may be longer than a socket's can be."""
        digest = hashlib.sha256(os.fsencode(self.home)).hexdigest()[:12]
        return Path("/tmp", f"takadai-{os.geteuid()}-{digest}")

    def connect(self, database: str = "postgres") -> psycopg.Connection[Any]:
        return psycopg.connect(
            host=str(self.socket_folder), port=5432, user=ROLE, dbname=database, autocommit=True
        )

    @contextmanager
    def running(self) -> Iterator[None]:
        """Share the cluster with other Takadai processes: the first starts it and the last stops it."""
        with (self.home / "postgres.users").open("a") as users:
            try:
                with self._turn():
                    fcntl.flock(users, fcntl.LOCK_SH)
                    self._start()
                yield
            finally:
                with self._turn():
                    try:
                        fcntl.flock(users, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    except BlockingIOError:
                        pass
                    else:
                        self._stop()
                    fcntl.flock(users, fcntl.LOCK_UN)

    def revive(self) -> None:
        """Start it again if it has died. This does not wait for its recovery, which may be long."""
        if self._pid():
            return
        with self._turn():
            if self._pid() is None:
                self._claim_socket_folder()
                server = self._launch()
                while server.poll() is None and self._pid() is None:
                    time.sleep(0.02)

    @contextmanager
    def _turn(self) -> Iterator[None]:
        with (self.home / "postgres.lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    def _start(self) -> None:
        if not self.folder.exists():
            self._create()
        self._claim_socket_folder()
        deadline = time.monotonic() + PATIENCE_S
        server = None
        launches = 0
        while not self._answers():
            if (server is None or server.poll() is not None) and self._pid() is None:
                # After a kill, the old server's children take a moment to let go of its memory.
                if launches == 10:
                    raise self._failure("PostgreSQL did not start")
                time.sleep(0.1 * launches)
                server = self._launch()
                launches = launches + 1
            if time.monotonic() > deadline:
                raise self._failure(f"PostgreSQL did not answer within {PATIENCE_S} s")
            time.sleep(0.05)
        with self.connect() as connection:
            if not connection.execute("SELECT FROM pg_database WHERE datname = %s", [DATABASE]).rowcount:
                connection.execute(f"CREATE DATABASE {DATABASE}")

    def _create(self) -> None:
        """Made under another name, so that an interrupted start never leaves half a cluster."""
        binaries = find_binaries()
        for abandoned in self.home.glob("postgres-new-*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        draft = Path(tempfile.mkdtemp(prefix="postgres-new-", dir=self.home))
        _hand_over(draft)
        options = ["-U", ROLE, "--encoding=UTF8", "--locale=C", "--auth-local=trust", "--auth-host=reject"]
        if self._spawn(binaries / "initdb", draft, options).wait():
            raise self._failure("PostgreSQL could not create its cluster")
        draft.rename(self.folder)

    def _launch(self) -> subprocess.Popen[bytes]:
        # No server is alive, but PostgreSQL would believe any process that now has its number.
        (self.folder / "postmaster.pid").unlink(missing_ok=True)
        (self.socket_folder / ".s.PGSQL.5432.lock").unlink(missing_ok=True)
        binaries = find_binaries((self.folder / "PG_VERSION").read_text().strip())
        settings = {**TUNING, "unix_socket_directories": self.socket_folder, "port": 5432}
        options = [f"--{name}={value}" for name, value in settings.items()]
        return self._spawn(binaries / "postgres", self.folder, options)

    def _spawn(self, program: Path, folder: Path, options: list[str]) -> subprocess.Popen[bytes]:
        """Run a server program in its own session, where Ctrl-C does not reach it."""
        handle = os.open(folder, os.O_RDONLY)
        target = str(folder)
        identity = dict[str, Any]()
        if os.geteuid() == 0:
            # The server's account may be unable to walk to the folder (under /root, say), but
            # it can reach it through a descriptor, with no parent's permissions loosened.
            target = f"/proc/self/fd/{handle}/."
            owner = _owner()
            identity = {"user": owner.pw_uid, "group": owner.pw_gid, "extra_groups": [], "pass_fds": [handle]}
        try:
            with self.log.open("ab") as log:
                return subprocess.Popen(
                    [program, "-D", target, *options],
                    cwd="/",
                    env={"PATH": os.defpath, "LC_ALL": "C"},
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                    **identity,
                )
        finally:
            os.close(handle)

    def _claim_socket_folder(self) -> None:
        self.socket_folder.mkdir(mode=0o700, exist_ok=True)
        found = self.socket_folder.lstat()
        ours = found.st_uid in (os.geteuid(), _owner().pw_uid)
        if not (ours and stat.S_ISDIR(found.st_mode)) or found.st_mode & 0o077:
            raise SetupError(
                f"{self.socket_folder} is not private to this account. Remove it and start again."
            )
        _hand_over(self.socket_folder)

    def _answers(self) -> bool:
        try:
            self.connect().close()
        except psycopg.OperationalError:
            return False
        return True

    def _pid(self) -> int | None:
        """The server's process, if it is alive."""
        try:
            pid = int((self.folder / "postmaster.pid").read_text().split("\n")[0])
        except (OSError, ValueError):
            return None
        # Its arguments name our socket; a dead process's, or a stranger's, do not.
        try:
            if Path("/proc/self").exists():
                arguments = Path(f"/proc/{pid}/cmdline").read_bytes()
            else:
                arguments = subprocess.check_output(["ps", "-ww", "-o", "args=", "-p", str(pid)])
        except (OSError, subprocess.CalledProcessError):
            return None
        return pid if os.fsencode(self.socket_folder) in arguments else None

    def _stop(self) -> None:
        if pid := self._pid():
            os.kill(pid, signal.SIGINT)
            deadline = time.monotonic() + PATIENCE_S
            while self._pid() and time.monotonic() < deadline:
                time.sleep(0.05)
        if not self._pid():
            shutil.rmtree(self.socket_folder, ignore_errors=True)

    def _failure(self, what: str) -> SetupError:
        tail = self.log.read_text(errors="replace").splitlines()[-5:] if self.log.exists() else []
        return SetupError("\n".join([f"{what}. The end of {self.log}:", *tail]))


def _owner() -> pwd.struct_passwd:
    """The account that the server runs as. PostgreSQL refuses root."""
    if os.geteuid() != 0:
        return pwd.getpwuid(os.geteuid())
    try:
        return pwd.getpwnam("postgres")
    except KeyError:
        return pwd.getpwnam("nobody")


def _hand_over(folder: Path) -> None:
    if os.geteuid() == 0:
        os.chown(folder, _owner().pw_uid, _owner().pw_gid)
