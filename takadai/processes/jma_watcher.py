"""The process that follows JMA's feeds."""

import logging
import time
from typing import NoReturn

import django
from django.conf import settings
from django.db import DatabaseError, InterfaceError, connections

from takadai.processes import children


def follow() -> NoReturn:
    from incidents.jma import feed_watcher

    said: dict[str, str] = {}
    while True:
        for name in feed_watcher.WANTED:
            try:
                fault = feed_watcher.poll(name)
            except (DatabaseError, InterfaceError) as error:
                fault = str(error)
                connections.close_all()
            if fault != said.setdefault(name, ""):
                logging.getLogger("takadai").warning("%s: %s", name, fault or "received again")
            said[name] = fault
        time.sleep(settings.WATCH_EVERY_S)


if __name__ == "__main__":
    children.die_with_parent()
    django.setup()
    follow()
