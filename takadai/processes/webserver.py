"""The production web server, as a child that never outlives the command that started it."""

import http.client
import multiprocessing
import os
import resource
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from geo.api.lanes import LANES
from geo.errors import SetupError
from takadai.processes import children

DEFAULT_WORKERS = min(os.cpu_count() or 1, 4)
CONNECTIONS = 4096
# By default glibc gives each large buffer back to the system, and faults it in again for the next response.
REUSE_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(16 << 20), "MALLOC_TRIM_THRESHOLD_": str(32 << 20)}
PATIENCE_S = 60
ANY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def require_free(host: str, port: int) -> None:
    """The server shares a port with any other that lets it, so it would not notice a second Takadai."""
    for attempts_left in reversed(range(10)):
        try:
            family, *_, address = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)[0]
            socket.create_server((address[0], port), family=family).close()
            return
        except (OSError, OverflowError) as error:
            if not attempts_left:
                reason = getattr(error, "strerror", None) or error
                raise SetupError(
                    f"Cannot listen on {host}:{port}: {reason}. Choose another with --host or --port."
                ) from None
            # A server whose parent was just killed needs a moment to go.
            time.sleep(0.2)


def _name(host: str) -> str:
    reachable = ANY_ADDRESS.get(host, host)
    return f"[{reachable}]" if ":" in reachable else reachable


def address(host: str, port: int) -> str:
    return f"http://{_name(host)}:{port}/"


@contextmanager
def running(host: str, port: int, workers: int) -> Iterator[subprocess.Popen[bytes]]:
    hosts = f"{os.environ.get('TAKADAI_HOSTS', 'localhost 127.0.0.1 [::1]')} {_name(host)}"
    bound = str(socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)[0][4][0])
    # In memory, since writing to a mapped file on a full disk would kill the process.
    with tempfile.TemporaryDirectory(
        prefix="takadai-", dir="/dev/shm" if os.access("/dev/shm", os.W_OK) else None
    ) as counts:
        environment = REUSE_MEMORY | os.environ | {"TAKADAI_HOSTS": hosts, "PROMETHEUS_MULTIPROC_DIR": counts}
        with children.running(
            __name__, bound, str(port), str(max(workers, 1)), environment=environment
        ) as process:
            _await_answer(process, ANY_ADDRESS.get(host, host), port)
            yield process


def _await_answer(process: subprocess.Popen[bytes], host: str, port: int) -> None:
    deadline = time.monotonic() + PATIENCE_S
    while process.poll() is None and time.monotonic() < deadline:
        connection = http.client.HTTPConnection(host, port, timeout=PATIENCE_S)
        with suppress(OSError):
            connection.request("HEAD", "/healthz")
            connection.getresponse()
            connection.close()
            return
        time.sleep(0.05)
    raise SetupError("The web server did not start.")


def main(bound: str, port: str, workers: str) -> None:
    from granian import Granian
    from granian.constants import Interfaces
    from granian.log import LogLevels

    multiprocessing.set_start_method("spawn")
    children.die_with_parent()
    with suppress(ValueError, OSError):
        most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    Granian(
        "takadai.wsgi:serving_application",
        factory=True,
        address=bound,
        port=int(port),
        interface=Interfaces.WSGI,
        workers=int(workers),
        # One for every place in every lane, so that a full lane never keeps another's requests out.
        blocking_threads=sum(lane.threads + lane.waiting for lane in LANES) + 8,
        backlog=CONNECTIONS,
        backpressure=CONNECTIONS,
        websockets=False,
        respawn_failed_workers=True,
        workers_kill_timeout=3,
        log_level=LogLevels.error,
    ).serve()


if __name__ == "__main__":
    main(*sys.argv[1:])
