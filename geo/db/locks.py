"""The registry of PostgreSQL advisory locks.

Another release may be running beside this one, so a lock's number never changes.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum, unique

from django.db import Error

from geo.db import sql


@unique
class Lock(IntEnum):
    MIGRATION = 1
    IMPORT = 2
    BULLETIN = 3
    ORDER = 4
    SUBMISSION = 5
    # A backup shares it, and whoever removes a file that a committed row has named holds it alone.
    REMOVAL = 6
    SHELTER = 7
    FIRST_ACCOUNT = 8

    def take(self, key: str | None = None) -> None:
        """Until the transaction ends. With a key, it waits only for those who took the same key."""
        which = "%(lock)s" if key is None else "%(lock)s, hashtext(%(key)s)"
        sql.execute(f"SELECT pg_advisory_xact_lock({which})", {"lock": self.value, "key": key})

    @contextmanager
    def held(self, shared: bool = False) -> Iterator[None]:
        """For the whole block, across transactions."""
        kind = "_shared" if shared else ""
        sql.execute(f"SELECT pg_advisory_lock{kind}(%(lock)s)", {"lock": self.value})
        try:
            yield
        finally:
            # A connection that has broken has let go already.
            with suppress(Error):
                sql.execute(f"SELECT pg_advisory_unlock{kind}(%(lock)s)", {"lock": self.value})
