"""Makes lower-priority work wait while an evacuation order is being entered.

Threads share one interpreter, so this process starts no lesser work during that time.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

LONGEST_WAIT_S = 1.0
_passing: set[object] = set()
_passed = threading.Condition()


@contextmanager
def right_of_way() -> Iterator[None]:
    _passing.add(mine := object())
    try:
        yield
    finally:
        with _passed:
            _passing.remove(mine)
            _passed.notify_all()


def give_way() -> None:
    if _passing:
        with _passed:
            _passed.wait_for(lambda: not _passing, LONGEST_WAIT_S)
