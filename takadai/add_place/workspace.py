"""The working folder and progress reporting shared by the steps of adding a place."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextvars import copy_context
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, TypeVar

from takadai.add_place.downloads import AT_A_TIME, Downloads

T = TypeVar("T")
R = TypeVar("R")
# A [[source]] of a region.
Source = dict[str, Any]


class Teller(Protocol):
    """The terminal, or the row that a browser is watching."""

    def say(self, line: str) -> None: ...

    def progress(self, title: str, done: int = 0, total: int | None = None) -> None: ...


@dataclass
class Work:
    folder: Path
    downloads: Downloads
    teller: Teller

    def each(self, title: str, fetch: Callable[[T], R], items: Sequence[T]) -> list[R]:
        """A few at a time. The first failure stops them all."""
        pool = ThreadPoolExecutor(AT_A_TIME)
        try:
            futures = [pool.submit(copy_context().run, fetch, item) for item in items]
            for done, future in enumerate(as_completed(futures), 1):
                future.result()
                self.teller.progress(title, done, len(items))
            return [future.result() for future in futures]
        finally:
            self.downloads.stopping.set()
            pool.shutdown(cancel_futures=True)
            self.downloads.stopping.clear()


def megabytes(size: float) -> str:
    return f"{max(size / 1e6, 0.1):,.1f} MB"
