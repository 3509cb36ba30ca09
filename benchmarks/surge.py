"""Five minutes of residents on 200 connections, while staff issue orders and imports run.

    python -m benchmarks.surge [--minutes 5]

It needs wrk. A bare Django view is then measured on the same server program, with the same connections.
"""

import argparse
import http.client
import itertools
import json
import os
import random
import re
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from benchmarks import common

CITY = "14203"
CONNECTIONS = 200
WORKERS = 2
ORDER_EVERY_S = 10
# wrk has one line of it for each request, which its connections take in turn.
SCRIPT = """
local paths, at = {{}}, 0
for line in io.lines("{paths}") do paths[#paths + 1] = line end
local headers = {{["Accept-Encoding"] = "gzip", ["Accept-Language"] = "ja"}}
request = function() at = at % #paths + 1; return wrk.format("GET", paths[at], headers) end
"""
BARE = """
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.http import JsonResponse
from django.urls import path

settings.configure(ROOT_URLCONF=__name__, ALLOWED_HOSTS=["*"])
urlpatterns = [path("", lambda request: JsonResponse({"results": []}))]
application = get_wsgi_application()
"""


def visits() -> list[str]:
    """Each resident opens the page, looks up their address and their route, and polls for 15 seconds."""
    from geo.addresses.models import AddressPoint

    homes = random.Random(1).sample(
        list(AddressPoint.objects.filter(code=CITY).exclude(number="").order_by("pk")), 2000
    )
    polls = [
        f"/api/v1/{path}/?jurisdiction={CITY}&lang=ja" for path in ("warnings", "orders", "shelter-status")
    ]
    return [
        path
        for home in homes
        for path in (
            "/go/",
            "/api/v1/geocode/?"
            + urlencode({"q": f"平塚市{home.town}{home.block}-{home.number}", "lang": "ja"}),
            "/api/v1/evacuation/route/?" + urlencode({"lon": home.lon, "lat": home.lat, "lang": "ja"}),
            *polls * 5,
        )
    ]


def shelter_list(capacity: int) -> bytes:
    """Yokohama's shelters. With another capacity, every row is written again."""
    from facilities.models import Facility
    from geo.exports import spreadsheets

    listed = Facility.objects.filter(jurisdiction="14100", kind="shelter").values_list("name", "geom")
    rows = ([name, *point.coords, capacity] for name, point in listed if point)
    return spreadsheets.to_csv([["名称", "経度", "緯度", "収容人数"], *rows])


def load(url: str, seconds: int, script: Path | None = None) -> str:
    options = ["--script", str(script)] if script else []
    command = [
        "wrk",
        "-t1",
        f"-c{CONNECTIONS}",
        f"-d{seconds}s",
        "--timeout",
        "30s",
        "--latency",
        *options,
        url,
    ]
    return subprocess.check_output(command, text=True)


def family(pid: int) -> Iterator[int]:
    yield pid
    for task in Path(f"/proc/{pid}/task").glob("*/children"):
        with suppress(OSError):
            for child in task.read_text().split():
                yield from family(int(child))


def web_memory_mb(server: int) -> float:
    workers = [pid for pid in family(server) if b"spawn_main" in Path(f"/proc/{pid}/cmdline").read_bytes()]
    return (
        sum(int(Path(f"/proc/{pid}/statm").read_text().split()[1]) for pid in workers)
        * os.sysconf("SC_PAGESIZE")
        / 1e6
    )


class Office:
    """The staff, and a resident of their own who watches for each order."""

    def __init__(self, port: int, token: str) -> None:
        from geo.models import Town

        self.port = port
        self.token = token
        self.numbers = itertools.count()
        self.towns = list(
            Town.objects.filter(jurisdiction=CITY, profiles__lowest_cm__lt=500).values_list("code", flat=True)
        )
        self.entered_s = list[float]()
        self.public_s = list[float]()
        self.duty_s = list[float]()

    def ask(self, path: str, body: dict[str, Any] | None = None, staff: bool = True) -> Any:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        headers = {
            "Content-Type": "application/json",
            **({"Authorization": f"Bearer {self.token}"} if staff else {}),
        }
        connection.request(
            "POST" if body else "GET", f"/api/v1/{path}", json.dumps(body) if body else None, headers
        )
        response = connection.getresponse()
        content = response.read()
        if response.status != 200:
            raise RuntimeError(f"{path} answered {response.status}: {content[:200]!r}")
        return json.loads(content)

    def order(self) -> None:
        """Timed from sending it until a resident has it ten times running, and so from every process."""
        number = next(self.numbers)
        steps = self.ask(f"orders/?jurisdiction={CITY}&history=true")["results"]
        action = "widen" if steps and steps[0]["action"] != "lift" else "issue"
        towns = random.Random(number).sample(self.towns, 3)
        asked = {
            "key": str(time.time()),
            "action": action,
            "follows": steps[0]["id"] if steps else None,
            "towns": towns,
            "level_m": 5,
        }
        sent = time.monotonic()
        made = self.ask("orders/", {"jurisdiction": CITY, **asked})["id"]
        running = 0
        first = 0.0
        self.entered_s.append(time.monotonic() - sent)
        while running < 10:
            seen = made in [
                row["id"] for row in self.ask(f"orders/?jurisdiction={CITY}&lang=ja", staff=False)["results"]
            ]
            if not running:
                first = time.monotonic()
            running = running + 1 if seen else 0
        self.public_s.append(first - sent)

    def look(self) -> None:
        began = time.monotonic()
        self.ask(f"duty/?jurisdiction={CITY}")
        self.duty_s.append(time.monotonic() - began)


