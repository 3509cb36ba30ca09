"""The process supervisor, which restarts any of an installation's processes that dies."""

import logging
import os
import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, ExitStack
from typing import NoReturn

from django.conf import settings
from django.db import DatabaseError, InterfaceError, connections

from geo.errors import SetupError
from takadai.processes.postgres_cluster import Cluster
from takadai.serving import outage

EVERY_S = 0.5
# A part that dies at once is not started again sooner than this.
REST_S = 3
log = logging.getLogger("takadai")


class Part(ExitStack):
    def __init__(
        self,
        name: str,
        start: Callable[[], AbstractContextManager[subprocess.Popen[bytes]]],
        is_wanted: Callable[[], bool] = lambda: True,
    ) -> None:
        super().__init__()
        self.name = name
        self.start = start
        self.is_wanted = is_wanted
        self.started_at = -float(REST_S)
        self.process: subprocess.Popen[bytes] | None = None

    def keep(self) -> None:
        if self.process and self.process.poll() is not None:
            log.warning("The %s stopped, with status %s.", self.name, self.process.returncode)
            self.process = None
            self.close()
        if not self.is_wanted():
            self.process = None
            self.close()
        elif self.process is None and time.monotonic() > self.started_at + REST_S:
            self.started_at = time.monotonic()
            self.process = self.enter_context(self.start())


def watch_over(parts: Sequence[Part]) -> NoReturn:
    remembered = ""
    faults = dict[str, str]()

    def remember() -> None:
        nonlocal remembered
        remembered = outage.remember(remembered)

    duties = {part.name: part.keep for part in parts} | {"last known orders": remember}
    if not os.environ.get("DATABASE_URL"):
        duties["database"] = Cluster(settings.TAKADAI_HOME).revive
    while True:
        for name, duty in duties.items():
            try:
                duty()
                fault = ""
            except (SetupError, OSError, DatabaseError, InterfaceError) as error:
                fault = str(error).partition("\n")[0]
                connections.close_all()
            if fault != faults.setdefault(name, ""):
                log.warning("%s: %s", name, fault or "in order again")
            faults[name] = fault
        time.sleep(EVERY_S)
