"""`takadai watch`: polls JMA's feeds for new telegrams."""

from argparse import ArgumentParser
from datetime import timedelta
from typing import Any

from geo.errors import TakadaiError
from incidents.jma import feed_watcher
from takadai.management import base
from takadai.processes import jma_watcher


class Command(base.Command):
    help = "Follow JMA's feeds until Ctrl-C. `serve` does so too when TAKADAI_WATCH=1."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--once", action="store_true", help="Read each feed once, and fail if one does.")

    def handle(self, once: bool, **options: Any) -> None:
        if not once:
            jma_watcher.follow()
        polled = [feed_watcher.poll(name, others_for=timedelta.max) for name in feed_watcher.WANTED]
        if faults := list(filter(None, polled)):
            raise TakadaiError("\n".join(faults))
