"""The process that follows JMA's feeds."""

import sys
import time
from typing import NoReturn

import django
from django.conf import settings
from django.db import DatabaseError, connections

from takadai import children


def follow() -> NoReturn:
    from incidents import watching

    said: dict[str, str] = {}
    while True:
        for name in watching.WANTED:
            try:
                fault = watching.poll(name)
            except DatabaseError as error:
                fault = str(error)
                connections.close_all()
            if fault != said.setdefault(name, ""):
                print(f"{name}: {fault or 'received again'}", file=sys.stderr)
            said[name] = fault
        time.sleep(settings.WATCH_EVERY_S)


if __name__ == "__main__":
    children.die_with_parent()
    django.setup()
    follow()
