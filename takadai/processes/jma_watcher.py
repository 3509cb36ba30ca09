"""The process that follows JMA's feeds."""

import logging
import threading
import time
from typing import NoReturn

import django
from django.conf import settings
from django.db import DatabaseError, InterfaceError, connections

from takadai.processes import children

log = logging.getLogger("takadai")


def follow() -> NoReturn:
    """Each feed has a thread, so that slow weather telegrams never delay a tsunami warning."""
    from incidents.jma import feed_watcher

    for name in feed_watcher.WANTED.keys() - {feed_watcher.TSUNAMI_FEED}:
        threading.Thread(target=_follow_feed, args=[name], name=name, daemon=True).start()
    _follow_feed(feed_watcher.TSUNAMI_FEED)


def _follow_feed(name: str) -> NoReturn:
    from incidents.jma import feed_watcher

    said = ""
    while True:
        try:
            fault = feed_watcher.poll(name)
        except (DatabaseError, InterfaceError) as error:
            fault = str(error)
            connections.close_all()
        except Exception as error:
            # Nothing restarts a thread, and the next poll may bring a warning.
            fault = repr(error)
            if fault != said:
                log.exception("%s: the poll failed", name)
        if fault != said:
            log.warning("%s: %s", name, fault or "received again")
        said = fault
        time.sleep(settings.WATCH_EVERY_S)


if __name__ == "__main__":
    children.die_with_parent()
    django.setup()
    follow()
