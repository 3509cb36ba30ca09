"""The private cluster and the server, as real processes."""

import os
import signal
import subprocess
import time
from pathlib import Path
from urllib.request import urlopen

import pytest

from takadai.processes.postgres_cluster import Cluster
from tests.harness import MANAGE, free_port, start_server

pytestmark = pytest.mark.skipif(
    "DATABASE_URL" in os.environ, reason="DATABASE_URL replaces the private cluster"
)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """Longer than a socket's path may be, under a folder that no other account can enter."""
    return tmp_path_factory.mktemp("private") / ("長い 名前" * 12) / "home"


def alive(pid):
    status = Path(f"/proc/{pid}/stat")
    return status.exists() and status.read_text().rpartition(")")[2].split()[0] != "Z"


def postmaster(home):
    return int((home / "postgres" / "postmaster.pid").read_text().split()[0])


def answers(port):
    try:
        return urlopen(f"http://127.0.0.1:{port}/api/v1/towns/").status == 200
    except OSError:
        return False


def test_ctrl_c_stops_the_server_and_the_database(home):
    port = free_port()
    server = start_server(port, "--workers", "1", TAKADAI_HOME=str(home))
    database = postmaster(home)
    assert answers(port)
    with Cluster(home).connect() as connection:
        assert connection.execute("SHOW listen_addresses").fetchone() == ("",)
    second = subprocess.run(
        [*MANAGE, "serve", "--port", str(port)],
        env=os.environ | {"TAKADAI_HOME": str(home)},
        capture_output=True,
        text=True,
    )
    assert "Cannot listen" in second.stderr
    assert answers(port), "a second command must leave the shared database running"
    server.send_signal(signal.SIGINT)
    server.wait(30)
    assert not answers(port)
    assert not alive(database)


@pytest.mark.parametrize("database_too", [False, True])
def test_a_start_after_a_kill_recovers(home, database_too):
    port = free_port()
    server = start_server(port, "--workers", "1", "--no-jobs", TAKADAI_HOME=str(home))
    if database_too:
        os.kill(postmaster(home), signal.SIGKILL)
    server.kill()
    server.wait()
    time.sleep(0.2)
    server = start_server(port, "--workers", "1", "--no-jobs", TAKADAI_HOME=str(home))
    database = postmaster(home)
    assert answers(port)
    server.terminate()
    server.wait(30)
    assert not alive(database)


@pytest.mark.parametrize(
    ("url", "cause"), [("mysql://x", "must look like"), ("postgresql://127.0.0.1:{}/x", "cannot be reached")]
)
def test_a_bad_database_url_gets_a_message_not_a_traceback(url, cause):
    environment = os.environ | {"DATABASE_URL": url.format(free_port())}
    result = subprocess.run([*MANAGE, "below", "2"], env=environment, capture_output=True, text=True)
    assert (result.returncode, cause in result.stderr, "Traceback" in result.stderr) == (1, True, False)
