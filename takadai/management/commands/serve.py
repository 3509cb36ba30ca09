import time
from argparse import ArgumentParser
from contextlib import ExitStack
from typing import Any

from django.db import connections

from geo.accounts.models import Account
from geo.errors import SetupError
from geo.text import say
from takadai import children, regions, webserver
from takadai.management import base


class Command(base.Command):
    help = "Load the default region, and serve the map and the API until Ctrl-C."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--workers", type=int, default=webserver.DEFAULT_WORKERS, help="Web processes.")
        parser.add_argument("--no-load", action="store_true", help="Serve the database as it is.")

    def handle(self, host: str, port: int, workers: int, no_load: bool, **options: Any) -> None:
        webserver.require_free(host, port)
        if not no_load:
            regions.load_defaults(self.console)
        if not Account.objects.exists():
            self.stdout.write(
                say("To edit, make the first account: ", "編集するには最初のアカウントを作成してください: ")
                + "./run account add NAME --admin"
            )
        connections.close_all()
        with webserver.running(host, port, workers) as server, ExitStack() as jobs:
            url = server.url
            self.stdout.write(
                say(
                    f"Takadai is serving at {url} (Ctrl-C stops it).",
                    f"{url} で稼働中です（Ctrl-C で停止）。",
                )
            )
            self.stdout.flush()
            while server.process.poll() is None:
                # A worker that dies is replaced, and takes up its jobs again.
                worker = jobs.enter_context(children.running("takadai.worker"))
                while worker.poll() is None and server.process.poll() is None:
                    time.sleep(1)
                jobs.close()
            raise SetupError(f"The web server stopped by itself, with status {server.process.returncode}.")
