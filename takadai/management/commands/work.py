"""`takadai work`: runs a background job worker without a web server."""

from functools import partial
from typing import Any

from takadai.management import base
from takadai.processes import children, supervisor


class Command(base.Command):
    help = "Run jobs, and serve nothing. Any number may run, on any machine that reaches the database."

    def handle(self, **options: Any) -> None:
        with supervisor.Part(
            "job worker", partial(children.running, "takadai.processes.job_worker")
        ) as worker:
            supervisor.watch_over([worker])
