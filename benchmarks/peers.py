"""Installs tipg and pygeoapi apart from the project, and runs them on its database for benchmarks."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

from django.db import connection

from benchmarks import common

PACKAGES = {
    "tipg": ["tipg==1.6.1", "uvicorn[standard]==0.58.0"],
    "pygeoapi": ["pygeoapi==0.21.0", "psycopg2-binary", "geoalchemy2==0.21.0", "gunicorn==27.0.1"],
}


def installed(name: str) -> Path:
    """The bin folder of its own environment."""
    folder = common.HOME / "peers" / name
    if not (folder / "installed").exists():
        print(f"Installing {name} ...", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", "--clear", folder], check=True)
        subprocess.run([folder / "bin" / "pip", "install", "--quiet", *PACKAGES[name]], check=True)
        (folder / "installed").touch()
    return folder / "bin"


@contextmanager
def _serving(command: list[str | Path], port: int, environment: dict[str, str]) -> Iterator[str]:
    url = f"http://127.0.0.1:{port}"
    process = subprocess.Popen(command, env=os.environ | environment)
    try:
        for _ in range(600):
            with suppress(OSError):
                common.getter(url)("/conformance?f=json")
                break
            time.sleep(0.1)
        yield url
    finally:
        process.terminate()
        process.wait()


@contextmanager
def tipg(workers: int) -> Iterator[str]:
    database = connection.settings_dict
    port = common.free_port()
    environment = {
        "DATABASE_URL": f"postgresql://{database['USER']}@{quote(database['HOST'], safe='')}/{database['NAME']}",
        "TIPG_DB_TABLES": '["public.geo_town"]',
    }
    options = f"tipg.main:app --port {port} --workers {workers} --log-level warning --no-access-log"
    with _serving([installed("tipg") / "uvicorn", *options.split()], port, environment) as url:
        yield url


@contextmanager
def pygeoapi(workers: int, threads: int, properties: list[str]) -> Iterator[str]:
    database = connection.settings_dict
    port = common.free_port()
    programs = installed("pygeoapi")
    about = {"title": "towns", "description": "towns", "keywords": ["towns"]}
    url = f"http://127.0.0.1:{port}"
    provider = {
        "type": "feature",
        "name": "PostgreSQL",
        "data": {
            "host": database["HOST"],
            "port": 5432,
            "dbname": database["NAME"],
            "user": database["USER"],
            "password": "",
        },
        "table": "geo_town",
        "id_field": "code",
        "geom_field": "geom",
        "properties": properties,
    }
    configuration = {
        "server": {
            "url": url,
            "mimetype": "application/json",
            "encoding": "utf-8",
            "languages": ["en"],
            "limits": {"max_items": 10000},
        },
        "logging": {"level": "ERROR"},
        "metadata": {"identification": about},
        "resources": {
            "towns": {
                "type": "collection",
                **about,
                "extents": {"spatial": {"bbox": [122, 20, 154, 46]}},
                "providers": [provider],
            }
        },
    }
    files = {
        "PYGEOAPI_CONFIG": programs.parent / "config.yml",
        "PYGEOAPI_OPENAPI": programs.parent / "openapi.yml",
    }
    files["PYGEOAPI_CONFIG"].write_text(json.dumps(configuration))
    files["PYGEOAPI_OPENAPI"].write_text("{}")
    options = f"pygeoapi.flask_app:APP --bind 127.0.0.1:{port} --workers {workers} --threads {threads} --log-level warning"
    with _serving(
        [programs / "gunicorn", *options.split()], port, {name: str(path) for name, path in files.items()}
    ) as url:
        yield url
