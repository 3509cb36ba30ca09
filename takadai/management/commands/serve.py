import time
from argparse import ArgumentParser
from contextlib import ExitStack
from typing import Any

from django.conf import settings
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
            helpers = dict.fromkeys(["takadai.worker", *["takadai.watcher"] * settings.WATCH])
            while server.process.poll() is None:
                # One that dies is replaced, and takes up its work again.
                for module, process in helpers.items():
                    if process is None or process.poll() is not None:
                        helpers[module] = jobs.enter_context(children.running(module))
                time.sleep(1)
            raise SetupError(f"The web server stopped by itself, with status {server.process.returncode}.")
