"""The production web server, as a child that never outlives the command that started it."""

import http.client
import multiprocessing
import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from geo.errors import SetupError
from takadai import children

DEFAULT_WORKERS = min(os.cpu_count() or 1, 4)
THREADS = 4
# By default glibc gives each large buffer back to the system, and faults it in again for the next response.
REUSE_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(16 << 20), "MALLOC_TRIM_THRESHOLD_": str(32 << 20)}
PATIENCE_S = 60
ANY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


@dataclass(frozen=True)
class Server:
    process: subprocess.Popen[bytes]
    url: str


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


@contextmanager
def running(host: str, port: int, workers: int) -> Iterator[Server]:
    reachable = ANY_ADDRESS.get(host, host)
    name = f"[{reachable}]" if ":" in reachable else reachable
    hosts = f"{os.environ.get('TAKADAI_HOSTS', 'localhost 127.0.0.1 [::1]')} {name}"
    address = str(socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)[0][4][0])
    environment = REUSE_MEMORY | os.environ | {"TAKADAI_HOSTS": hosts}
    with children.running(
        __name__, address, str(port), str(max(workers, 1)), environment=environment
    ) as process:
        _await_answer(process, reachable, port)
        yield Server(process, f"http://{name}:{port}/")


def _await_answer(process: subprocess.Popen[bytes], host: str, port: int) -> None:
    deadline = time.monotonic() + PATIENCE_S
    while process.poll() is None and time.monotonic() < deadline:
        connection = http.client.HTTPConnection(host, port, timeout=PATIENCE_S)
        with suppress(OSError):
            connection.request("HEAD", "/")
            connection.getresponse()
            connection.close()
            return
        time.sleep(0.05)
    raise SetupError("The web server did not start.")


def main(address: str, port: str, workers: str) -> None:
    from granian import Granian
    from granian.constants import Interfaces
    from granian.log import LogLevels

    multiprocessing.set_start_method("spawn")
    children.die_with_parent()
    Granian(
        "takadai.wsgi:application",
        address=address,
        port=int(port),
        interface=Interfaces.WSGI,
        workers=int(workers),
        blocking_threads=THREADS,
        websockets=False,
        respawn_failed_workers=True,
        workers_kill_timeout=3,
        log_level=LogLevels.error,
    ).serve()


if __name__ == "__main__":
    main(*sys.argv[1:])