@contextmanager
def repeating(*tasks: tuple[Callable[[], object], float]) -> Iterator[None]:
    """Each with its pause. A failure of any fails the run."""
    stopping = threading.Event()
    faults = []

    def repeat(work: Callable[[], object], pause_s: float) -> None:
        try:
            while not stopping.wait(pause_s):
                work()
        except Exception as error:
            faults.append(error)

    threads = [threading.Thread(target=repeat, args=task) for task in tasks]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stopping.set()
        for thread in threads:
            thread.join()
    if faults:
        raise faults[0]


@contextmanager
def process(*command: object, port: int, **options: Any) -> Iterator[int]:
    with subprocess.Popen(
        [sys.executable, *map(str, command)], stdout=subprocess.DEVNULL, **options
    ) as started:
        try:
            while started.poll() is None:
                with suppress(OSError):
                    common.getter(f"http://127.0.0.1:{port}")("/")
                    break
                time.sleep(0.2)
            yield started.pid
        finally:
            started.send_signal(signal.SIGINT)


def main(minutes: float) -> None:
    with common.installation("surge"), tempfile.TemporaryDirectory() as name:
        from geo.accounts.models import Account, Token

        folder = Path(name)
        port = common.free_port()
        manage = Path(__file__).parents[1] / "manage.py"
        (folder / "paths").write_text("\n".join(visits()))
        (folder / "visits.lua").write_text(SCRIPT.format(paths=folder / "paths"))
        (folder / "bare.py").write_text(BARE)
        office = Office(
            port, Token.objects.issue(Account.objects.get_or_create(username="surge", admin=True)[0])[1]
        )
        memory = list[float]()
        imports = list[int]()
        editions = [folder / edition / "shelters.csv" for edition in "ab"]
        for capacity, file in enumerate(editions, 100):
            file.parent.mkdir()
            file.write_bytes(shelter_list(capacity))

        def import_shelters() -> None:
            command = [
                "import",
                "shelters",
                str(editions[len(imports) % 2]),
                "--jurisdiction",
                "14100",
                "--format",
                "json",
            ]
            report = json.loads(subprocess.check_output([sys.executable, manage, *command]))
            imports.append(report["created"] + report["updated"])

        with process(manage, "serve", "--no-load", "--port", port, "--workers", WORKERS, port=port) as server:
            office.order()
            sampling = lambda: memory.append(web_memory_mb(server))  # noqa: E731
            with repeating(
                (office.order, ORDER_EVERY_S), (office.look, 3), (import_shelters, 1), (sampling, 1)
            ):
                surge = load(f"http://127.0.0.1:{port}", round(minutes * 60), folder / "visits.lua")
        bare_server = [
            "-m",
            "granian",
            "--interface",
            "wsgi",
            "--workers",
            WORKERS,
            "--blocking-threads",
            4,
            "--port",
            port,
        ]
        with process(*bare_server, "bare:application", port=port, cwd=folder):
            bare = load(f"http://127.0.0.1:{port}/", 20)

    fifth = len(memory) // 5
    print(f"Takadai:\n{surge}\nA bare Django view:\n{bare}")
    print(f"An order was acknowledged after {max(office.entered_s[1:]):.2f} s at worst")
    delays = office.public_s[1:]
    print(f"{len(delays)} orders, public after {statistics.median(delays):.2f} s (worst {max(delays):.2f} s)")
    print(
        f"The duty screen answered in {statistics.median(office.duty_s):.2f} s (worst {max(office.duty_s):.2f} s)"
    )
    print(f"{len(imports)} imports wrote {sum(imports)} rows")
    print(
        "Web processes' peak memory in each fifth of the run, MB:",
        [round(max(memory[n * fifth : (n + 1) * fifth])) for n in range(5)],
    )
    if re.search("Non-2xx|Socket errors", surge):
        sys.exit("There were errors.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=5)
    main(parser.parse_args().minutes)
