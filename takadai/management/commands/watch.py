from argparse import ArgumentParser
from typing import Any

from geo.errors import TakadaiError
from incidents import watching
from takadai import watcher
from takadai.management import base


class Command(base.Command):
    help = "Follow JMA's feeds until Ctrl-C. `serve` does so too when TAKADAI_WATCH=1."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--once", action="store_true", help="Read each feed once, and fail if one does.")

    def handle(self, once: bool, **options: Any) -> None:
        if not once:
            watcher.follow()
        elif faults := [fault for name in watching.WANTED if (fault := watching.poll(name))]:
            raise TakadaiError("\n".join(faults))
