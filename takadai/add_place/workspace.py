"""The working folder and progress reporting shared by the steps of adding a place."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextvars import copy_context
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol, TypeVar

import numpy as np
import pyogrio
import shapely

from geo.errors import TakadaiError
from geo.geometry import shapes
from geo.text import say
from takadai.add_place.downloads import AT_A_TIME, Downloads, Probes

T = TypeVar("T")
R = TypeVar("R")
# A [[source]] of a region.
Source = dict[str, Any]


class Teller(Protocol):
    """The terminal, or the row that a browser is watching."""

    def say(self, line: str) -> None: ...

    def progress(self, title: str, done: int = 0, total: int | None = None) -> None: ...


@dataclass
class Attempts:
    """Runs a step, and tells of its failure instead of raising it."""

    teller: Teller
    failed: list[str]

    def required(self, what: object, step: Callable[[], T]) -> T | None:
        try:
            return step()
        except TakadaiError as error:
            self.failed.append(str(what))
            self.teller.say(say(f"  FAILED, {what}: {error}", f"  失敗（{what}）: {error}"))
            return None

    def optional(self, what: object, step: Callable[[], T]) -> T | None:
        """The addition succeeds without it."""
        try:
            return step()
        except TakadaiError as error:
            self.teller.say(say(f"  Left out, {what}: {error}", f"  省略（{what}）: {error}"))
            return None


@dataclass
class Work:
    folder: Path
    downloads: Downloads
    teller: Teller
    probes: Probes = field(default_factory=Probes)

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


def write_polygons(path: Path, wkb: Sequence[bytes], columns: Mapping[str, Sequence[str]]) -> None:
    """As FlatGeobuf, in which the same polygons give the same bytes, and are then not imported again."""
    pyogrio.raw.write(
        path,
        np.array(wkb, object),
        [np.array(cells, object) for cells in columns.values()],
        list(columns),
        driver="FlatGeobuf",
        geometry_type="Unknown",
        crs=shapes.LONLAT,
        layer_options={"SPATIAL_INDEX": "NO"},
    )


def around(outline: shapely.Geometry, margin_deg: float) -> shapely.Geometry:
    return shapes.prepared(outline.simplify(margin_deg / 10).buffer(margin_deg))


def megabytes(size: float) -> str:
    return f"{max(size / 1e6, 0.1):,.1f} MB"
