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
from geo.files.messages import Warnings, brief
from geo.files.positions import Positions, choose_layout
from geo.text import say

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
        self.titles = layer.titles
        self.other_sheets = layer.other_sheets
        self.sections = layer.sections
        self._records = layer.records

        sample = self._sample = list(islice(self._records, BATCH))
        try:
            found = match(self.name, layer.headers, with_position(columns), options, warnings)
            layout = choose_layout(self.name, found, sample, options, warnings)
        except BadFile as error:
            guessed = guess(layer.headers, with_position(columns), options)
            keys = [*(column.key for column in columns), "lon", "lat", *guessed]
            matched = {key: self.headers[guessed[key][0]] if key in guessed else None for key in keys}
            raise ColumnNeeded(str(error), self.headers, matched) from None
        self._datum = found.get("datum") if layout and not options.crs else None
        wanted = {column.key for column in columns}.union(layout, [] if self._datum is None else ["datum"])
        self._indexes = {key: index for key, index in found.items() if key in wanted}
        self.matched = {key: self.headers[index] for key, index in self._indexes.items()}
        self._lengths = [
            (at, limits.NAME_CHARACTERS if key == "name" else limits.CELL_CHARACTERS)
            for key, at in self._indexes.items()
            if key not in layout
        ]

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

    def sample_of(self, header: str) -> list[str]:
        """The filled cells of a column, among the first rows."""
        at = self.headers.index(header)
        return [record.cells[at] for record in self._sample if record.cells[at]]

    @property
    def position_headers(self) -> list[str]:
        parts = self._positions.parts if self._positions else []
        return [header for part in parts for header in self.headers[part]]

    def _read(self, batch: list[Record]) -> Iterator[Row]:
        total = 0
        while batch:
            total += len(batch)
            limits.check_rows(self.name, total)
            yield from self._convert(batch)
            batch = list(islice(self._records, BATCH))

    def _convert(self, records: list[Record]) -> Iterator[Row]:
        if self._positions:
            shapes, problems = self._positions.locate(records)
            if self._datum is not None and self._transformer is None:
                shapes = self._positions.on_one_datum(shapes, [each.cells[self._datum] for each in records])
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
                problems[index] or misplaced.get(index) or self._too_long(cells),
            )

    def _too_long(self, cells: list[str]) -> str | None:
        for at, most in self._lengths:
            if len(cells[at]) > most:
                header = brief(self.headers[at])
                return say(
                    f"{header} has {len(cells[at]):,} characters, and may have {most:,}.",
                    f"「{header}」が {len(cells[at]):,} 文字あります。上限は {most:,} 文字です。",
                )
        return None


@contextmanager
def open_table(path: Path, columns: Sequence[Column], options: ReadOptions = _NO_OPTIONS) -> Iterator[Table]:
    """Raises BadFile for the whole file, here or while rows are read; a bad row carries its `problem`."""
    warnings = Warnings()
    with open_layer(path, with_position(columns), options, warnings) as layer:
        yield Table(layer, columns, options, warnings)
