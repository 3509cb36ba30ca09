"""Settings that are worked out from the machine and from environment variables."""

import math
import os
import secrets
import tempfile
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict

from geo.errors import SetupError
from takadai.processes import postgres_cluster

# A database server that loses its power says nothing, and must not be waited for.
NOTICE_SILENCE = {
    "connect_timeout": 3,
    "tcp_user_timeout": 5000,
    "keepalives_idle": 3,
    "keepalives_interval": 1,
}


def bundled_library(package: str, library: str) -> str | None:
    """A shared library inside a wheel, so that GeoDjango needs none from the system."""
    folder = Path(import_module(package).__path__[0])
    found = [*folder.with_name(f"{package}.libs").glob(f"{library}-*"), *folder.glob(f".dylibs/{library}.*")]
    return str(found[0]) if found else None


def databases(home: Path) -> dict[str, dict[str, Any]]:
    """DATABASE_URL if it is set, else the private cluster; and the replicas."""
    private = {
        "host": str(postgres_cluster.Cluster(home).socket_folder),
        "port": 5432,
        "user": postgres_cluster.ROLE,
        "dbname": postgres_cluster.DATABASE,
    }
    url = os.environ.get("DATABASE_URL")
    return {"default": _database(_parts("DATABASE_URL", url) if url else private)} | {
        f"replica{number}": _database(_parts("TAKADAI_REPLICAS", each))
        for number, each in enumerate(os.environ.get("TAKADAI_REPLICAS", "").split(), 1)
    }


def _parts(name: str, url: str) -> dict[str, Any]:
    with suppress(psycopg.ProgrammingError):
        if "dbname" in (parts := conninfo_to_dict(url.replace("postgis://", "postgresql://", 1))):
            return parts
    raise SetupError(f"{name} must look like postgresql://user:password@host:5432/database.")


def _database(parts: dict[str, Any]) -> dict[str, Any]:
    return {
        "ENGINE": "django.contrib.gis.db.backends.postgis",
        "NAME": parts.pop("dbname"),
        **{name.upper(): parts.pop(name, "") for name in ("user", "password", "host", "port")},
        "OPTIONS": {"prepare_threshold": 2, **NOTICE_SILENCE, **parts},
        "CONN_MAX_AGE": None,
        "CONN_HEALTH_CHECKS": True,
    }


def prepare_home(home: Path) -> Path:
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise SetupError(f"TAKADAI_HOME ({home}) cannot be made: {error.strerror}.") from None
    if not os.access(home, os.W_OK):
        raise SetupError(f"TAKADAI_HOME ({home}) is not writable by this account.")
    return home


def secret_key(home: Path) -> str:
    """Made once for each installation."""
    path = home / "secret"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=home) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.fsync(draft.fileno())
            with suppress(FileExistsError):
                path.hardlink_to(draft.name)
    return path.read_text()


def words(name: str, default: str = "") -> list[str]:
    return os.environ.get(name, default).replace(",", " ").split()


def number(name: str, default: float) -> float:
    try:
        value = float(os.environ.get(name, default))
    except ValueError:
        value = math.nan
    if not value >= 0:
        raise SetupError(f"{name} must be a number, and not negative.")
    return value
