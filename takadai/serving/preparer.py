"""A thread in each web process that prepares residents' answers whenever the data or a warning changes."""

import logging
import threading
import time

from django.db import DatabaseError, InterfaceError, connection

from evacuation import flooded_area
from evacuation.advice import preparation
from geo.db import revisions

TABLES = (*flooded_area.TABLES, "incidents_areawarning", "incidents_coast", "incidents_order")
EVERY_S = 1.0
logger = logging.getLogger(__name__)


def start() -> None:
    threading.Thread(target=_follow_changes, name="preparer", daemon=True).start()


def _follow_changes() -> None:
    prepared = None
    while True:
        time.sleep(EVERY_S)
        try:
            prepared = prepare_if_changed(prepared)
        except (DatabaseError, InterfaceError):
            # Requests report an outage. This thread only waits for its end.
            connection.close()


def prepare_if_changed(prepared: str | None) -> str:
    """Takes and returns the version of the data that was last prepared."""
    with revisions.read_once():
        version = revisions.version(*TABLES)
        for place in preparation.places_to_prepare() if version != prepared else []:
            try:
                preparation.prepare(place)
            except (DatabaseError, InterfaceError):
                raise
            except Exception:
                logger.exception("The answers for %s could not be prepared.", place.code)
    return version
