"""`takadai serve`: loads the default region, and serves the map and the API."""

from argparse import ArgumentParser
from contextlib import ExitStack
from functools import partial
from typing import Any

from geo.accounts.models import Account
from geo.text import say
from incidents.jma import reception
from takadai import first_start, regions
from takadai.management import base
from takadai.processes import children, webserver
from takadai.processes.supervisor import Part, watch_over


class Command(base.Command):
    help = "Load the default region, and serve the map and the API until Ctrl-C."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--workers", type=int, default=webserver.DEFAULT_WORKERS, help="Web processes.")
        parser.add_argument("--no-load", action="store_true", help="Serve the database as it is.")
        parser.add_argument("--no-jobs", action="store_true", help="Leave the jobs to `takadai work`.")

    def handle(
        self, host: str, port: int, workers: int, no_load: bool, no_jobs: bool, **options: Any
    ) -> None:
        webserver.require_free(host, port)
        if not no_load:
            regions.load_defaults(self.console)
        parts = [Part("web server", partial(webserver.running, host, port, workers))]
        if not no_jobs:
            parts.append(Part("job worker", partial(children.running, "takadai.processes.job_worker")))
        watcher = partial(children.running, "takadai.processes.jma_watcher")
        parts.append(Part("watcher", watcher, reception.is_on))
        with ExitStack() as running:
            for part in parts:
                running.enter_context(part)
            parts[0].keep()
            url = webserver.address(host, port)
            if not Account.objects.exists():
                self.stdout.write(first_start.invitation(url))
            self.stdout.write(
                say(
                    f"Takadai is serving at {url} (Ctrl-C stops it).",
                    f"{url} で稼働中です（Ctrl-C で停止）。",
                )
            )
            self.stdout.flush()
            watch_over(parts)
