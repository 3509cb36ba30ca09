"""Shared benchmark helpers: a separate installation loaded with the real data, a server and timers."""

import http.client
import os
import socket
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django

from takadai import paths

HOME = Path(os.environ.get("TAKADAI_BENCHMARK_HOME") or paths.home() / "benchmarks").resolve()


def data_folder() -> Path:
    return paths.data_folder() or sys.exit("The benchmarks need the real data folder. Set TAKADAI_DATA.")


@contextmanager
def installation(name: str = "regions", load: bool = True) -> Iterator[None]:
    """Apart from the user's own data, and kept between runs."""
    data_folder()
    os.environ.pop("DATABASE_URL", None)
    os.environ.update(TAKADAI_HOME=str(HOME / name), DJANGO_SETTINGS_MODULE="takadai.settings")
    django.setup()
    from rich.console import Console

    from takadai import cli, regions

    with cli.database():
        if load:
            regions.load_defaults(Console(stderr=True, markup=False))
        yield


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


@contextmanager
def server(workers: int = 1) -> Iterator[str]:
    from takadai.processes import webserver

    with webserver.running("127.0.0.1", port := free_port(), workers):
        yield f"http://127.0.0.1:{port}"


def getter(url: str) -> Callable[[str], bytes]:
    """GET over one kept-alive connection."""
    connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=300)

    def get(path: str) -> bytes:
        connection.request("GET", path)
        response = connection.getresponse()
        body = response.read()
        if response.status not in (200, 204):
            sys.exit(f"{url}{path} answered {response.status}: {body[:300]!r}")
        return body

    return get


def median_s(work: Callable[[], Any], runs: int) -> float:
    """After one run that warms caches."""
    work()
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)
