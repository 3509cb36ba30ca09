"""Opens any table or vector layer as rows with the importer's keys and a longitude/latitude geometry."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np
import shapely

from geo.errors import BadFile, ColumnNeeded
from geo.files import geometry, limits
from geo.files.columns import Column, ReadOptions, guess, match, with_position
from geo.files.crs import LON_LAT, assumed_plane, chosen_crs, to_lon_lat
from geo.files.formats import open_layer
from geo.files.layer import Layer, Record
from geo.files.messages import Warnings
from geo.files.positions import Positions, choose_layout

BATCH = 1000
_NO_OPTIONS = ReadOptions()


@dataclass(slots=True)
class Row:
    number: int
    """The row as a spreadsheet numbers it, or the feature's place counted from 1."""
    values: dict[str, str]
    cells: dict[str, str]
    geometry: shapely.Geometry | None = None
    repaired: bool = False
    problem: str | None = None


class Table:
    def __init__(
        self, layer: Layer, columns: Sequence[Column], options: ReadOptions, warnings: Warnings
    ) -> None:
        self.name = layer.name
        self.headers = [header.text for header in layer.headers]
        self.warnings: list[str] = warnings
        self._records = layer.records

        sample = list(islice(self._records, BATCH))
        try:
            found = match(self.name, layer.headers, with_position(columns), options, warnings)
            layout = choose_layout(self.name, found, sample, options, warnings)
        except BadFile as error:
            guessed = guess(layer.headers, with_position(columns), options)
            keys = [*(column.key for column in columns), "lon", "lat", *guessed]
            matched = {key: self.headers[guessed[key][0]] if key in guessed else None for key in keys}
            raise ColumnNeeded(str(error), self.headers, matched) from None
        wanted = {column.key for column in columns}.union(layout)
        self._indexes = {key: index for key, index in found.items() if key in wanted}
        self.matched = {key: self.headers[index] for key, index in self._indexes.items()}

        crs = chosen_crs(self.name, options.crs, layer.crs, warnings)
        self._positions = None
        if layout:
            self._positions = Positions(layout, [found[key] for key in layout], self.headers, warnings)
            crs = self._positions.settle(self.name, sample, crs, options.prefecture)
        elif crs is None and geometry.look_like_metres([record.geometry for record in sample]):
            crs = assumed_plane(self.name, options.prefecture, warnings)
        self._transformer = None if crs is None or crs == LON_LAT else to_lon_lat(crs)
        self._rows = self._read(sample)

    def __iter__(self) -> Iterator[Row]:
        return self._rows

    def _read(self, batch: list[Record]) -> Iterator[Row]:
        total = 0
        while batch:
            total += len(batch)
            if total > limits.ROWS:
                raise limits.too_much(self.name, limits.ROWS, "rows", "行")
            yield from self._convert(batch)
            batch = list(islice(self._records, BATCH))

    def _convert(self, records: list[Record]) -> Iterator[Row]:
        if self._positions:
            shapes, problems = self._positions.locate(records)
        else:
            shapes = np.array([record.geometry for record in records], dtype=object)
            problems = [record.problem for record in records]
        shapes, repaired, misplaced = geometry.settle(shapes, self._transformer)
        for index, (number, cells, _, _) in enumerate(records):
            yield Row(
                number,
                {key: cells[at] for key, at in self._indexes.items()},
                dict(zip(self.headers, cells, strict=False)),
                shapes[index],
                index in repaired,
                problems[index] or misplaced.get(index),
            )


@contextmanager
def open_table(path: Path, columns: Sequence[Column], options: ReadOptions = _NO_OPTIONS) -> Iterator[Table]:
    """Raises BadFile for the whole file, here or while rows are read; a bad row carries its `problem`."""
    warnings = Warnings()
    with open_layer(path, with_position(columns), options, warnings) as layer:
        yield Table(layer, columns, options, warnings)
