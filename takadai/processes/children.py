"""Starts child processes that never outlive the command that started them."""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

from takadai import paths

PATIENCE_S = 5


@contextmanager
def running(
    module: str, *arguments: str, environment: Mapping[str, str] | None = None
) -> Iterator[subprocess.Popen[bytes]]:
    """The module must call `die_with_parent`. It runs in a session of its own, where Ctrl-C does not reach it."""
    command = [sys.executable, "-P", "-m", module, *arguments]
    # The child imports the same Takadai as its parent, installed or not.
    ours = {
        "PYTHONPATH": os.pathsep.join(filter(None, [str(paths.CHECKOUT or ""), os.environ.get("PYTHONPATH")]))
    }
    process = subprocess.Popen(
        command, stdin=subprocess.PIPE, start_new_session=True, env={**(environment or os.environ), **ours}
    )
    try:
        yield process
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(PATIENCE_S)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def die_with_parent() -> None:
    """Standard input is a pipe from the parent, which closes however the parent ends."""

    def watch() -> None:
        os.read(0, 1)
        # Started by hand, it may be in a group of its caller's, which is not its to end.
        if os.getpgrp() == os.getpid():
            os.killpg(0, signal.SIGKILL)
        os.kill(os.getpid(), signal.SIGKILL)

    threading.Thread(target=watch, daemon=True).start()
