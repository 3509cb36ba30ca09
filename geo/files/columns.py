"""Matches a file's headers to the columns that an importer expects."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from geo.files.messages import COLUMN_LABELS, Warnings, bad_file, listing
from geo.files.values import plain
from geo.files.vocabulary import vocabulary

LONGEST_HEADER = 80


@dataclass(frozen=True)
class Column:
    key: str
    names: tuple[str, ...]
    required: bool = False
    unless: str = ""
    """A pattern for words that give a header another meaning, such as another unit."""
    shapes: tuple[str, ...] = ()
    """Patterns for a whole header, tried when no name fits."""
    last_resort: tuple[str, ...] = ()
    never: str = ""
    """A pattern for headers that a shape must not take."""
    several: bool = False
    """The importer weighs every header that fits, so rivals are no cause for a warning."""

    @classmethod
    def from_vocabulary(cls, key: str, *names: str, required: bool = False, unless: str = "") -> "Column":
        known = vocabulary()["columns"].get(key, {})
        return cls(
            key,
            (*names, *known.get("names", ())),
            required,
            unless,
            tuple(known.get("shapes", ())),
            tuple(known.get("last_resort", ())),
            known.get("never", ""),
        )

    @property
    def title(self) -> str:
        """What a Japanese message calls it."""
        if self.key in COLUMN_LABELS:
            return COLUMN_LABELS[self.key].ja
        return self.names[0] if self.names else self.key

    def has_shape(self, header: str, shapes: Sequence[str] = ()) -> bool:
        text = _PREFIX.sub("", fold(header))
        if len(text) > LONGEST_HEADER or (self.never and re.search(self.never, text)):
            return False
        return any(
            re.fullmatch(shape, each)
            for shape in shapes or self.shapes
            for each in (text, _without_note(text))
        )


@dataclass(frozen=True)
class ReadOptions:
    columns: Mapping[str, str] = field(default_factory=dict)
    crs: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    prefecture: str | None = None


@dataclass(frozen=True)
class Header:
    text: str
    lower: str = ""
    """The second row of a two-row header."""
    upper: str = ""
    """The first row, where this is the first column under it."""
    cut_in: str | None = None
    """The encoding in which a Shapefile cut it to ten bytes."""


POSITION_COLUMNS = tuple(map(Column.from_vocabulary, ("lon", "lat", "position", "x", "y")))
DATUM = Column.from_vocabulary("datum")

_NOTE = re.compile(r"(?<=.)[(\[【〔<:※*].*")
# What ArcGIS's geocoder and linked data put before a header.
_PREFIX = re.compile(r"^(?:user_|[a-z]+:(?=.))")
_OTHER_SCRIPT = re.compile(r"カナ|かな|ガナ|がな|よみ|読み|英|ローマ字|kana|english")


@lru_cache(maxsize=8192)
def fold(text: str) -> str:
    return plain(text).replace(" ", "")


@lru_cache(maxsize=8192)
def _without_note(text: str) -> str:
    text = fold(text)
    note = _NOTE.search(text)
    # 名称（カナ） is another column, not 名称 with a note.
    return text[: note.start()] if note and not _OTHER_SCRIPT.search(note[0]) else text


class _Spellings:
    """The headers under every name that they answer to."""

    def __init__(self, headers: Sequence[Header]) -> None:
        self.exact: dict[str, set[int]] = defaultdict(set)
        self.rough: dict[str, set[int]] = defaultdict(set)
        self.cut: dict[str, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
        for index, header in enumerate(headers):
            text = fold(header.text)
            for name in (text, fold(header.lower), text.replace("_", "")):
                self.exact[name].add(index)
            for part in (header.text, header.lower, header.upper):
                self.rough[_without_note(part)].add(index)
            if header.cut_in:
                self.cut[header.cut_in][text].add(index)

    def _roughly(self, name: str) -> set[int]:
        found = set(self.rough.get(name, ()))
        for encoding, texts in self.cut.items():
            found.update(texts.get(name.encode(encoding, "replace")[:10].decode(encoding, "ignore"), ()))
        return found

    def candidates(self, names: Sequence[str]) -> list[int]:
        """The headers that fit best, all equally well."""
        for fitting in (self.exact.get, self._roughly):
            for name in filter(None, map(fold, names)):
                if found := fitting(name):
                    return sorted(found)
        return []


def with_position(columns: Sequence[Column]) -> list[Column]:
    keys = {column.key for column in columns}
    return [*columns, *(column for column in (*POSITION_COLUMNS, DATUM) if column.key not in keys)]


def _misleads(header: Header, column: Column) -> bool:
    return bool(column.unless and re.search(column.unless, fold(header.text)))


def guess(headers: Sequence[Header], columns: Sequence[Column], options: ReadOptions) -> dict[str, list[int]]:
    found = {}
    spellings = _Spellings(headers)
    for column in columns:
        chosen = options.columns.get(column.key)
        if chosen is None:
            indexes = [
                i
                for i in spellings.candidates((*column.names, column.key))
                if not _misleads(headers[i], column)
            ]
        else:
            indexes = [i for i, header in enumerate(headers) if header.text == chosen]
            indexes = indexes or spellings.candidates([chosen])
        if indexes:
            found[column.key] = indexes
    unsettled = [each for each in columns if each.key not in found and each.key not in options.columns]
    for column in unsettled:
        if indexes := _by_shape(headers, column, _taken(found)):
            found[column.key] = indexes
    # What is required is served first, even from a column that another key has taken.
    for column in sorted(unsettled, key=lambda each: not each.required):
        free = set(spellings.candidates(column.last_resort)) - (set() if column.required else _taken(found))
        if column.key not in found and free:
            found = {key: indexes for key, indexes in found.items() if free.isdisjoint(indexes)}
            found[column.key] = sorted(free)
    return found


def _taken(found: dict[str, list[int]]) -> set[int]:
    return {index for indexes in found.values() for index in indexes}


def _by_shape(headers: Sequence[Header], column: Column, taken: set[int]) -> list[int]:
    for shape in column.shapes:
        fitting = [
            index
            for index, header in enumerate(headers)
            if index not in taken and column.has_shape(header.text, [shape]) and not _misleads(header, column)
        ]
        if fitting:
            return fitting
    return []


def match(
    name: str, headers: Sequence[Header], columns: Sequence[Column], options: ReadOptions, warnings: Warnings
) -> dict[str, int]:
    """The index of each key's header. Refuses options and files that leave a column unaccounted for."""
    found = guess(headers, columns, options)
    seen = listing(header.text for header in headers)
    by_key = {column.key: column for column in columns}
    for key, chosen in options.columns.items():
        if key not in by_key:
            raise bad_file(
                name,
                f"--column {key} is not a key of this import. Use one of: {listing(by_key)}.",
                f"--column {key} という項目はありません。使える項目: {listing(by_key)}",
            )
        if chosen and key not in found:
            raise bad_file(
                name,
                f"--column {key}={chosen} names no header. Use one of: {seen}.",
                f"{by_key[key].title}（--column {key}）に指定した見出し「{chosen}」がありません。見つかった見出し: {seen}",
            )
    for column in columns:
        if column.required and column.key not in found:
            key = column.key
            usual = listing(column.names, 4)
            raise bad_file(
                name,
                f"no column for {key} ({usual}). The headers found are: {seen}. "
                f"Name the right one with --column {key}=HEADER.",
                f"{column.title}の列がありません（見出しの例: {usual}）。見つかった見出し: {seen}。"
                f"「列の対応」（--column {key}=見出し）で列を指定してください。",
            )
    spellings = _Spellings(headers)
    for column in columns:
        if column.key not in found and column.key not in options.columns:
            for index in spellings.candidates((*column.names, column.key)):
                warnings.add(
                    f"{headers[index].text} is not read as {column.key}: it seems to mean something else, or to be in "
                    f"another unit. --column {column.key}=HEADER reads it as it stands.",
                    f"「{headers[index].text}」は意味か単位が違うようなので、{column.title}として読みません。"
                    f"「列の対応」（--column {column.key}=見出し）で指定すると、そのまま読み込みます。",
                )
    for key, indexes in found.items():
        if len(indexes) > 1 and not by_key[key].several:
            rivals = [headers[index].text for index in indexes]
            warnings.add(
                f"{listing(rivals)} could each be {key}; "
                f"{rivals[0]} is used. --column {key}=HEADER changes it.",
                f"{by_key[key].title}に当たる列が複数あります（{listing(rivals)}）。{rivals[0]} を使います。"
                f"「列の対応」（--column {key}=見出し）で変更できます。",
            )
    return {key: indexes[0] for key, indexes in found.items()}


def distinct(headers: Sequence[Header]) -> list[Header]:
    """Gives blank and repeated headers names of their own, so that --column can reach them."""
    seen: set[str] = set()
    named = []
    for index, header in enumerate(headers):
        text = header.text or f"({_letters(index)})"
        while text in seen:
            text = f"{text} ({_letters(index)})"
        seen.add(text)
        lower = header.lower or (header.text if text != header.text else "")
        named.append(Header(text, lower, header.upper, header.cut_in))
    return named


def _letters(index: int) -> str:
    rest, last = divmod(index, 26)
    return (_letters(rest - 1) if rest else "") + chr(ord("A") + last)
