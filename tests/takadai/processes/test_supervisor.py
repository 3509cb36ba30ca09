"""Kills the parts of a working installation with SIGKILL, and fills its disk.

    FAULT_KILLS=20 FAULT_SMALL_DISK=1 ./run test tests/takadai/serving/test_faults.py -s

Orders, uploads and downloads by the job worker go on all the while. After each blow, service must return by
itself, with every acknowledged write in it and no import half applied. The small disk is a tmpfs, which needs root.
"""

import errno
import itertools
import os
import random
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import ExitStack, contextmanager, suppress
from http.client import HTTPException
from pathlib import Path

import numpy as np
import psycopg
import pytest
import shapely

from takadai.processes.postgres_cluster import Cluster
from tests import harness
from tests.build import CITY, SEA, at, box, geotiff, town
from tests.takadai.add_place.conftest import emergency_site, shelter
from tests.takadai.add_place.stand_in import Services
from tests.takadai.serving.site import call, eventually, furnish, order, upload

ROWS, NEIGHBOUR = 400, "14207"
VICTIMS = ["web process", "job worker", "PostgreSQL", "web server", "one of PostgreSQL's processes"]
# Every row of an import carries its edition, so a mixture shows. One statement sees one moment.
STATE = """
    SELECT (SELECT array_agg(split_part(name, '版', 1)::int) FROM facilities_facility WHERE kind = 'radio_station'),
           (SELECT array_agg(population) FROM geo_town WHERE jurisdiction_id = '14207'),
           (SELECT array_agg(lowest_cm) FROM tsunami_townprofile WHERE town_id = '142030004'),
           (SELECT ground_cm FROM facilities_facility WHERE name = '丘'),
           (SELECT array_agg(key) FROM incidents_order),
           (SELECT count(*) FROM incidents_notice WHERE kind = 'order')
"""


def stations(edition, rows=ROWS):
    lines = [f"{edition}版{n}局,{at(1 + n % 8)['lon']},{at(0)['lat']}" for n in range(rows)]
    return "\n".join(["name,lon,lat", *lines]).encode()


