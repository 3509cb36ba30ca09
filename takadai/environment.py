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
from takadai import cluster


def bundled_library(package: str, library: str) -> str | None:
    """A shared library inside a wheel, so that GeoDjango needs none from the system."""
    folder = Path(import_module(package).__path__[0])
    found = [*folder.with_name(f"{package}.libs").glob(f"{library}-*"), *folder.glob(f".dylibs/{library}.*")]
    return str(found[0]) if found else None


def database(home: Path) -> dict[str, Any]:
    """DATABASE_URL if it is set, else the private cluster."""
    parts: dict[str, Any] = {
        "host": str(cluster.Cluster(home).socket_folder),
        "port": 5432,
        "user": cluster.ROLE,
        "dbname": cluster.DATABASE,
    }
    if url := os.environ.get("DATABASE_URL"):
        try:
            parts = conninfo_to_dict(url.replace("postgis://", "postgresql://", 1))
        except psycopg.ProgrammingError:
            parts = {}
        if "dbname" not in parts:
            raise SetupError("DATABASE_URL must look like postgresql://user:password@host:5432/database.")
    return {
        "ENGINE": "django.contrib.gis.db.backends.postgis",
        "NAME": parts.pop("dbname"),
        **{name.upper(): parts.pop(name, "") for name in ("user", "password", "host", "port")},
        "OPTIONS": {"prepare_threshold": 2, **parts},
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