def neighbour(edition):
    return [
        town(n + 1, f"町{n}", box(20 + n % 20, 21 + n % 20, n // 20, n // 20 + 1), edition, NEIGHBOUR)
        for n in range(ROWS)
    ]


def descendants(pid):
    """Only processes that this script started are ever killed."""
    for task in Path(f"/proc/{pid}/task").glob("*/children"):
        with suppress(OSError):
            for child in map(int, task.read_text().split()):
                yield child
                yield from descendants(child)


def command_of(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/cmdline").read_text()
    return ""


class Trial:
    def __init__(self, home, scratch, server, address, token, services):
        self.home, self.scratch, self.server, self.services = home, scratch, server, services
        self.api, self.address, self.token = f"{address}/api/v1", address, token
        self.orders, self.editions = [], {"stations": 0, "terrain": 0, "towns": 0}
        self.stopping, self.faults = threading.Event(), []

    def insist(self, request):
        """Sends until it is acknowledged. Meanwhile only a lost connection, a 503 or a full disk is in order."""
        while not self.stopping.is_set():
            with suppress(OSError, HTTPException):
                if (reply := request()).status == 200:
                    return reply.json
                assert reply.status == 503, (reply.status, reply.body.decode())
            time.sleep(0.1)
        raise InterruptedError

    def enter_orders(self):
        last = None
        for number in itertools.count():
            key, action = f"order {number}", "lift" if number % 2 else "issue"
            last = self.insist(lambda: order(self.address, self.token, key, action, last))["id"]  # noqa: B023
            self.orders.append(key)
            time.sleep(0.05)

    def upload_files(self):
        def send(kind, name, content, **options):
            assert self.insist(
                lambda: upload(f"{self.api}/imports/", self.token, name, content, kind=kind, **options)
            )["applied"]

        for edition in itertools.count(1):
            send("radio-stations", "stations.csv", stations(edition), jurisdiction=CITY)
            self.editions["stations"] = edition
            hill = 10 + edition / 100
            ground = geotiff(self.scratch / "ground.tif", [SEA, 0.5, 1.5, 3.0, 3.0, 1.0, 2.0, hill, hill])
            send("terrain", "ground.tif", ground.read_bytes(), error_m=0.3)
            self.editions["terrain"] = edition

    def add_places(self):
        for edition in itertools.count(1):
            self.services.towns = neighbour(edition)
            state = "failed"
            while state == "failed":
                state = self.insist(lambda: call(f"{self.api}/additions/", {"place": NEIGHBOUR}, self.token))[
                    "state"
                ]
                while state == "running":
                    time.sleep(0.2)
                    state = self.insist(lambda: call(f"{self.api}/additions/", token=self.token))["results"][
                        0
                    ]["state"]
            self.editions["towns"] = edition

    @contextmanager
    def working(self):
        def run(work):
            try:
                with suppress(InterruptedError):
                    work()
            except Exception as error:
                self.faults.append(error)

        threads = [
            threading.Thread(target=run, args=[work])
            for work in (self.enter_orders, self.upload_files, self.add_places)
        ]
        for thread in threads:
            thread.start()
        try:
            yield
        finally:
            self.stopping.set()
            for thread in threads:
                thread.join()

    def check(self):
        orders, editions = list(self.orders), dict(self.editions)
        with Cluster(self.home).connect("takadai") as connection:
            listed, towns, lowest, ground, keys, notices = connection.execute(STATE).fetchone()
        for name, rows in {"stations": listed, "towns": towns}.items():
            if rows or editions[name]:
                assert (len(rows), len(set(rows))) == (ROWS, 1), f"an import of {name} is half applied"
                assert rows[0] >= editions[name], f"an acknowledged import of {name} is lost"
        if editions["terrain"]:
            assert lowest == [ground], "a terrain is half applied"
            assert ground >= 1000 + editions["terrain"], "an acknowledged terrain is lost"
            stored = self.insist(
                lambda: call(f"{self.api}/place/?level_m=1&lon={at(8)['lon']}&lat={at(8)['lat']}")
            )
            assert round(stored["ground_m"] * 100) >= ground, "the terrain's file is behind its row"
        assert set(orders) <= set(keys), "an acknowledged order is lost"
        assert len(set(keys)) == len(keys) == notices, "an order was counted twice, or lost its notice"

    def recovery_s(self, of_jobs=False):
        """Until orders and imports are acknowledged again."""
        began, orders, editions = time.monotonic(), len(self.orders), dict(self.editions)

        def moved_on():
            assert not self.faults, self.faults
            assert self.server.poll() is None, "`takadai serve` has ended"
            return len(self.orders) > orders + 1 and self.editions["stations"] > editions["stations"]

        eventually(moved_on, 180)
        seconds = time.monotonic() - began
        if of_jobs:
            eventually(lambda: moved_on() and self.editions["towns"] > editions["towns"], 180)
        return seconds

    def victim(self, name):
        ours = {pid: command_of(pid) for pid in descendants(self.server.pid)}
        postmaster = int((self.home / "postgres/postmaster.pid").read_text().split()[0])
        assert postmaster in ours
        mark = {
            "web process": "spawn_main",
            "job worker": "takadai.processes.job_worker",
            "web server": "takadai.processes.webserver",
        }.get(name, "postgres: takadai")
        return (
            [postmaster]
            if name == "PostgreSQL"
            else [pid for pid, command in ours.items() if mark in command]
        )

    def kill(self, name, chance):
        time.sleep(chance.uniform(0, 1.5))
        with suppress(ProcessLookupError):
            os.kill(chance.choice(eventually(lambda: self.victim(name))), signal.SIGKILL)
        return self.recovery_s(of_jobs=name == "job worker")

    def fill_disk(self, seconds):
        """Whatever is freed meanwhile is filled again."""
        ballast, orders, until = self.home / "ballast", len(self.orders), time.monotonic() + seconds
        with ballast.open("wb", buffering=0) as file:
            while time.monotonic() < until:
                try:
                    file.write(bytes(1 << 16))
                except OSError as error:
                    assert error.errno == errno.ENOSPC
                    time.sleep(0.01)
        editions, shown = dict(self.editions), call(f"{self.api}/orders/").status
        assert call(f"{self.address}/readyz").status == 503
        ballast.unlink()
        print(
            f"With the disk full, {len(self.orders) - orders} orders were taken, imports stood at {editions}, and orders answered {shown}."
        )
        assert shown == 200
        return self.recovery_s(of_jobs=True)


@contextmanager
def small_disk(folder):
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=600m", "tmpfs", folder], check=True)
    try:
        yield
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.mark.skipif(
    "DATABASE_URL" in os.environ or sys.platform != "linux", reason="It kills a private cluster, on Linux"
)
def test_no_blow_loses_a_write_or_halves_an_import_and_service_returns_by_itself():
    kills, with_small_disk = int(os.environ.get("FAULT_KILLS", 3)), "FAULT_SMALL_DISK" in os.environ
    chance = random.Random(1)
    with ExitStack() as stack:
        scratch, home = (Path(stack.enter_context(tempfile.TemporaryDirectory())) for _ in range(2))
        if with_small_disk:
            stack.enter_context(small_disk(home))
        ground = geotiff(scratch / "coarse.tif", np.full((30, 30), 20.0), left=15, top=-5)
        lists = {
            "2": [emergency_site(1, "隣の丘", 25, 5, city=NEIGHBOUR)],
            "1": [shelter(2, "隣の学校", 30, 5, city=NEIGHBOUR)],
        }
        block = {
            "都道府県名": "神奈川県",
            "市区町村名": "茅ヶ崎市",
            "大字・丁目名": "町1",
            "街区符号・地番": 1,
            "緯度": at(21)["lat"],
            "経度": at(21)["lon"],
        }
        road = (
            shapely.LineString([tuple(at(column, 5).values()) for column in (21, 30)]),
            {"highway": "residential"},
        )
        services = Services([], {"dem_png": ground}, lists, [block], [road])
        addresses = stack.enter_context(services.running())
        environment = {f"TAKADAI_{name.upper()}_URL": url for name, url in addresses.items()} | {
            "TAKADAI_HOME": str(home)
        }
        port = harness.free_port()
        server = harness.start_server(port, "--workers", "2", **environment)
        stack.callback(server.wait, 60)
        stack.callback(server.send_signal, signal.SIGINT)
        trial = Trial(
            home, scratch, server, f"http://127.0.0.1:{port}", furnish(environment, scratch), services
        )

        def check():
            with suppress(psycopg.OperationalError):
                return trial.check() or True

        with trial.working():
            trial.recovery_s()
            for number, name in zip(range(1, kills + 1), itertools.cycle(VICTIMS)):
                print(
                    f"{number}. Killed {name}; writing again after {trial.kill(name, chance):.1f} s.",
                    flush=True,
                )
                eventually(check)
            if with_small_disk:
                print(f"Given room, it was writing again after {trial.fill_disk(30):.1f} s.")
            trial.recovery_s(of_jobs=True)
            eventually(check)
        print(f"All there and whole: {len(trial.orders)} orders, and these editions: {trial.editions}.")
